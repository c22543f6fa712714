"""A first column mapping for an export, guessed from its names and values for a person to check."""
