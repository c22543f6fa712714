"""The model of the need for an ambulance."""
