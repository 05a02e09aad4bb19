"""The tables beside the orders: which holds the vehicles, the lines or the products."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from travis.core.errors import InputError
from travis.formats.base import ImportOptions
from travis.formats.perishable.day import roles, words
from travis.formats.perishable.day.blocks import Block, blocks_of
from travis.formats.perishable.day.roles import FOR_PRODUCT, Known
from travis.formats.tables import column_values, columns, sheets
from travis.formats.tables.layout import Layout
from travis.formats.text.numerals import is_numeric, is_placeholder, quoted
from travis.formats.text.rates import pace_of
from travis.formats.text.source import FileError, Source

KINDS = {
    "vehicles": "Vehicles",
    "lines": "Production lines",
    "rates": "Rates by line and product",
    "products": "Products",
    "customers": "Customers' places",
    "plant": "The plant",
}
_NOUNS = {
    "vehicles": words.VEHICLES,
    "lines": words.LINES,
    "products": words.PRODUCTS,
    "plant": words.PLANT,
}
_ENTRY = re.compile(r"[,;](?=\s*[\w .]+=)")
_MOST_SHEETS = 50
_LARGE = 2_000_000
"""Bytes of a sheet's XML. More than that is a matrix or an archive of orders, and slow to read."""


class Found(NamedTuple):
    """A table on a sheet. `title` is the sheet's, with '#2' for a second table on it."""

    title: str
    source: Source
    block: Block
    visible: bool


class SideTable(NamedTuple):
    """`kind` is one of `KINDS`, or empty if the table is not read. `roles` has their titles."""

    title: str
    kind: str
    source: Source
    heading: str
    layout: Layout
    roles: dict[str, str]
    turned: bool = False

    def names(self, role: str = "name") -> list[str]:
        cells = (str(cell) for cell in self.layout.cells(role) if not is_placeholder(cell))
        return list(dict.fromkeys(cells))


class _Reading(NamedTuple):
    """One way to read a table. An earlier field outweighs all later ones."""

    is_named: (
        int  # 1 if the sheet is called so, 2 if the table or its column of names is, 3 if both
    )
    role_count: int
    kind: str
    block: Block
    mapping: columns.Mapping


def tables_in(source: Source, large: bool) -> list[Found]:
    """Those on the other sheets, perhaps the `large` ones too. A damaged sheet has none."""
    from travis.formats.tables.workbook import reader as workbook  # loads openpyxl

    found = []
    for title, visible in workbook.other_sheets(source, math.inf if large else _LARGE)[
        :_MOST_SHEETS
    ]:
        beside = source.beside(title)
        try:
            rows = sheets.read_rows(beside)
        except FileError:
            continue
        for number, block in enumerate(blocks_of(rows), 1):
            name = title if number == 1 else f"{title} #{number}"
            found.append(Found(name, beside if number == 1 else beside.again(), block, visible))
    return found


def classified(found: Sequence[Found], options: ImportOptions, known: Known) -> list[SideTable]:
    """Each table with its kind and its columns, as guessed and then corrected by the options."""
    chosen = parse_sheets(options.sheets or "", [each.title for each in found])
    readings: dict[str, _Reading] = {}
    for each in found:
        if kind := next((kind for kind, title in chosen.items() if title == each.title), None):
            readings[each.title] = max(_readings(each, kind, known), key=lambda way: way.role_count)
    guesses = {each.title: _guess(each, known) for each in found if each.visible}
    ranked = sorted(
        ((title, guess) for title, guess in guesses.items() if guess and title not in readings),
        key=lambda pair: (_is_by_product(pair[1]), -pair[1].is_named, -pair[1].role_count),
    )
    for title, guess in ranked:
        taken = {reading.kind for reading in readings.values()}
        if guess.kind == "lines" and "lines" in taken and _is_by_product(guess):
            guess = guess._replace(kind="rates")
        if guess.kind not in taken and guess.kind not in chosen:
            readings[title] = guess
    return [_table(each, readings.get(each.title), options, known) for each in found]


def doubts(
    found: Sequence[Found], tables: Sequence[SideTable], known: Known, has_lifespans: bool
) -> Iterator[str]:
    """A sentence on each table that is not read, although its looks or its name ask for that."""
    missed = ["vehicles", "lines", *([] if has_lifespans else ["products"])]
    read = {table.kind: table.title for table in tables}
    for each, table in zip(found, tables, strict=True):
        guess = _guess(each, known) if each.visible and not table.kind else None
        if guess and guess.kind in read:
            yield (
                f"the {guess.kind} are taken from {quoted(read[guess.kind])}, but"
                f" {quoted(each.title)} would fit too; choose with --sheets {guess.kind}=SHEET"
            )
        elif table.kind and not table.layout.rows:
            yield f"{quoted(each.title)} has a header but no {table.kind}"
        elif each.visible and not table.kind:
            named = (k for k in missed if words.says(_NOUNS[k], each.title))
            if (kind := next(named, None)) and kind not in read:
                yield (
                    f"{quoted(each.title)} is not read, because its headers are not known; if it"
                    f" holds the {kind}, say so with --sheets {kind}=SHEET"
                )


def _guess(found: Found, known: Known) -> _Reading | None:
    block = found.block
    if roles.holds_positions(block.header) and len(block.rows) > 1:
        is_fleet = words.says(words.VEHICLES, found.title)
        if not is_fleet:  # another day's orders, or the customers' places
            return None
    ways = [
        way for kind in _NOUNS for way in _readings(found, kind, known) if _suffices(way, known)
    ]
    return max(ways, key=lambda way: way[:2], default=None)


def _readings(found: Found, kind: str, known: Known) -> Iterator[_Reading]:
    for block in found.block.ways():
        mapping = roles.guess(kind, block.header, block.rows, known)
        if block.turned and kind != "plant" and mapping:
            mapping = {role: k for role, k in mapping.items() if k} | {"name": 0}
        first = block.header[mapping["name"]] if "name" in mapping and not block.turned else ""
        noun = _NOUNS.get(kind, words.LINES)
        is_named = words.says(noun, found.title) + 2 * words.says(noun, f"{block.heading} {first}")
        yield _Reading(is_named, len(mapping), kind, block, mapping)


def _suffices(way: _Reading, known: Known) -> bool:
    """Whether the table has what such a table is for. Without the name, it takes more."""
    if way.block.turned and not way.block.rows:  # a column of prose
        return False
    has = way.mapping.keys()
    header = way.block.header
    is_named = bool(way.is_named)
    names = column_values.sample(way.block.rows, way.mapping["name"]) if "name" in has else []
    is_list = len(set(names)) == len(names)  # a plan names its vans and ovens again and again
    if way.kind == "products":
        return {"name", "lifespan"} <= has or (is_named and {"name", "rate"} <= has)
    if way.kind == "plant":
        placed = has >= {"latitude", "longitude"} or has >= {"x", "y"}
        is_one = way.block.turned or len(way.block.rows) == 1
        return is_one and is_named and (placed or bool(has & {"speed", "lifespan"}))
    timed = "hours" in has or {"opens", "closes"} <= has
    if way.kind == "vehicles":
        priced = any(role.startswith("cost_per_") and role != "cost_per_hour" for role in has)
        signs = timed + priced + len(has & {"capacity", "loading", "tours"})
        is_fleet = is_list or words.says(r"capacity|payload|cost", " ".join(header))
        return is_fleet and signs + is_named >= 2
    paced = any(pace_of(text) for text in (*header, way.block.heading))
    by_product = any(role.startswith(FOR_PRODUCT) for role in has)
    if "name" not in has:
        return is_named and ("rate" in has or by_product)
    if is_named:
        is_headed = words.says(rf"^({words.LINES})$", header[way.mapping["name"]])
        are_lines = is_headed and not way.block.turned and not any(map(is_numeric, names))
        return "rate" in has or by_product or (is_list and (timed or are_lines))
    has_lines = not set(map(words.stems, names)).isdisjoint(map(words.stems, known.lines))
    return (by_product or "rate" in has) and (paced or has_lines)


def _is_by_product(way: _Reading) -> bool:
    return any(role == "product" or role.startswith(FOR_PRODUCT) for role in way.mapping)


def _table(found: Found, way: _Reading | None, options: ImportOptions, known: Known) -> SideTable:
    kind, block, guessed = way[2:] if way else ("", found.block, {})
    chosen = parse_columns(options.sheet_columns or "", kind, block.header)
    kept = {role: k for role, k in guessed.items() if role not in chosen}
    mapping = {role: k for role, k in kept.items() if k not in chosen.values()}
    mapping |= {role: k for role, k in chosen.items() if k is not None}
    no_units = [""] * len(block.header)
    layout = Layout(block.header, None, block.rows, mapping, no_units, frozenset(chosen))
    titles = roles.titles(kind, known)
    return SideTable(found.title, kind, found.source, block.heading, layout, titles, block.turned)


def parse_sheets(text: str, titles: Sequence[str]) -> dict[str, str | None]:
    """Read 'vehicles=Vans,lines=none'."""
    by_spelling = {title.strip().casefold(): title for title in titles}
    chosen: dict[str, str | None] = {}
    for kind, title in entries(text):
        if kind not in KINDS:
            raise InputError(
                f"--sheets takes KIND=SHEET, not {quoted(kind)}; the kinds are {', '.join(KINDS)}"
            )
        if title.casefold() not in (*by_spelling, "none"):
            offer = ", ".join(map(quoted, titles)) or "none"
            raise InputError(
                f"there is no sheet {quoted(title)} with a table for the {kind}; beside the orders"
                f" there are: {offer}"
            )
        chosen[kind] = by_spelling.get(title.casefold())
    return chosen


def parse_columns(text: str, kind: str, header: Sequence[str]) -> dict[str, int | None]:
    """Read what 'vehicles.capacity=Payload,lines.opens=none' says about one kind of table."""
    chosen = {}
    for key, column in entries(text):
        of, _, role = key.partition(".")
        known = roles.ROLES.get(of, {})
        if role not in known and not (known and role.startswith((FOR_PRODUCT, roles.ON_LINE))):
            offer = f"roles are {', '.join(known)}" if known else f"kinds are {', '.join(KINDS)}"
            raise InputError(
                f"--sheet-columns takes KIND.ROLE=COLUMN, not {quoted(key)}; the {offer}"
            )
        if of == kind:
            try:
                chosen[role] = columns.column_named(column, header)
            except InputError as error:
                raise InputError(f"the sheet of {kind}: {error}") from None
    return chosen


def entries(text: str) -> list[tuple[str, str]]:
    """The pairs of 'key=value,key=value'."""
    pairs = (entry.partition("=") for entry in _ENTRY.split(text) if entry.strip())
    return [(key.strip().lower(), value.strip()) for key, _, value in pairs]
