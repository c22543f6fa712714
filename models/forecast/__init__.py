"""Where the next incidents will be, by road segment and four-hour window."""
