"""The docked panels of the main window."""
