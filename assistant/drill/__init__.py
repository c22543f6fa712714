"""Drills: the demo town, the replay of real calls, and the crews that play along."""
