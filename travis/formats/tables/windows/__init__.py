"""The time windows of a customer table."""
