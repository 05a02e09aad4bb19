"""What the user is told about a table's columns: those that are missing, taken and left out."""

from collections.abc import Collection, Sequence

from travis.formats.base import ImportOptions
from travis.formats.tables import column_values, columns, headers, order_cells, periods
from travis.formats.tables.layout import Layout
from travis.formats.tables.sheets import HEAD
from travis.formats.tables.windows import window_cells
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source

_MOST_COLUMNS = 1000
_MOST_LISTED = 20
_PLAIN_DEMAND = ("demand", "qty", "quantity")


def require_columns(
    source: Source, layout: Layout, options: ImportOptions, needs_demand: bool
) -> None:
    roles = layout.roles()
    pair = ("latitude", "longitude") if roles & {"latitude", "longitude"} else ("x", "y")
    missing = [role for role in pair if role not in roles]
    hints = []
    if len(missing) == len(pair) and options.matrix:
        source.notice("the table has no positions, so the map shows every site at one point")
        missing = []
    elif len(missing) == len(pair):
        hints.append(
            "; Travis cannot look up addresses, so give x and y, or latitude and longitude, "
            "or travel times with --matrix"
        )
    if needs_demand and "demand" not in roles and options.demand is None:
        missing.insert(0, "demand")
        hints.insert(0, ", or give every customer one with --demand")
        hints.append(_period_hint(source))
    if missing:
        found = ", ".join(quoted(cell) for cell in layout.header[:_MOST_LISTED] if cell)
        start = f"among the headers {found}" if found else "and the table has no header"
        example = ",".join(f"{role}=COLUMN" for role in missing)
        source.refuse(
            f"a column for {', '.join(missing)} is missing {start}; name it with --columns"
            f" {example}{''.join(hints)}",
            layout.line or (layout.rows[0].line if layout.rows else None),
        )


def announce(
    source: Source, layout: Layout, more: Collection[str], timed: bool, unread: str = "ignored"
) -> None:
    """Say which columns were taken for something that they are not called, and
    which for nothing.
    """
    header = layout.header
    taken = dict(sorted((column, role) for role, column in layout.mapping.items()))
    read_as = [
        f"{layout.title(k)} as {role}" for k, role in taken.items() if header[k].lower() != role
    ]
    if read_as:
        source.notice(f"columns read: {', '.join(read_as)} (--columns)")
    known = {name.casefold() for name in more}
    unused = [
        k
        for k, cell in enumerate(header[:_MOST_COLUMNS])
        if k not in taken and cell.casefold() not in known
    ]
    ignored = [k for k in unused if column_values.sample(layout.rows, k)]
    if ignored:
        titles = [layout.title(k) for k in ignored[:_MOST_LISTED]]
        if len(ignored) > _MOST_LISTED:
            titles.append("…")
        source.notice(f"columns {unread}: {', '.join(titles)} (--columns)")
    for column in ignored:
        _weigh_amounts(source, layout, column)
        if timed and not _names_misfit(source, layout, column):
            _weigh_times(source, layout, column)


def _period_hint(source: Source) -> str:
    for row in (source.rows or [])[:HEAD]:
        found = periods.period_columns(row.cells)
        if found and len(columns.guess(row.cells)) > 1:
            return (
                f"; if {quoted(row.cells[found[0]])} and its like are the demands of periods, "
                "use --problem production-routing"
            )
    return ""


def _weigh_amounts(source: Source, layout: Layout, column: int) -> None:
    """Warn of an ignored column that casts doubt on the demands."""
    demand = layout.mapping.get("demand")
    if demand is None or "demand" in layout.chosen:
        return
    title = layout.title(column)
    claim = headers.claim_of(layout.header[column])
    is_rival = (
        claim is not None
        and claim.role == "demand"
        and column_values.has_amounts(layout.rows, column)
    )
    if is_rival and headers.folded(layout.header[demand]) not in _PLAIN_DEMAND:
        source.warn(
            f"the demand is taken from {layout.title(demand)}, but {title} could be it too; "
            f"choose with --columns demand={demand + 1} or --columns demand={column + 1}"
        )
    elif headers.share_a_demand_word(
        layout.header[column], layout.header[demand]
    ) and column_values.has_amounts(layout.rows, column):
        source.warn(
            f"the demand is taken from {layout.title(demand)} alone, and {title} is not read; if "
            f"both are delivered, put their sum in one column, and else use --columns "
            f"demand={demand + 1}"
        )
    cells = column_values.sample(layout.rows, column)
    is_beside = abs(column - demand) == 1
    if is_beside and all(map(units.is_unit, cells)) and len(set(map(units.measure_of, cells))) > 1:
        source.warn(
            f"{title} gives the demands different units, and is not read; bring them to one unit"
        )


def _names_misfit(source: Source, layout: Layout, column: int) -> bool:
    """Warn of an ignored column that is headed like a later role, and name the cell at fault."""
    role = headers.later_role(layout.header[column])
    if role is None or role in layout.chosen or role in layout.mapping:
        return False
    index = order_cells.misfit(role, [row.at(column) for row in layout.rows])
    if index is not None:
        row = layout.rows[index]
        source.warn(
            f"{layout.title(column)} is not read as {headers.LATER_ROLES[role].noun}, because line"
            f" {row.line} holds {quoted(row.at(column))}; correct that, or use --columns"
            f" {role}=none"
        )
    return index is not None


def _weigh_times(source: Source, layout: Layout, column: int) -> None:
    """Warn of an ignored column that seems to say when to deliver, unless the user has spoken."""
    title = layout.title(column)
    cells = column_values.sample(layout.rows, column)
    claim = headers.claim_of(layout.header[column])
    role = claim.role if claim and claim.role not in layout.chosen else ""
    windows_chosen = bool(layout.chosen & set(headers.WINDOW_ROLES))
    if role == "priority" and role not in layout.mapping:
        word = next((cell for cell in cells if column_values.holds_words(role, [cell])), cells[0])
        source.notice(
            f"{title} holds words such as {quoted(word)}, so every priority is 1; "
            "write numbers, which multiply the cost of being late"
        )
    elif not windows_chosen and (times := _times_in(layout.header[column], cells)):
        end = (
            "window"
            if window_cells.is_range(cells[0])
            else f"opens={column + 1} or --columns closes"
        )
        source.warn(
            f"{title} holds {times} such as {quoted(cells[0])}, which are not read; if they limit "
            f"the delivery, use --columns {end}={column + 1}"
        )
    elif "service" not in {*layout.mapping, *layout.chosen} and column_values.holds_durations(
        cells
    ):
        source.warn(
            f"{title} holds durations such as {quoted(cells[0])}, which are not read; if a stop "
            f"takes that long, use --columns service={column + 1}"
        )
    elif periods.are_days(cells) and "date" not in {*layout.mapping, *layout.chosen}:
        source.warn(
            f"{title} names several days, but all rows are planned as one day; keep one day's rows,"
            f" or write dates such as 2025-03-01 and use --columns date={column + 1}"
        )
    elif role not in ("", "date", *layout.roles()) and column_values.holds_words(role, cells):
        source.warn(
            f"{title} holds words such as {quoted(cells[0])}, not times, and is not read; "
            f"write times, or use --columns {role}=none"
        )


def _times_in(header: str, cells: Sequence[str]) -> str | None:
    """What to call the cells, if they or their header suggest a window."""
    if column_values.holds_clock_times(cells):
        return "clock times"
    if column_values.holds_clock_digits(cells):
        return "what may be clock times,"
    if headers.mentions_window(header) and all(
        is_numeric(cell) or window_cells.is_range(cell) for cell in cells
    ):
        return "numbers" if any(cell.strip("0.,") for cell in cells) else None
    return None
