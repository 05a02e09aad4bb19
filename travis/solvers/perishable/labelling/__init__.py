"""Our exact method for a fixed order: labelling, within a bisection over the departure time."""
