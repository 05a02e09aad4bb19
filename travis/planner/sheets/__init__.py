"""The sheets for cooks and drivers: what they say, and the same as a workbook."""
