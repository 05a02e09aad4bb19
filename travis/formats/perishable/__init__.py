"""Perishable instances: the Travis file, Solomon, TOPTW, tables and the clipboard."""
