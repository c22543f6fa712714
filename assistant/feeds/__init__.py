"""Messages from cars and phones, read into one form."""
