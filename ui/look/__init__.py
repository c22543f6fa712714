"""Colours, type and the small widgets that every view uses."""
