"""Tables of demands by customer and period, and which headers name a period."""

import re
from collections.abc import Sequence
from dataclasses import replace

from travis.core.numbers import Number
from travis.formats import columns, tables
from travis.formats.base import DEFAULTS, ImportOptions, Reading
from travis.formats.numerals import is_numeric, quoted
from travis.formats.tables import HEAD, Row
from travis.formats.text import File, Source
from travis.problems.production_routing.instance import MOST_PERIODS, Instance

_PERIOD = r"(?:period[eo]?|day|week|wk|month|tag|woche|kw|jour|semaine|[tdpw])"
_NUMBERED = re.compile(
    rf"(?i)(?:(?:demand|qty|quantity|bedarf)[\s_]*(?:in\s+)?)?{_PERIOD}?[\s_.]*([0-9]{{1,4}})(?:[.,]0+)?"
)
_DATED = re.compile(
    r"(?i)[0-9]{4}-[0-9]{2}(-[0-9]{2})?([ T]00:00(:00)?)?|[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2,4}"
    r"|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
Demands = dict[tuple[int, int], Number]


def period_columns(header: Sequence[str]) -> list[int]:
    """The columns headed like '3', 'Day 3', 'Mon' or a date. Numbered ones come in the order of their numbers."""
    numbered = [(int(match[1]), k) for k, cell in enumerate(header) if (match := _NUMBERED.fullmatch(cell))]
    return [k for _, k in sorted(numbered)] or [k for k, cell in enumerate(header) if _DATED.fullmatch(cell)]


def find_header(rows: Sequence[Row]) -> int | None:
    """The index of the first row that names periods and has a word of its own, or starts with an empty corner."""
    for index, row in enumerate(rows[:HEAD]):
        periods = period_columns(row.cells)
        rest = [cell for k, cell in enumerate(row.cells) if k not in periods]
        if periods and rest and not any(map(is_numeric, rest)) and (len(periods) > 1 or columns.guess(rest)):
            return index
    return None


def check_periods(source: Source, header: Row) -> list[int]:
    """The period columns, unless their numbers repeat or leave a gap."""
    periods = period_columns(header.cells)
    if len(periods) > MOST_PERIODS:
        source.refuse(f"the table has more periods than the limit of {MOST_PERIODS:,}", header.line)
    numbers = [int(match[1]) for k in periods if (match := _NUMBERED.fullmatch(header.cells[k]))]
    for place, number in enumerate(numbers):
        if number != (expected := numbers[0] + place):
            cause = f"period {number} has two columns" if number < expected else f"period {expected} has no column"
            source.refuse(cause, header.line)
    if numbers[:1] != [1]:
        source.notice(f"{quoted(header.cells[periods[0]])} is period 1")
    return periods


def demands_in(source: Source, row: Row, periods: Sequence[int]) -> tuple[Number, ...]:
    """An empty cell is no demand."""
    return tuple(
        source.number(cell, row.line, f"the demand in period {t}", minimum=0) if (cell := row.at(k)) else 0
        for t, k in enumerate(periods, 1)
    )


def with_demands(instance: Instance, path: File, options: ImportOptions = DEFAULTS) -> Reading:
    return apply_demands(instance, Source.open(path, options))


def apply_demands(instance: Instance, source: Source) -> Reading:
    """The instance with a table's demands and horizon. Customers go by number or by name.

    The table has a column for each period, or a row for each demand under the headers customer, period and demand.
    """
    rows = tables.read_rows(source, lambda head: _listing(head) is not None or find_header(head) is not None)
    names: dict[str, int] = {}
    for i in instance.customers:
        name = instance.sites[i].name.casefold()
        names[name] = -1 if name in names else i
    if listing := _listing(rows):
        found = _read_listing(source, rows[listing[0] + 1 :], listing[1], names, instance)
    elif (start := find_header(rows)) is not None:
        found = _read_grid(source, rows[start], rows[start + 1 :], names, instance)
    else:
        source.refuse("expected a column for each period, such as 'period 1', or the columns customer, period, demand")
    source.check()
    if not found:
        source.refuse("the table has no demands")
    horizon, listed = max(t for _, t in found), {i for i, _ in found}
    if horizon != instance.periods:
        source.notice(f"the horizon changes from {instance.periods} to {horizon} periods")
    if len(listed) < instance.n:
        source.notice(f"{instance.n - len(listed):,} customer(s) are not in the table, and keep their demands")
    sites = list(instance.sites)
    for i in instance.customers:
        old = () if i in listed else sites[i].demands
        new = (found.get((i, t), old[t - 1] if t <= len(old) else 0) for t in range(1, horizon + 1))
        sites[i] = sites[i]._replace(demands=tuple(new))
    return Reading(replace(instance, sites=tuple(sites), periods=horizon), tuple(source.notices), "prp")


def _listing(rows: Sequence[Row]) -> tuple[int, tuple[int, int, int]] | None:
    """The header of a table with a row for each demand, and its columns for the customer, period and demand."""
    for index, row in enumerate(rows[:HEAD]):
        period = next((k for k, cell in enumerate(row.cells) if re.fullmatch(_PERIOD, cell.lower())), None)
        roles = columns.guess([cell * (k != period) for k, cell in enumerate(row.cells)])
        if period is not None and "demand" in roles and (who := roles.get("number", roles.get("name"))) is not None:
            return index, (who, period, roles["demand"])
    return None


def _read_listing(
    source: Source, rows: Sequence[Row], places: tuple[int, int, int], names: dict[str, int], instance: Instance
) -> Demands:
    found: Demands = {}
    for row in rows:
        who, period, demand = map(row.at, places)
        t = source.count(period, row.line, "the period", most=MOST_PERIODS, minimum=1)
        if i := _customer(source, row, who, names, instance):
            if (i, t) in found:
                source.fault(row.line, f"the demand of customer {i} in period {t} is given twice")
            found[i, t] = source.number(demand, row.line, "the demand", minimum=0)
    return found


def _read_grid(source: Source, header: Row, rows: Sequence[Row], names: dict[str, int], instance: Instance) -> Demands:
    periods = check_periods(source, header)
    found: Demands = {}
    others = [k for k in range(len(header.cells)) if k not in periods]
    roles = columns.guess([cell * (k in others) for k, cell in enumerate(header.cells)])
    who = roles.get("number", roles.get("name", others[0]))
    for row in rows:
        label = row.at(who)
        if label.casefold() in ("0", "total", "sum") and label.casefold() not in names:
            continue
        if i := _customer(source, row, label, names, instance):
            if (i, 1) in found:
                source.fault(row.line, f"customer {i} is given twice")
            found |= {(i, t): demand for t, demand in enumerate(demands_in(source, row, periods), 1)}
    return found


def _customer(source: Source, row: Row, label: str, names: dict[str, int], instance: Instance) -> int:
    """The customer's number, or 0 after recording the fault."""
    if re.fullmatch(r"[0-9]{1,9}", label) and 1 <= int(label) <= instance.n:
        return int(label)
    number = names.get(tables.as_text(label).casefold(), 0) if label else 0
    if number <= 0:
        cause = "several customers are called" if number else "no customer has the number or name"
        source.fault(row.line, f"{cause} {quoted(label)}")
    return max(number, 0)
