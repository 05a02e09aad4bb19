"""The windows and service times of a customer table, from numbers or from clock times."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.formats import clock, positions
from travis.formats.base import ImportOptions
from travis.formats.clock import DAY, Moment
from travis.formats.layout import Layout
from travis.formats.numerals import is_numeric, quoted
from travis.formats.text import Source

_WHAT = ("the window's start", "the window's end")
_RANGE = re.compile(r"\s+(?:-|to|bis)\s+|\s*(?:[–—]|\.\.)\s*", re.IGNORECASE)
_MINUTES = re.compile(r"([0-9.,]+)\s*min(s|utes?)?\.?", re.IGNORECASE)
_ENDLESS = ("", "inf", "infinity", "∞")
_SECONDS = {**dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600), **dict.fromkeys(("s", "sec", "seconds"), 1)}
Pair = tuple[str, str]
Window = tuple[Number, Number | None]


class Windows(NamedTuple):
    """A window for each row; its end is None where it never closes. With `clocked`, times are minutes."""

    windows: list[Window]
    clocked: bool


def read_windows(source: Source, layout: Layout, options: ImportOptions, plant: int | None) -> Windows:
    pairs = _pairs(source, layout)
    cells = [cell for pair in pairs for cell in pair if cell and cell != "0"]
    if any(map(clock.looks_timed, cells)):
        return Windows(_from_clock(source, layout, pairs, options, plant), True)
    windows: list[Window] = [
        (
            source.number(start, line, _WHAT[0], minimum=0) if start else 0,
            None if end.lower() in _ENDLESS else source.number(end, line, _WHAT[1], minimum=0),
        )
        for (line, _), (start, end) in zip(layout.rows, pairs, strict=True)
    ]
    if options.times == "days":
        return Windows(_from_days(source, windows), True)
    if options.times is None:
        _suspect_days(source, layout, windows)
        _suspect_hours(source, layout, cells)
    if len(set(layout.cells("date")) - {""}) > 1:
        source.notice("the column of dates was ignored, because the windows are not clock times")
    return Windows(windows, False)


def read_services(source: Source, layout: Layout, default: Number, minutes: bool) -> list[Number]:
    """With `minutes`, a column in hours or seconds is converted. 0:15 is a quarter of an hour in any case."""
    if "service" not in layout.mapping:
        return [default] * len(layout.rows)
    unit = layout.units[layout.mapping["service"]]
    factor = _SECONDS.get(unit) if minutes else None
    if factor:
        source.notice(f"service times were converted from {unit} to minutes")
    values: list[Number] = []
    for (line, _), cell in zip(layout.rows, layout.cells("service"), strict=True):
        if ":" in cell:
            values.append(_moment(source, cell, line, "the service time", None).minutes or 0)
        elif timed := _MINUTES.fullmatch(cell[:60]):
            values.append(source.number(timed[1], line, "the service time", minimum=0))
        elif cell:
            value = source.number(cell, line, "the service time", minimum=0)
            values.append(clock.from_seconds(value * factor) if factor else value)
        else:
            values.append(default)
    return values


def _pairs(source: Source, layout: Layout) -> list[Pair]:
    if "window" not in layout.mapping:
        return list(zip(layout.cells("opens"), layout.cells("closes"), strict=True))
    pairs = []
    for (line, _), cell in zip(layout.rows, layout.cells("window"), strict=True):
        text = cell[:200].strip("[]()")
        parts = _RANGE.split(text) if _RANGE.search(text) else re.split(r"-|;|, ", text)
        if cell and len(parts) != 2:
            source.fault(line, f"the window must have a start and an end, as in 08:00-10:30, not {quoted(cell)}")
        pairs.append((parts[0].strip(), parts[1].strip()) if len(parts) == 2 else ("", ""))
    return pairs


def _moment(source: Source, cell: str, line: int, what: str, order: str | None) -> Moment:
    try:
        return clock.moment(cell, order)
    except InputError as error:
        mixed = is_numeric(cell) and "; other cells hold clock times, so this one must too"
        source.fault(line, f"{what} {error}{mixed or ''}")
        return Moment(None, None)


def _from_clock(
    source: Source, layout: Layout, pairs: Sequence[Pair], options: ImportOptions, plant: int | None
) -> list[Window]:
    dates = layout.cells("date")
    order = options.dates or clock.date_order({*dates, *(cell for pair in pairs for cell in pair)})
    known: dict[str, Moment] = {"": Moment(None, None), "0": Moment(None, 0), "inf": Moment(None, None)}

    def parsed(cell: str, line: int, what: str) -> Moment:
        if cell not in known:
            before, moment = source.faults, _moment(source, cell, line, what, order)
            if source.faults > before:
                return moment
            known[cell] = moment
        return known[cell]

    rows = [
        (parsed(start, line, _WHAT[0]), parsed(end, line, _WHAT[1]), parsed(date, line, "the date").day)
        for (line, _), (start, end), date in zip(layout.rows, pairs, dates, strict=True)
    ]
    days = [day for start, end, date in rows for day in (start.day, end.day, date) if day]
    zones = {moment.zone for moment in known.values() if moment.zone is not None}
    first, east = min(days, default=0), max(zones, default=0)

    def minutes(moment: Moment, day: int | None, otherwise: int) -> Number:
        time = otherwise if moment.minutes is None else moment.minutes
        return ((moment.day or day or first) - first) * DAY + time + (0 if moment.zone is None else east - moment.zone)

    windows: list[Window] = []
    overnight = []
    for (line, _), (start, end, date), (_, end_cell) in zip(layout.rows, rows, pairs, strict=True):
        opens = minutes(start, date, 0)
        endless = end == Moment(None, None) or (end_cell == "0" and len(windows) == plant)
        closes = None if endless else minutes(end, start.day or date, DAY)
        if closes is not None and closes < opens and end.day is None:
            closes += DAY
            overnight.append(line)
        windows.append((opens, closes))
    source.notice(f"clock times became minutes after midnight{' of the first date' * bool(days)}: 08:30 is 510")
    if overnight:
        source.notice(f"{len(overnight)} window(s) end after midnight, the first on line {overnight[0]}")
    if plant is not None and not days and layout.rows[plant].line in overnight:
        return _night_shift(source, windows, plant)
    return windows


def _night_shift(source: Source, windows: list[Window], plant: int) -> list[Window]:
    """When the plant works from 22:00 to 06:00, a customer's 01:00 to 03:00 is in that night."""
    start = windows[plant][0]
    moved = [(a + DAY, b + DAY) if b is not None and b < start else (a, b) for a, b in windows]
    if moved != windows:
        source.notice("the plant works past midnight, so windows that end before it opens are on the next day")
    return moved


def _from_days(source: Source, windows: list[Window]) -> list[Window]:
    first = int(min((time for window in windows for time in window if time), default=0))

    def minutes(days: Number) -> Number:
        return clock.from_seconds(round((days - first) * DAY * 60)) if days else 0

    source.notice("windows were read as a spreadsheet's count of days, and became minutes after midnight")
    return [(minutes(start), None if end is None else minutes(end)) for start, end in windows]


def _suspect_days(source: Source, layout: Layout, windows: list[Window]) -> None:
    """A spreadsheet that loses a cell's format shows 2025-03-01 08:30 as 45717.354, and 08:30 as 0.354."""
    times = [time for window in windows for time in window if time]
    if not times or all(isinstance(time, int) for time in times):
        return
    low, high = min(times), max(times)
    if low > 36_500 and high < 73_000 and high - low < 366:
        source.fault(
            layout.rows[0].line,
            f"windows such as {low} look like dates as a spreadsheet's serial numbers; "
            "use --times days if they are, and --times numbers if not",
        )
    elif high <= 1:
        source.notice("every window ends by 1; if these are a spreadsheet's fractions of a day, use --times days")


def _suspect_hours(source: Source, layout: Layout, cells: list[str]) -> None:
    """8.30 and 0830 may be meant as half past eight, and beside degrees even a bare 8 is no count of minutes."""
    hour, minute = r"([01]?[0-9]|2[0-4])", r"[0-5][0-9]"
    hours = all(re.fullmatch(rf"{hour}([.,][0-9]+)?", cell) for cell in cells)
    dotted = any(re.fullmatch(rf"{hour}[.,][0-5]0", cell) for cell in cells) if hours else False
    padded = all(re.fullmatch(hour + minute, cell) for cell in cells) and any(cell[0] == "0" for cell in cells)
    if cells and (padded or dotted or (hours and positions.in_degrees(layout))):
        source.notice(f"windows such as {quoted(min(cells))} were read as plain numbers; write clock times as 08:30")
