"""What every model shares: facts, their encoding, the model folder, and reasons."""
