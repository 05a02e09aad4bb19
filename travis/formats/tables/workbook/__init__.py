"""xlsx workbooks: their values, and the merges, formulas and hidden rows around them."""
