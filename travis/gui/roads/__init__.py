"""Real streets in the window: choosing them, keeping them up to date, and what the map shows."""
