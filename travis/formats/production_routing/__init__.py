"""Production-routing instances: `.prp` files and tables."""
