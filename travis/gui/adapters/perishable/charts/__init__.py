"""The scenes of the perishable problem."""
