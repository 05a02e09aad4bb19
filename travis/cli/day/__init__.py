"""The commands of a planner's day, and what all commands do with a project."""
