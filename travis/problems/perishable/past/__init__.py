"""A plan's past: freezing it, following it to a later instance, and when it frees the plant."""
