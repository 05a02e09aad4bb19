"""Random instances that are the same on every platform and in every release."""
