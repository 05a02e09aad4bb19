"""What the cells of a column of products, release times, prizes or marks look like."""

import unicodedata
from collections.abc import Callable, Sequence

from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, is_placeholder, label_number

YES = frozenset(
    (
        "yes",
        "y",
        "true",
        "1",
        "x",
        "✓",
        "✔",
        "ja",
        "j",
        "wahr",
        "oui",
        "vrai",
        "si",
        "sí",
        "sim",
        "是",
        "да",
    )
)
NO = frozenset(
    ("no", "n", "false", "0", "nein", "falsch", "non", "faux", "não", "nee", "否", "нет")
)

MOST_NAMES = 200
"""A column with more different texts describes single orders, and is no list of products."""


def spelling(text: str) -> str:
    """What stays of a name or a mark however it is typed: 'Soup.' is 'soup'."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def misfit(role: str, cells: Sequence[str]) -> int | None:
    """The index of the first cell which shows that the column does not have this role."""
    fits = _FITS.get(role)
    seen = set()
    for index, cell in enumerate(cells if fits else ()):
        if cell not in seen and not is_placeholder(cell):
            seen.add(cell)
            if (fits and not fits(cell)) or (role == "product" and len(seen) > MOST_NAMES):
                return index
    return None


def _is_product(cell: str) -> bool:
    """A name or a whole number. 12.5 is an amount of the product."""
    return not is_numeric(cell) or label_number(cell) is not None


def _is_time(cell: str) -> bool:
    digits, unit = units.split_cell(cell)
    has_unit = is_numeric(digits) and units.unit_named(unit, "time") is not None
    return _is_amount(cell) or has_unit or clock.looks_timed(cell)


def _is_amount(cell: str) -> bool:
    return is_numeric(cell) and not cell.startswith("-")


_FITS: dict[str, Callable[[str], bool]] = {
    "product": _is_product,
    "release": _is_time,
    "prize": _is_amount,
    "required": lambda cell: spelling(cell) in YES or spelling(cell) in NO,
}
