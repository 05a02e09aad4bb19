"""Numbers as people of any country write them.

One file has one way, which its other numbers reveal.
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property, lru_cache

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, MOST_PLACES, Number, exact
from travis.core.spellings import EITHER, GROUPED, INFINITE, SIMPLE, as_ascii
from travis.formats.text.units import is_unit, split_cell

_USUAL = re.compile(r"(-?[0-9]{1,12})\.([0-9]{1,20})")
_PLACEHOLDERS = frozenset(("", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null"))
_REMEMBERED = 5000
_OTHER = {".": ",", ",": "."}


class Stored(str):
    """A number that a workbook stored as one, so that its point is a decimal point whatever the
    country.
    """


class Formatted(Stored):
    """A stored number whose format, `code`, adds to it: leading zeros, or a currency."""

    code: str
    shown: str  # with the zeros and the marks between its digits, as in 0113 496 0001


def quoted(text: str) -> str:
    """A piece of a file, short and on one line, for a message."""
    shown = "".join(sign if sign.isprintable() else " " for sign in text[:40])
    return f"'{shown}…'" if len(text) > 40 else f"'{shown}'"


def is_placeholder(cell: str) -> bool:
    """Whether the cell is empty, or holds what people write for 'does not apply'."""
    return cell.lower() in _PLACEHOLDERS


def is_numeric(word: str) -> bool:
    word = as_ascii(word)
    return bool(SIMPLE.fullmatch(word) or GROUPED.fullmatch(word)) or word.lower() in INFINITE


class Numerals(dict[str, Number]):
    """`numerals[word]` is the word's finite number, or an `InputError` that says why it has none.

    `words` yields the file's numbers, and is called only if one of them is ambiguous. A spreadsheet
    writes all its numbers one way, so there `uniform` lets 12.5 prove that 1,234 has a thousands
    mark; typed text proves no such thing. `wary` is for files that probably come from a country
    where 1.234 is a whole number.
    """

    def __init__(
        self,
        words: Callable[[], Iterable[str]],
        mark: str | None = None,
        uniform: bool = False,
        wary: bool = False,
    ) -> None:
        self._words = words
        self._uniform = uniform
        self._wary = wary
        self._mark = {"point": ".", "comma": ","}.get(mark or "")
        self._point_is_decimal = False
        self.remark: str | None = None

    def __missing__(self, word: str) -> Number:
        value: Number
        if len(word) < 13 and word.isdigit() and word.isascii():
            value = int(word)
        elif (usual := _USUAL.fullmatch(word)) and (len(usual[2]) != 3 or self._point_is_decimal):
            value = Decimal(word) if usual[2].strip("0") else int(usual[1])
        else:
            value = self.parse(word)
        if len(self) < _REMEMBERED:
            self[word] = value
        return value

    def parse(self, word: str, infinite: bool = False) -> Number:
        text = as_ascii(word)
        if text.lower() in INFINITE:
            if infinite:
                return INF
            raise InputError(f"must be finite, not {quoted(word)}")
        if len(text) > 200 and text[:200].strip("+-0123456789.,") == "":
            raise InputError(f"has too many digits: {quoted(word)}")
        if not isinstance(word, Stored):
            text = self._plain(text, word)
        if len(text.lower().partition("e")[2].lstrip("+-0")) > 3:
            raise InputError(f"has too large an exponent: {quoted(word)}")
        value = Decimal(text)
        if not -LARGEST <= value <= LARGEST:
            raise InputError(f"is above the limit of {LARGEST:,}: {quoted(word)}")
        if -int(value.as_tuple().exponent) > MOST_PLACES:
            raise InputError(f"has more than {MOST_PLACES} decimal places: {quoted(word)}")
        return exact(value)

    def _plain(self, text: str, word: str) -> str:
        if either := EITHER.fullmatch(text):
            decimal = self._is_decimal(either[1], text)
            self._point_is_decimal |= decimal and either[1] == "."
            return text.replace(either[1], "." if decimal else "")
        if SIMPLE.fullmatch(text):
            return text.replace(",", ".")
        if grouped := GROUPED.fullmatch(text):
            return text.replace(grouped[1], "").replace(",", ".")
        raise InputError(f"is not a number: {quoted(word)}" if word else "is empty")

    def _is_decimal(self, sign: str, text: str) -> bool:
        if self._mark:
            return sign == self._mark
        shown = self._marks
        whole = text.replace(sign, "")
        fraction = text.replace(sign, ".")
        if shown == {sign} or (sign == "." and not shown and not self._wary):
            if not shown and self._uniform:
                self.remark = (
                    f"'{text}' was read as a fraction; if it means {whole}, use --decimal-mark"
                    " comma"
                )
            return True
        if shown == {_OTHER[sign]} and self._uniform:
            self.remark = (
                f"'{text}' was read as {whole}, going by the file's other numbers (--decimal-mark)"
            )
            return False
        as_whole, as_fraction = ("point", "comma") if sign == "," else ("comma", "point")
        raise InputError(
            f"is ambiguous: '{text}' may have a thousands separator ({whole}) or a decimal mark"
            f" ({fraction}); use --decimal-mark {as_whole} for the first or --decimal-mark"
            f" {as_fraction} for the second"
        )

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that the file's unambiguous numbers use."""
        mark_of = lru_cache(_REMEMBERED)(_mark_of)  # a matrix repeats its numbers
        return {
            mark_of(word)
            for word in self._words()
            if ("," in word or "." in word) and not isinstance(word, Stored)
        } - {""}


def _mark_of(word: str) -> str:
    """The decimal mark that the word proves, or nothing."""
    digits, unit = split_cell(word)
    text = as_ascii(digits if unit and is_unit(unit) else word)
    if EITHER.fullmatch(text):
        return ""
    if SIMPLE.fullmatch(text):
        return "," if "," in text else "."
    grouped = GROUPED.fullmatch(text)
    return (grouped[2] or _OTHER.get(grouped[1], "")) if grouped else ""


def label_number(label: str) -> int | None:
    """The number that a label such as 007 or 7.0 stands for, if it is a whole one."""
    if label.isascii() and label.isdigit():
        return int(label) if len(label) < 19 else None
    try:
        value = (
            Numerals(tuple, "point").parse(label.replace(",", "."))
            if label and is_numeric(label)
            else -1
        )
    except InputError:
        return None
    return value if isinstance(value, int) and value >= 0 else None
