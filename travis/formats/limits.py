"""How large a file may be. Each limit is tested before anything of that size is built.

The limits on a single number are in `travis.core.numbers`.
"""

MOST_BYTES = 200_000_000
"""Of a file, and of a workbook once unpacked."""

MOST_CUSTOMERS = 1_000_000
MOST_CELLS = 30_000_000

MOST_FAULTS = 20
"""Reading stops after this many, so that a file of nonsense is refused quickly."""
