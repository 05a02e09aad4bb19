"""One tour on a free route, produced in any order."""
