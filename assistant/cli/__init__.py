"""The `dispatch-assistant` command, and what all three commands share."""
