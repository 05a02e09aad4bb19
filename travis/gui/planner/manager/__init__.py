"""The window that answers a manager: scenarios, the fewest vehicles and the delay test."""
