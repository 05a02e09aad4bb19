"""How large a file may be. Each limit is tested before anything of that size is built.

The limits on a single number are in `travis.core.numbers`.
"""

import re

from travis.core.numbers import LARGEST

MOST_BYTES = 200_000_000
"""Of a file, and of a workbook once unpacked."""

MOST_CUSTOMERS = 1_000_000
MOST_CELLS = 30_000_000

MOST_FAULTS = 20
"""Reading stops after this many, so that a file of nonsense is refused quickly."""

_PLAIN_NUMBER = re.compile(r"\+?[0-9]{1,310}([.,][0-9]{0,60})?([eE]\+?[0-9]{1,3})?")


def is_huge(word: str) -> bool:
    """Whether the word is a number above the limit, such as the 1e20 that programs write for no
    limit.
    """
    return _PLAIN_NUMBER.fullmatch(word) is not None and float(word.replace(",", ".")) > LARGEST
