"""The models of travel time and of the choice of hospital."""
