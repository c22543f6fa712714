"""The hub: one centre served to many workstations and feeds."""
