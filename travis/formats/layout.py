"""Where a customer table's header and data are, among titles, units and totals."""

import math
import re
from typing import NamedTuple

from travis.formats import columns, tables
from travis.formats.base import ImportOptions
from travis.formats.limits import MOST_CUSTOMERS
from travis.formats.numerals import is_numeric, quoted
from travis.formats.tables import HEAD, Row
from travis.formats.text import Source

_TOTAL = re.compile(r"(grand\s+)?(totals?|sum|summe|gesamt|totale?|totaal|suma|somme|合计|合計)\s*:?", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|-|°|%|#|hh:?mm(:ss)?|k?g|k?m|[tlhs]|min(s|utes)?|h(ou)?rs?|sec(onds)?|deg(rees)?|pcs|units?|text"
    r"|pallets|boxes|crates|cases|[cm]m|m[sl]",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    """`header` has a cell for each column, blank if the table has no header. `line` is the header's, or None.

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
        if (column := self.mapping.get(role)) is None:
            return [""] * len(self.rows)
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]


def layout_of(source: Source, options: ImportOptions) -> Layout:
    """Read the table and find its parts. Nothing is refused here that the user could still correct in a preview."""
    rows = tables.read_rows(source, lambda head: any(columns.is_header(row.cells) for row in head))
    start, headed = _start(rows)
    if start:
        source.notice(f"what stands above line {rows[start].line} was skipped as a title: {quoted(_first(rows[0]))}")
    line, body = rows[start].line if headed else None, rows[start + headed :]
    header = list(rows[start].cells) if headed else [""] * max(len(row.cells) for row in body[:HEAD])
    units = list(map(columns.unit_of, header))
    if headed and body and all(_UNIT.fullmatch(cell) for cell in body[0].cells if cell):
        row = body.pop(0)
        units = [row.at(k).strip("()[]").lower() or unit for k, unit in enumerate(units)]
        source.notice(f"line {row.line} was read as a row of units")
    chosen = columns.parse(options.columns or "", header)
    mapping = columns.corrected(_guess(header, body), chosen)
    if body and _is_total(body, mapping):
        source.notice(f"line {body.pop().line} was skipped as a row of totals")
    if len(body) > MOST_CUSTOMERS + 1:
        source.refuse(f"the table has more rows than the limit of {MOST_CUSTOMERS:,} customers")
    return Layout(header, line, body, mapping, units, frozenset(chosen))


def check_shape(source: Source, layout: Layout) -> Layout:
    """Record the rows whose cells cannot be matched with the header, and leave them out."""
    header, rows = layout.header, layout.rows
    for role, column in layout.mapping.items():
        if header[column] and columns.twins(header, column) and role not in layout.chosen:
            cause = f"several columns are headed {layout.title(column)}; choose one with --columns {role}={column + 1}"
            source.fault(layout.line, cause)
    if source.packed is not None or layout.line is None:
        return layout
    named = max(k for k, cell in enumerate(header, 1) if cell)
    full = sum(len(row.cells) >= named for row in rows)
    spilled = sum(any(row.cells[named:]) for row in rows if len(row.cells) > named)
    width = len(header) if spilled * 2 > len(rows) and all(len(row.cells) == len(header) for row in rows) else named
    sound = []
    for row in rows:
        if len(row.cells) > width and any(row.cells[width:]):
            cause = "a decimal comma, or a name with the separator in it, needs quotation marks"
            source.fault(row.line, f"the row has {len(row.cells)} cells, but the header has {width}; {cause}")
        elif (
            len(row.cells) < named
            and full * 2 >= len(rows)
            and max(layout.mapping.values(), default=0) >= len(row.cells)
        ):
            source.fault(row.line, f"the row is cut short: it has {len(row.cells)} of the header's {named} cells")
        else:
            sound.append(row)
    return layout._replace(rows=sound)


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


def _guess(header: list[str], body: list[Row]) -> columns.Mapping:
    guessed = columns.guess(header)
    if "name" in guessed and "number" not in guessed and "name" not in header[guessed["name"]].lower():
        sample = [row.at(guessed["name"]) for row in body[:HEAD]]
        if sum(map(is_numeric, sample)) * 2 > len(sample):  # 'Customer' heads numbers as often as names
            guessed["number"] = guessed.pop("name")
    return guessed


def _is_total(body: list[Row], mapping: columns.Mapping) -> bool:
    """A last customer may be called Total, but then it has a number, or a position and a demand of its own."""
    row = body[-1]
    if not any(_TOTAL.fullmatch(cell) for cell in row.cells):
        return False
    if not _TOTAL.fullmatch(row.at(mapping.get("name", len(row.cells)))):
        return True
    if "number" in mapping:
        return not row.at(mapping["number"])
    if not all(row.at(mapping[role]) for role in ("x", "y", "latitude", "longitude") if role in mapping):
        return True
    try:
        demands = [float(other.at(mapping["demand"]).replace(",", ".") or 0) for other in body]
    except (KeyError, ValueError):
        return True
    return math.isclose(sum(demands[:-1]), demands[-1])


def _first(row: Row) -> str:
    return next(filter(None, row.cells))
