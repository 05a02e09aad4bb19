"""Ruin and recreate: one search for the four models with free routes."""
