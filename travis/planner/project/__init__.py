"""The project: a day with all that belongs to it, its file, and the next day made from it."""
