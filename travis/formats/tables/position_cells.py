"""Coordinates in a table's cells: degrees in their notations, and both coordinates in one cell."""

import re
from decimal import Decimal

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.formats.text.numerals import Numerals, is_numeric, quoted

_DEGREES = Numerals(tuple, "point")
_COMPASS = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_ANGLE = re.compile(
    r"""(?P<before>[NSEW])?\ ?(?P<sign>[-+−])?(?P<degrees>[0-9]+(?:[.,][0-9]+)?)\ ?
    (?:[°º]\ ?
        (?:(?P<minutes>[0-9]+(?:[.,][0-9]+)?)\ ?['′’]\ ?
            (?:(?P<seconds>[0-9]+(?:[.,][0-9]+)?)\ ?(?:["″”]|'')\ ?)?
        )?
    )?(?P<after>[NSEW])?""",
    re.IGNORECASE | re.VERBOSE,
)
_WELL_KNOWN_TEXT = re.compile(r"(?i)point ?\((\S+) (\S+)\)")
_SEPARATORS = tuple(map(re.compile, (r"[;/|]", r", ", r" ", r"[,，]")))
_LONGEST = 100
_PLACES = 9


def degrees_of(cell: str, axis: str | None = None) -> Number:
    """A latitude or longitude: -0.12, 52.5° N or 52°30'N. It never has a thousands mark."""
    match = _ANGLE.fullmatch(" ".join(cell.split())) if len(cell) <= _LONGEST else None
    if match is None:
        return _DEGREES.parse(cell.replace(",", "."))
    letter = _letter(match)
    if sum(bool(match[name]) for name in ("before", "sign", "after")) > 1:
        raise InputError(f"gives its direction twice: {quoted(cell)}")
    if letter and axis and letter not in _COMPASS[axis]:
        raise InputError(f"points {letter}: {quoted(cell)}; are latitude and longitude swapped?")
    value, minutes, seconds = (
        _DEGREES.parse((match[name] or "0").replace(",", "."))
        for name in ("degrees", "minutes", "seconds")
    )
    if max(minutes, seconds) >= 60:
        raise InputError(f"has 60 or more minutes or seconds: {quoted(cell)}")
    if minutes or seconds:
        value = exact(round(value + Decimal(minutes) / 60 + Decimal(seconds) / 3600, _PLACES))
    return -value if letter in ("S", "W") or match["sign"] in ("-", "−") else value


def coordinates(cell: str, order: tuple[str, str]) -> dict[str, str]:
    """The two coordinates in a cell, by their roles; empty if it has not two.

    They come in this order, unless the cell's compass letters or its notation say otherwise.
    """
    text = " ".join(cell.split()) if len(cell) <= _LONGEST else ""
    plane = "x" in order
    if match := _WELL_KNOWN_TEXT.fullmatch(text):
        return dict(zip(order if plane else ("longitude", "latitude"), match.groups(), strict=True))
    text = text.strip("()[] ")
    if not plane and is_numeric(text):
        return {}  # 48,10 is one number
    for separator in _SEPARATORS:
        splits = (
            (text[: at.start()].strip(), text[at.end() :].strip())
            for at in separator.finditer(text)
        )
        fitting = [parts for parts in splits if all(_is_coordinate(part, plane) for part in parts)]
        if len(fitting) == 1:
            first = _ANGLE.fullmatch(fitting[0][0])
            if not plane and first and _letter(first) in _COMPASS[order[1]]:
                order = order[1], order[0]
            return dict(zip(order, fitting[0], strict=True))
    return {}


def _is_coordinate(text: str, plane: bool) -> bool:
    if plane:
        return is_numeric(text)
    match = _ANGLE.fullmatch(text)
    return match is not None and not (match["before"] and match["after"])


def _letter(angle: re.Match[str]) -> str:
    return (angle["before"] or angle["after"] or "").upper()
