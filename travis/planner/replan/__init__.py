"""A day that has begun: its start, its events, and what a replan has changed."""
