"""The windows of a customer table, from numbers in any unit or from clock times."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.core.spellings import INFINITE
from travis.formats.base import ImportOptions
from travis.formats.tables import positions, quantities
from travis.formats.tables.headers import WINDOW_ROLES
from travis.formats.tables.layout import Layout
from travis.formats.tables.windows import window_cells, window_doubts
from travis.formats.tables.windows.clock_windows import END_NAMES, Origin, Window, from_clock
from travis.formats.tables.windows.window_cells import Ends
from travis.formats.text import clock, units
from travis.formats.text.clock import DAY
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source
from travis.formats.text.units import Unit

_UNIX_TIME = re.compile(r"([1-3][0-9]{9})([0-9]{3})?(\.[0-9]+)?")
"""Seconds or milliseconds since 1970, from the year 2001 on."""

_MILITARY = re.compile(r"(?i)((?:[01]?[0-9]|2[0-4])[0-5][0-9]) ?(h|hrs|hours)?")
_SECONDS_A_DAY = DAY * 60


class Windows(NamedTuple):
    """A window for each row. With `clocked`, times are minutes after midnight."""

    windows: list[Window]
    clocked: bool
    unit: Unit | None = None  # what the numbers were in before they became minutes
    origin: Origin | None = None  # if they were clock times


def read_windows(
    source: Source, layout: Layout, options: ImportOptions, plant: int | None
) -> Windows:
    named = {role: quantities.column_unit(source, layout, role, "time") for role in WINDOW_ROLES}
    start_unit = named["window"] or named["opens"] or named["closes"]
    end_unit = named["window"] or named["closes"] or named["opens"]
    pairs = _pairs(source, layout)
    if options.times != "numbers":
        pairs = _with_clock_digits(
            layout, pairs, options, hours=start_unit == end_unit == units.HOURS
        )
    cells = list(dict.fromkeys(cell for pair in pairs for cell in pair if cell and cell != "0"))
    if any(map(clock.looks_timed, cells)):
        windows, origin = from_clock(source, layout, pairs, options, plant)
        return Windows(windows, True, origin=origin)
    if options.times is None and cells and all(map(_UNIX_TIME.fullmatch, cells)):
        return Windows(_from_unix_time(source, pairs, cells), True, units.SECONDS)
    if len(set(layout.cells("date")) - {""}) > 1:
        source.warn("the column of dates was ignored, because the windows are not clock times")
    if options.times == "days":
        return Windows(_from_days(source, _from_numbers(source, layout, pairs, None, None)), True)
    in_cells = {quantities.cell_unit(cell, "time") for cell in cells}
    unit = start_unit or min(filter(None, in_cells), default=None)
    if start_unit is None and None in in_cells and in_cells - {None, units.MINUTES}:
        _refuse_bare_numbers(source, layout, pairs)
    windows = _from_numbers(source, layout, pairs, start_unit, end_unit)
    if others := sorted(
        {other.name for other in (start_unit, end_unit, *in_cells) if other} - {"minutes"}
    ):
        source.notice(f"windows were converted from {' and '.join(others)} to minutes")
        source.notice("distances without a speed, the lifespan and the rate count in minutes too")
    if options.times is None and unit == units.HOURS:
        window_doubts.doubt_decimal_hours(source, [units.split_cell(cell)[0] for cell in cells])
    elif options.times is None and unit is None:
        times = [time for window in windows for time in window if time]
        window_doubts.doubt_days(source, layout, times)
        window_doubts.doubt_numbers(source, cells, times, _beside_minutes(layout, options))
    return Windows(windows, False, unit)


def _beside_minutes(layout: Layout, options: ImportOptions) -> bool:
    """Whether the travel or the service times are known to be minutes."""
    service_units = {units.unit_named(layout.unit("service"), "time")}
    service_units |= {quantities.cell_unit(cell, "time") for cell in set(layout.cells("service"))}
    return positions.in_minutes(layout, options) or units.MINUTES in service_units


def _pairs(source: Source, layout: Layout) -> list[Ends]:
    """The texts of each row's start and end, empty where there is no limit."""
    pairs: list[Ends] = []
    if "window" in layout.mapping:
        ends_of = lru_cache(maxsize=None)(window_cells.ends_of)
        for (line, _), cell in zip(layout.rows, layout.cells("window"), strict=True):
            try:
                pairs.append(ends_of(cell))
            except InputError as error:
                source.fault(line, f"the window {error}")
                pairs.append(("", ""))
    else:
        starts, ends = (
            [
                cell if cell.isdigit() or not window_cells.is_open(cell) else ""
                for cell in layout.cells(role)
            ]
            for role in ("opens", "closes")
        )
        pairs = list(zip(starts, ends, strict=True))
    return [(start, "" if end.lower() in INFINITE else end) for start, end in pairs]


def _with_clock_digits(
    layout: Layout, pairs: list[Ends], options: ImportOptions, hours: bool
) -> list[Ends]:
    """8, 830 and 8.30 as clock times, where the user, a header or the other cells say that they
    are.
    """
    cells = {cell for pair in pairs for cell in pair} - {"", "0"}
    declared = options.times == "clock" or any(
        layout.unit(role) in units.CLOCK_NOTATIONS for role in WINDOW_ROLES
    )
    among_clocks = (hours or "window" in layout.mapping) and any(map(window_cells.has_clock, cells))
    rewritten = {}
    if cells and all(
        (match := _MILITARY.fullmatch(cell)) and (hours or match[2]) for cell in cells
    ):
        rewritten = {cell: clock.from_digits(units.split_cell(cell)[0]) for cell in cells}
    elif declared:
        rewritten = {cell: clock.from_digits(cell) for cell in cells}
    elif among_clocks:  # but 600 may be a count of minutes
        rewritten = {
            cell: clock.from_digits(cell)
            for cell in cells
            if not re.fullmatch(r"[1-9][0-9]{2,}", cell)
        }
    if not rewritten:
        return pairs
    return [(rewritten.get(start) or start, rewritten.get(end) or end) for start, end in pairs]


def _refuse_bare_numbers(source: Source, layout: Layout, pairs: Sequence[Ends]) -> None:
    for (line, _), pair in zip(layout.rows, pairs, strict=True):
        for cell, what in zip(pair, END_NAMES, strict=True):
            if is_numeric(cell) and cell != "0":
                source.fault(
                    line, f"{what} has no unit, but other windows have one: {quoted(cell)}; add it"
                )


def _from_numbers(
    source: Source,
    layout: Layout,
    pairs: Sequence[Ends],
    start_unit: Unit | None,
    end_unit: Unit | None,
) -> list[Window]:
    def minutes(cell: str, line: int, what: str, unit: Unit | None) -> Number:
        return quantities.measure(source, cell, line, what, unit, units.MINUTES, minimum=0)

    return [
        (
            minutes(start, line, END_NAMES[0], start_unit) if start else 0,
            minutes(end, line, END_NAMES[1], end_unit) if end else None,
        )
        for (line, _), (start, end) in zip(layout.rows, pairs, strict=True)
    ]


def _from_days(source: Source, windows: list[Window]) -> list[Window]:
    first = int(min((time for window in windows for time in window if time), default=0))

    def minutes(days: Number) -> Number:
        return clock.from_seconds(round((days - first) * _SECONDS_A_DAY)) if days else 0

    source.notice(
        "windows were read as a spreadsheet's count of days, and became minutes after midnight"
    )
    return [(minutes(start), None if end is None else minutes(end)) for start, end in windows]


def _from_unix_time(source: Source, pairs: Sequence[Ends], cells: Sequence[str]) -> list[Window]:
    seconds = {}
    for cell in cells:
        in_milliseconds = len(cell.partition(".")[0]) > 10
        seconds[cell] = Decimal(cell) / (1000 if in_milliseconds else 1)
    midnight = min(seconds.values()) // _SECONDS_A_DAY * _SECONDS_A_DAY
    minutes = {cell: clock.from_seconds(value - midnight) for cell, value in seconds.items()} | {
        "0": 0
    }
    source.warn(
        f"windows such as {cells[0]} were read as Unix time, in seconds since 1970, and became"
        " minutes after midnight UTC of the first date; if they are plain numbers, use --times"
        " numbers"
    )
    return [(minutes.get(start, 0), minutes.get(end)) for start, end in pairs]
