"""Call histories: any dispatch export, read into one table."""
