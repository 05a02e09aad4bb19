"""Which column of a customer table holds what, from the headers that people write."""

import re
from collections.abc import Iterable, Sequence

from travis.core.errors import InputError
from travis.formats.tables.headers import POSITION_IF_PAIRS, ROLES, claim_of
from travis.formats.text.numerals import is_numeric, quoted

Mapping = dict[str, int]
"""Role -> column, counted from 0."""

# The ways to give a position, and a window. The first one that is complete is used.
_WAYS = (
    (("x", "y"), ("latitude", "longitude"), ("xy",), ("latlong",), ("longlat",)),
    (("opens", "closes"), ("window",)),
)


def is_header(cells: Sequence[str]) -> bool:
    return header_score(cells) >= 2


def header_score(cells: Sequence[str]) -> int:
    """How many roles these cells name. A row with more numbers than roles names none."""
    roles = {claim.role for cell in cells[:200] if (claim := claim_of(cell.strip()[:80]))}
    if roles and any(
        POSITION_IF_PAIRS.fullmatch(cell.strip().lower()) and not claim_of(cell)
        for cell in cells[:200]
    ):
        roles.add("xy")
    numbers = sum(is_numeric(cell.strip()) for cell in cells[:200]) if roles else 0
    return len(roles) if len(roles) > numbers else 0


def claims(header: Sequence[str]) -> list[tuple[str, int]]:
    """Each recognised column with its role, the best claims first."""
    found = sorted((claim, k) for k, cell in enumerate(header) if (claim := claim_of(cell[:80])))
    return [(claim.role, k) for claim, k in found]


def guess(header: Sequence[str]) -> Mapping:
    """The best column for each role, by the headers alone."""
    return settled(claims(header))


def settled(ranked: Iterable[tuple[str, int]]) -> Mapping:
    """The first column for each role, with one way to give a position and one to give a window."""
    mapping: Mapping = {}
    for role, column in ranked:
        mapping.setdefault(role, column)
    for ways in _WAYS:
        if whole := next((way for way in ways if mapping.keys() >= set(way)), None):
            for role in {role for way in ways for role in way} - set(whole):
                mapping.pop(role, None)
    return mapping


def twins(header: Sequence[str], column: int) -> list[int]:
    """The other columns with this one's header."""
    return [
        k
        for k, cell in enumerate(header)
        if k != column and cell.casefold() == header[column].casefold()
    ]


def parse(text: str, header: Sequence[str]) -> dict[str, int | None]:
    """Read 'demand=Pallets,x=3,service=none'. A column is a header or else a position; #3 is always
    a position.
    """
    chosen: dict[str, int | None] = {}
    for entry in filter(str.strip, re.split(r"[,;](?=\s*[\w ]+=)", text)):
        key, sign, column = (part.strip() for part in entry.partition("="))
        claim = claim_of(key)
        role = key.lower() if key.lower() in ROLES else claim and claim.role
        if not sign or not role:
            raise InputError(
                f"--columns takes ROLE=COLUMN, not {quoted(entry)}; the roles are"
                f" {', '.join(ROLES)}"
            )
        chosen[role] = column_named(column, header)
    return chosen


def spell(chosen: dict[str, int | None]) -> str:
    """The inverse of `parse`."""
    return ",".join(f"{role}={name_of(column, ())}" for role, column in chosen.items())


def name_of(column: int | None, header: Sequence[str]) -> str:
    """The inverse of `column_named`. By its header, a column is found again after it has moved."""
    if column is None:
        return "none"
    title = header[column] if column < len(header) else ""
    is_plain = title.isprintable() and not re.search(r"=|^(#?[0-9]*|none)$|[,;]$", title.lower())
    return title if is_plain and not twins(header, column) else f"#{column + 1}"


def corrected(guessed: Mapping, chosen: dict[str, int | None]) -> Mapping:
    """The guess, but for the roles and columns that the user has spoken for."""
    taken = {role: column for role, column in chosen.items() if column is not None}
    for pair, first, second in (("xy", "x", "y"), ("latlong", "latitude", "longitude")):
        if first in taken and taken[first] == taken.get(second):
            taken[pair] = taken.pop(first)
            del taken[second]
    displaced = set(chosen)
    for ways in _WAYS:
        if spoken := [way for way in ways if taken.keys() & way]:
            displaced |= {role for way in ways if way not in spoken for role in way}
    return {
        role: k for role, k in guessed.items() if role not in displaced and k not in taken.values()
    } | taken


def column_named(text: str, header: Sequence[str]) -> int | None:
    names = [cell.casefold() for cell in header]
    position = re.fullmatch(r"(#?)([0-9]{1,6})", text)
    if text.lower() in ("none", ""):
        return None
    if text.casefold() in names and not (position and position[1]):
        return names.index(text.casefold())
    if position and 1 <= int(position[2]) <= len(header):
        return int(position[2]) - 1
    offer = ", ".join(quoted(cell) for cell in header[:30] if cell) or f"1 to {len(header)}"
    raise InputError(f"there is no column {quoted(text)}; the columns are {offer}")
