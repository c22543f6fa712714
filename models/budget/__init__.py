"""From a budget rule to the threshold that keeps it."""
