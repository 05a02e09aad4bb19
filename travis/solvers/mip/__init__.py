"""What the mixed-integer programmes share: PuLP and HiGHS, and what their bounds prove."""
