"""The lists that are always on screen, the header, and the alarm."""
