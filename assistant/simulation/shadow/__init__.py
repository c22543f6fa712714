"""Playing another dispatch system's record through an empty centre."""
