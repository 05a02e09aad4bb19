"""Widgets that draw scenes. They know no problem."""
