"""What the assistant recommends, and why. Nothing here changes a record."""
