"""Where the event log and the records are kept."""
