"""Entering cases, and setting up the centre."""
