"""Named actions. One list of them feeds the command line, the keys and the help."""
