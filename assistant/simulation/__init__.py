"""Playing a call history through the real rules and advice, to measure a policy."""
