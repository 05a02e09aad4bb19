"""Loading-cost instances: VRPLIB, tables and the clipboard."""
