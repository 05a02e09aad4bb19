"""One tour on a free route, produced in the order of delivery."""
