"""The panes of the main window, and the named arrangements that place them."""
