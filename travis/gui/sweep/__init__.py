"""Solving an instance at each value of one parameter, and the chart of the results."""
