"""The supervisor's view of the budget."""
