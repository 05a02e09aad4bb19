"""What all perishable solvers compute with: one record of the instance, and one segment."""
