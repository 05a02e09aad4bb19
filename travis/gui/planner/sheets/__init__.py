"""The sheets for cooks and drivers on paper: their maps, their pages, and the dialog."""
