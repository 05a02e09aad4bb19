"""Experiments: a plan becomes runs, the runs a folder of solutions, and the folder a report."""
