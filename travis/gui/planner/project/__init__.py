"""The next day in the window."""
