"""Sending cases and crash reports to the one receiver that IT has named."""
