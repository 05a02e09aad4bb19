"""A run as an animated picture: choosing its frames, drawing them, and the dialog that asks."""
