"""Our exact method for a fixed customer order: labelling, within a bisection over the departure
time.
"""
