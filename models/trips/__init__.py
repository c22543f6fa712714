"""Models learned from finished trips: travel times, and the choice of hospital."""
