"""The centre: its records, the commands that change them, and the one write path."""
