"""The console. It shows state and sends commands, and decides nothing."""
