"""Files in and out: one module per format, over one reading layer (`text`, `tables`).

Start at `catalogue`.
"""
