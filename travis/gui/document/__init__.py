"""The open document: its states, its undo history, opening it and recovering it."""
