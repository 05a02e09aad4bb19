"""A manager's questions: scenarios side by side, the fewest vehicles, and the delay test."""
