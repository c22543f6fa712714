"""Mirrored cases and units are worked out afresh from all that was said about them.

Nothing here depends on the order in which updates arrived, or on how often.
"""
