"""Where a customer table's header and data are, among titles, units and totals."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from travis.formats.base import ImportOptions
from travis.formats.limits import MOST_CUSTOMERS
from travis.formats.tables import column_values, columns, headers, position_cells, sheets
from travis.formats.tables.sheets import HEAD, Row
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source

_TOTAL = re.compile(
    r"(grand\s+)?(totals?|sum|summe|gesamt|totale?|totaal|suma|somme|合计|合計)\s*:?", re.IGNORECASE
)
_SUBTOTAL = re.compile(r"sub[ -]?total|sous-total|zwischensumme|小计", re.IGNORECASE)
_FIRST_AXES = ("x", "latitude", *headers.PAIR_ROLES)
_LIKE_A_UNIT = re.compile(r"[(\[][^0-9]*[)\]]|[-%#$£€¥]|text|number", re.IGNORECASE)


class Layout(NamedTuple):
    """`header` has a cell for each column, blank if the table has no header. `line` is the
    header's, or None.

    `chosen` has the roles that the user has spoken for.
    """

    header: list[str]
    line: int | None
    rows: list[Row]
    mapping: columns.Mapping
    units: list[str]
    chosen: frozenset[str]

    def title(self, column: int) -> str:
        return quoted(self.header[column]) if self.header[column] else f"column {column + 1}"

    def cells(self, role: str) -> list[str]:
        """The role's cell in each row; blank where there is no such column."""
        if (column := self.mapping.get(role)) is not None:
            return [cells[column] if column < len(cells) else "" for _, cells in self.rows]
        for pair, order in headers.PAIR_ROLES.items():
            if role in order and pair in self.mapping:
                found = (position_cells.coordinates(cell, order) for cell in self.cells(pair))
                return [coordinates.get(role, "") for coordinates in found]
        return [""] * len(self.rows)

    def unit(self, role: str) -> str:
        """The text of the unit that the role's header or the row of units names."""
        return self.units[self.mapping[role]] if role in self.mapping else ""

    def roles(self) -> set[str]:
        """The roles that have a column, or half of one."""
        halves = headers.PAIR_ROLES | {"window": ("opens", "closes")}
        return {*self.mapping, *(half for role in self.mapping for half in halves.get(role, ()))}

    def without(self, roles: Collection[str]) -> "Layout":
        return self._replace(
            mapping={role: k for role, k in self.mapping.items() if role not in roles}
        )


def read_table_rows(source: Source) -> list[Row]:
    """Of a workbook, those of the sheet that looks most like a customer table."""
    return sheets.read_rows(source, lambda head: any(columns.is_header(row.cells) for row in head))


def layout_of(source: Source, options: ImportOptions, later: bool = True) -> Layout:
    """Read the table and find its parts. The later roles are guessed only if `later`.

    Nothing is refused here that the user could still correct in a preview.
    """
    rows = read_table_rows(source)
    start, headed = _start(rows)
    if start:
        source.notice(
            f"what stands above line {rows[start].line} was skipped as a title:"
            f" {quoted(_first(rows[0]))}"
        )
    line = rows[start].line if headed else None
    body = rows[start + headed :]
    header = (
        list(rows[start].cells) if headed else [""] * max(len(row.cells) for row in body[:HEAD])
    )
    named = [headers.title_and_unit(cell)[1] for cell in header]
    if headed and body and is_row_of_units(body[0]):
        row = body.pop(0)
        named = [row.at(k).strip("()[]-").lower() or unit for k, unit in enumerate(named)]
        source.notice(f"line {row.line} was read as a row of units")
    chosen = columns.parse(options.columns or "", header)
    mapping = columns.corrected(column_values.weighed(header, named, body, later), chosen)
    if body and _is_total(body, mapping):
        source.notice(f"line {body.pop().line} was skipped as a row of totals")
    if len(body) > MOST_CUSTOMERS + 1:
        source.refuse(f"the table has more rows than the limit of {MOST_CUSTOMERS:,} customers")
    return Layout(header, line, body, mapping, named, frozenset(chosen))


def check_shape(source: Source, layout: Layout) -> Layout:
    """Record the rows whose cells cannot be matched with the header, and leave them out."""
    layout = _without_dividers(source, layout)
    header = layout.header
    rows = layout.rows
    for role, column in layout.mapping.items():
        if role in headers.LATER_ROLES:  # such a table opened before these were read
            continue
        if header[column] and columns.twins(header, column) and role not in layout.chosen:
            cause = (
                f"several columns are headed {layout.title(column)}; choose one with --columns"
                f" {role}={column + 1}"
            )
            source.fault(layout.line, cause)
    if source.packed is not None or layout.line is None:
        return layout
    named = max(k for k, cell in enumerate(header, 1) if cell)
    full = sum(len(row.cells) >= named for row in rows)
    spilled = sum(any(row.cells[named:]) for row in rows if len(row.cells) > named)
    width = (
        len(header)
        if spilled * 2 > len(rows) and all(len(row.cells) == len(header) for row in rows)
        else named
    )
    last_needed = max(layout.without(headers.LATER_ROLES).mapping.values(), default=0)
    sound = []
    for row in rows:
        if len(row.cells) > width and any(row.cells[width:]):
            cause = "a decimal comma, or a name with the separator in it, needs quotation marks"
            source.fault(
                row.line, f"the row has {len(row.cells)} cells, but the header has {width}; {cause}"
            )
        elif len(row.cells) < named and full * 2 >= len(rows) and last_needed >= len(row.cells):
            source.fault(
                row.line,
                f"the row is cut short: it has {len(row.cells)} of the header's {named} cells",
            )
        else:
            sound.append(row)
    return layout._replace(rows=sound)


def _without_dividers(source: Source, layout: Layout) -> Layout:
    """Record the rows that divide a table into groups, and leave them out."""
    axis = next((layout.mapping[role] for role in _FIRST_AXES if role in layout.mapping), None)
    if axis is None or layout.line is None:
        return layout
    unplaced = ("", layout.header[axis])
    sound = []
    for row in layout.rows:
        if row.at(axis) in unplaced and (cause := _divider(row, layout.header)):
            source.fault(row.line, f"{quoted(_first(row))} {cause}")
        else:
            sound.append(row)
    return layout._replace(rows=sound)


def _divider(row: Row, header: list[str]) -> str | None:
    filled = [cell for cell in row.cells if cell]
    if filled == [cell for cell in header if cell]:
        return "begins the header again; delete the row"
    if any(map(is_total_word, filled)):
        return "has no position, and looks like a total; delete the row"
    if len(filled) == 1 and not is_numeric(filled[0]):
        return "stands alone like a heading; delete the row, or fill it in"
    return None


def _start(rows: list[Row]) -> tuple[int, bool]:
    """The index of the header or else of the first row of data, and which of the two it is."""
    scores = [columns.header_score(row.cells) for row in rows[:HEAD]]
    if max(scores) >= 2:
        return scores.index(max(scores)), True
    numbers = [sum(map(is_numeric, row.cells[:200])) for row in rows[:HEAD]]
    first = next((index for index, count in enumerate(numbers) if count >= 2), None)
    if first is None:
        return 0, True
    headed = first > 0 and sum(map(bool, rows[first - 1].cells)) >= numbers[first]
    return first - headed, headed


def is_total_word(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(cell) or _SUBTOTAL.fullmatch(cell))


def is_row_of_units(row: Row) -> bool:
    """Known units, notes in brackets, or mostly these and no number: one unit may be unknown."""
    filled = [cell for cell in row.cells if cell]
    unknown = [cell for cell in filled if not (units.is_unit(cell) or _LIKE_A_UNIT.fullmatch(cell))]
    known = [cell for cell in filled if units.is_unit(cell)]
    return not unknown or (len(known) > len(unknown) and all(map(str.isalpha, unknown)))


def _is_total(body: list[Row], mapping: columns.Mapping) -> bool:
    """A last customer may be called Total, but then it has a number, or a position and a demand of
    its own.
    """
    row = body[-1]
    if not any(_TOTAL.fullmatch(cell) for cell in row.cells):
        return False
    if not _TOTAL.fullmatch(row.at(mapping.get("name", len(row.cells)))):
        return True
    if "number" in mapping:
        return not row.at(mapping["number"])
    if not all(
        row.at(mapping[role]) for role in ("x", "y", "latitude", "longitude") if role in mapping
    ):
        return True
    try:
        demands = [float(other.at(mapping["demand"]).replace(",", ".") or 0) for other in body]
    except (KeyError, ValueError):
        return True
    return math.isclose(sum(demands[:-1]), demands[-1])


def _first(row: Row) -> str:
    return next(filter(None, row.cells))
