"""The console of a centre that follows another dispatch system."""
