"""Everything that can be asked of the centre. Each command carries its own rules."""
