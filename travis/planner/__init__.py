"""The jobs of a planner's day, without Qt."""
