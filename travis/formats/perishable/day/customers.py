"""Orders that name their customers, and a sheet that says where those are."""

from collections.abc import Sequence

from travis.formats.perishable.day.side_tables import Found
from travis.formats.tables import columns
from travis.formats.tables.headers import folded
from travis.formats.tables.layout import Layout
from travis.formats.tables.order_cells import spelling
from travis.formats.tables.rows import Row
from travis.formats.tables.site_table import is_like_a_plant
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source

_MOST_COLUMNS = 30


def shared_key(
    orders: Sequence[Row], width: int, header: Sequence[str], customers: Sequence[Row]
) -> tuple[int, int] | None:
    """The orders' column and the customers' by which most orders find one customer each."""
    best = (len(orders) / 2, 0, 0)
    named = {k for role, k in columns.claims(header) if role in ("name", "number")}
    for theirs in range(min(len(header), _MOST_COLUMNS)):
        cells = [spelling(row.at(theirs)) for row in customers if row.at(theirs)]
        keys = set(cells)
        is_label = theirs in named or theirs == 0 or not all(map(is_numeric, cells))
        for ours in (
            range(min(width, _MOST_COLUMNS)) if is_label and len(keys) == len(cells) else ()
        ):
            count = sum(spelling(row.at(ours)) in keys for row in orders)
            best = max(best, (count, -ours, -theirs))
    return (-best[1], -best[2]) if best[0] > len(orders) / 2 else None


def join(source: Source, layout: Layout, customers: Found, key: tuple[int, int]) -> None:
    """Extend the source's rows by their customers' columns. An order's own cell wins."""
    ours, theirs = key
    block = customers.block
    header = list(layout.header)
    targets = {theirs: ours}
    for column, title in enumerate(block.header):
        if title and column != theirs:
            if folded(title) not in map(folded, header):
                header.append(title)
            targets[column] = list(map(folded, header)).index(folded(title))
    by_key = {spelling(row.at(theirs)): row for row in block.rows if row.at(theirs)}

    def extended(row: Row, customer: Row) -> Row:
        cells = row.cells + [""] * (len(header) - len(row.cells))
        for column, target in targets.items():
            cells[target] = cells[target] or customer.at(column)
        return Row(row.line, cells)

    rows = [row for row in source.rows or () if row.line < (layout.line or 0)]
    rows.append(Row(layout.line or 0, header))
    ordering = {spelling(row.at(ours)) for row in layout.rows}
    idle = [row for name, row in by_key.items() if name not in ordering]
    if plant := next((row for row in idle if is_like_a_plant(" ".join(row.cells))), None):
        rows.append(extended(Row(layout.line or 0, []), plant))
    for row in layout.rows:
        if (customer := by_key.get(spelling(row.at(ours)))) is None:
            source.suspect(
                f"{quoted(row.at(ours))} in row {row.line} is not on the sheet"
                f" {quoted(customers.title)}"
            )
        rows.append(extended(row, customer or Row(0, [])))
    source.rows = rows
    source.notice(
        f"each order has the columns of its customer on the sheet {quoted(customers.title)}, going"
        f" by {layout.title(ours)} (--sheets)"
    )
