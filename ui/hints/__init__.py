"""The line of hints that leads a newcomer through the demo's first case."""
