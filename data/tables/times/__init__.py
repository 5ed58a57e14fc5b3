"""Clock times, windows and lengths of time in tables."""
