"""The tabs that show a run beside the charts: Progress, State and Runs."""
