"""A perishable product, made on one line and delivered within windows."""
