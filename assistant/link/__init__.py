"""How a console reaches its centre."""
