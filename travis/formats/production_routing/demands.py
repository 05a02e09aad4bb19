"""Tables of demands by customer and period, and which headers name a period."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from travis.core.numbers import Number
from travis.formats.base import DEFAULTS, ImportOptions, Reading
from travis.formats.tables import column_values, columns, sheets
from travis.formats.tables.periods import PERIOD, first_break, period_columns, periods_in
from travis.formats.tables.quantities import Amounts
from travis.formats.tables.sheets import HEAD, Row
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, is_placeholder, quoted
from travis.formats.text.source import File, Source
from travis.problems.production_routing.instance import MOST_PERIODS, Instance

_TOTAL = re.compile(r"(?i)\b(?:total|sum|summe|gesamt|week|weekly|average|avg|mean)\b")
Demands = dict[tuple[int, int], Number]


def find_header(rows: Sequence[Row]) -> int | None:
    """The index of the first row that names periods and has a word of its own, or starts with an
    empty corner.
    """
    for index, row in enumerate(rows[:HEAD]):
        periods = period_columns(row.cells)
        rest = [cell for k, cell in enumerate(row.cells) if k not in periods]
        if (
            periods
            and rest
            and not any(map(is_numeric, rest))
            and (len(periods) > 1 or columns.guess(rest))
        ):
            return index
    return None


def check_periods(
    source: Source, header: Row, rows: Sequence[Row], known: Collection[int] = ()
) -> list[int]:
    """The period columns, unless their numbers repeat or leave a gap.

    `known` columns hold something else.
    """
    cells = header.cells
    periods = period_columns(cells)
    if len(periods) > MOST_PERIODS:
        source.refuse(f"the table has more periods than the limit of {MOST_PERIODS:,}", header.line)
    numbers = sorted(
        period.place for period in periods_in(cells).values() if period.scale == "number"
    )
    for place, number in enumerate(numbers):
        if number != (expected := numbers[0] + place):
            cause = (
                f"period {number} has two columns"
                if number < expected
                else f"period {expected} has no column"
            )
            source.refuse(cause, header.line)
    if numbers[:1] != [1]:
        source.notice(f"{quoted(cells[periods[0]])} is period 1")
    if not numbers and (gap := first_break(cells, periods)):
        source.warn(
            f"{gap}, but is read as the next period; give every period a column, empty if it has no"
            " demand"
        )
    taken = {*periods, *known, *columns.guess(cells).values(), 0}
    for k in range(max(min(periods) - 1, 0), min(max(periods) + 2, len(cells))):
        if k not in taken and not _TOTAL.search(cells[k]) and column_values.has_amounts(rows, k):
            source.warn(
                f"{quoted(cells[k])} stands by the periods and holds numbers, but is not read; "
                f"if it is a period, head it like {quoted(cells[periods[0]])}"
            )
    return periods


def demands_in(
    source: Source, header: Row, rows: Sequence[Row], periods: Sequence[int]
) -> list[tuple[Number, ...]]:
    """Each row's demands, all in one unit. An empty cell or a dash is no demand."""
    amounts = Amounts(source)
    named = [units.split_header(header.cells[k])[1] for k in periods]
    demands = [
        tuple(
            (
                0
                if is_placeholder(cell := row.at(k))
                else amounts.read(cell, row.line, f"the demand in period {t}", unit)
            )
            for t, (k, unit) in enumerate(zip(periods, named, strict=True), 1)
        )
        for row in rows
    ]
    amounts.report()
    if rows and not any(map(any, demands)):
        source.warn("every demand in every period is 0 or empty")
    return demands


def with_demands(instance: Instance, path: File, options: ImportOptions = DEFAULTS) -> Reading:
    return apply_demands(instance, Source.open(path, options))


def apply_demands(instance: Instance, source: Source) -> Reading:
    """The instance with a table's demands and horizon. Customers go by number or by name.

    The table has a column for each period, or a row for each demand under the headers customer,
    period and demand.
    """
    rows = sheets.read_rows(
        source, lambda head: _listing(head) is not None or find_header(head) is not None
    )
    names: dict[str, int] = {}
    for i in instance.customers:
        name = instance.sites[i].name.casefold()
        names[name] = -1 if name in names else i
    if listing := _listing(rows):
        found = _read_listing(source, rows[listing[0] + 1 :], listing[1], names, instance)
    elif (start := find_header(rows)) is not None:
        found = _read_grid(source, rows[start], rows[start + 1 :], names, instance)
    else:
        source.refuse(
            "expected a column for each period, such as 'period 1', or the columns customer,"
            " period, demand"
        )
    source.check()
    if not found:
        source.refuse("the table has no demands")
    horizon = max(t for _, t in found)
    listed = {i for i, _ in found}
    if horizon != instance.periods:
        source.notice(f"the horizon changes from {instance.periods} to {horizon} periods")
    if len(listed) < instance.n:
        source.notice(
            f"{instance.n - len(listed):,} customer(s) are not in the table, and keep their demands"
        )
    sites = list(instance.sites)
    for i in instance.customers:
        old = () if i in listed else sites[i].demands
        new = (found.get((i, t), old[t - 1] if t <= len(old) else 0) for t in range(1, horizon + 1))
        sites[i] = sites[i]._replace(demands=tuple(new))
    return Reading(
        replace(instance, sites=tuple(sites), periods=horizon), tuple(source.notices), "prp"
    )


def _listing(rows: Sequence[Row]) -> tuple[int, tuple[int, int, int]] | None:
    """The header of a table with a row for each demand, and its columns for the customer, period
    and demand.
    """
    for index, row in enumerate(rows[:HEAD]):
        period = next(
            (k for k, cell in enumerate(row.cells) if re.fullmatch(PERIOD, cell.lower())), None
        )
        roles = columns.guess([cell * (k != period) for k, cell in enumerate(row.cells)])
        if (
            period is not None
            and "demand" in roles
            and (who := roles.get("number", roles.get("name"))) is not None
        ):
            return index, (who, period, roles["demand"])
    return None


def _read_listing(
    source: Source,
    rows: Sequence[Row],
    places: tuple[int, int, int],
    names: dict[str, int],
    instance: Instance,
) -> Demands:
    found: Demands = {}
    amounts = Amounts(source)
    for row in rows:
        who, period, demand = map(row.at, places)
        t = source.count(period, row.line, "the period", most=MOST_PERIODS, minimum=1)
        if i := _customer(source, row, who, names, instance):
            if (i, t) in found:
                source.fault(row.line, f"the demand of customer {i} in period {t} is given twice")
            found[i, t] = amounts.read(demand, row.line, "the demand")
    amounts.report()
    return found


def _read_grid(
    source: Source, header: Row, rows: Sequence[Row], names: dict[str, int], instance: Instance
) -> Demands:
    periods = check_periods(source, header, rows)
    found: Demands = {}
    others = [k for k in range(len(header.cells)) if k not in periods]
    roles = columns.guess([cell * (k in others) for k, cell in enumerate(header.cells)])
    who = roles.get("number", roles.get("name", others[0]))
    no_customers = {"0", "total", "sum"} - names.keys()
    rows = [row for row in rows if row.at(who).casefold() not in no_customers]
    for row, demands in zip(rows, demands_in(source, header, rows, periods), strict=True):
        if i := _customer(source, row, row.at(who), names, instance):
            if (i, 1) in found:
                source.fault(row.line, f"customer {i} is given twice")
            found |= {(i, t): demand for t, demand in enumerate(demands, 1)}
    return found


def _customer(
    source: Source, row: Row, label: str, names: dict[str, int], instance: Instance
) -> int:
    """The customer's number, or 0 after recording the fault."""
    if re.fullmatch(r"[0-9]{1,9}", label) and 1 <= int(label) <= instance.n:
        return int(label)
    number = names.get(sheets.as_text(label).casefold(), 0) if label else 0
    if number <= 0:
        cause = "several customers are called" if number else "no customer has the number or name"
        source.fault(row.line, f"{cause} {quoted(label)}")
    return max(number, 0)
