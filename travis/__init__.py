"""Travis: plan production and delivery together."""
