"""The mixed-integer programmes of the six perishable models."""
