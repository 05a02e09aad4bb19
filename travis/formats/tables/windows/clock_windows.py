"""Windows from clock times and dates, as minutes after midnight of the first date."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.formats.base import ImportOptions
from travis.formats.tables.layout import Layout
from travis.formats.tables.windows import window_doubts
from travis.formats.tables.windows.window_cells import Ends
from travis.formats.text import clock
from travis.formats.text.clock import DAY, Moment
from travis.formats.text.numerals import is_numeric, is_placeholder
from travis.formats.text.source import Source

Window = tuple[Number, Number | None]
"""The end is None where the window never closes."""

END_NAMES = ("the window's start", "the window's end")
_OPEN = Moment(None, None)
_HALF_DAY = DAY // 2
_ONE_AM = 60
_SIX_AM = 360
_ONE_PM = 780


class Origin(NamedTuple):
    """What a table's clock times count from."""

    day: int  # the first date's ordinal; 0 without dates
    zone: int  # minutes east of UTC
    order: str | None  # of day and month


def from_clock(
    source: Source, layout: Layout, pairs: Sequence[Ends], options: ImportOptions, plant: int | None
) -> tuple[list[Window], Origin]:
    dates = ["" if is_placeholder(cell) else cell for cell in layout.cells("date")]
    order = options.dates or clock.date_order({*dates, *(cell for pair in pairs for cell in pair)})
    read_time = _reader(source, clock.moment, order, {"": _OPEN, "0": Moment(None, 0)})
    read_date = _reader(source, clock.date_of, order, {"": _OPEN})
    rows = []
    for (line, _), (start_cell, end_cell), date_cell in zip(layout.rows, pairs, dates, strict=True):
        start = read_time(start_cell, line, END_NAMES[0])
        end = read_time(end_cell, line, END_NAMES[1])
        if start.half_named != end.half_named:
            start, end = _with_shared_half(source, line, start, end, "window" in layout.mapping)
        date = read_date(date_cell, line, "the date")
        if date.minutes:
            source.warn(
                "the column of dates has times of day too, which are not read; move them into the"
                " windows"
            )
        rows.append((start, end, date.day))
    days = [day for start, end, date in rows for day in (start.day, end.day, date) if day]
    first = min(days, default=0)
    east = max(
        (moment.zone for row in rows for moment in row[:2] if moment.zone is not None), default=0
    )

    def minutes(moment: Moment, day: int | None, otherwise: int) -> Number:
        time = otherwise if moment.minutes is None else moment.minutes
        shift = 0 if moment.zone is None else east - moment.zone
        return ((moment.day or day or first) - first) * DAY + time + shift

    windows: list[Window] = []
    overnight = []
    for (line, _), (start, end, day), (_, end_cell) in zip(layout.rows, rows, pairs, strict=True):
        opens = minutes(start, day, 0)
        endless = end == _OPEN or (end_cell == "0" and len(windows) == plant)
        closes = None if endless else minutes(end, start.day or day, DAY)
        if closes is not None and closes < opens and end.day is None:
            closes += DAY
            overnight.append((line, start, end))
        windows.append((opens, closes))
    midnight = "midnight of the first date" if days else "midnight"
    source.notice(f"clock times became minutes after {midnight}: 08:30 is 510")
    _report_overnight(source, overnight)
    if (
        plant is not None
        and not days
        and any(line == layout.rows[plant].line for line, _, _ in overnight)
    ):
        return _night_shift(source, windows, plant), Origin(first, east, order)
    window_doubts.doubt_early_ends(source, layout, windows, plant)
    if not days:
        window_doubts.doubt_late_starts(source, layout, windows, plant)
    return windows, Origin(first, east, order)


def _reader(
    source: Source,
    parse: Callable[[str, str | None], Moment],
    order: str | None,
    known: dict[str, Moment],
) -> Callable[[str, int, str], Moment]:
    """A function that parses each different cell once, and records a fault wherever one stands."""

    def read(cell: str, line: int, what: str) -> Moment:
        if cell not in known:
            try:
                known[cell] = parse(cell, order)
            except InputError as error:
                hint = ""
                if what in END_NAMES and is_numeric(cell):
                    hint = "; other cells hold clock times, so this one must too"
                    hint += ", or use --times clock" if clock.from_digits(cell) else ""
                source.fault(line, f"{what} {error}{hint}")
                return _OPEN
        return known[cell]

    return read


def _on_a_dial(moment: Moment) -> bool:
    """Whether the time could be morning or afternoon."""
    return (
        not moment.half_named and moment.minutes is not None and _ONE_AM <= moment.minutes < _ONE_PM
    )


def _with_shared_half(
    source: Source, line: int, start: Moment, end: Moment, one_cell: bool
) -> tuple[Moment, Moment]:
    """Where only one end says AM or PM, the other takes the half that makes the window shorter."""
    bare = end if start.half_named else start
    if (
        start.minutes is None
        or end.minutes is None
        or not _on_a_dial(bare)
        or end.day not in (None, start.day)
    ):
        return start, end
    length = (end.minutes - start.minutes + DAY) % _HALF_DAY or _HALF_DAY
    meant = (start.minutes + length if start.half_named else end.minutes - length + DAY) % DAY
    if meant == bare.minutes:
        return start, end
    if not one_cell:
        # In a column of its own, 7:00 beside 8:00 PM is more likely the morning.
        if bare is start and start.minutes >= _SIX_AM:
            meant = start.minutes
        source.warn(
            f"on line {line}, only one end of the window says AM or PM; the other was read as "
            f"{clock.show(meant)}; write AM or PM on both"
        )
    if bare is start:
        return start._replace(minutes=meant), end
    return start, end._replace(minutes=meant)


def _report_overnight(source: Source, overnight: Sequence[tuple[int, Moment, Moment]]) -> None:
    if overnight:
        source.notice(
            f"{len(overnight)} window(s) end after midnight, the first on line {overnight[0][0]}"
        )
    for line, start, end in overnight:
        if _on_a_dial(start) and _on_a_dial(end):
            source.warn(
                f"the window on line {line} was read as ending at {clock.show(end.minutes or 0)}"
                " the next morning; write an afternoon as 15:00 or 3:00 PM, and a morning as"
                " 3:00 AM"
            )
            return


def _night_shift(source: Source, windows: list[Window], plant: int) -> list[Window]:
    """When the plant works from 22:00 to 06:00, a customer's 01:00 to 03:00 is in that night."""
    start = windows[plant][0]
    moved = [(a + DAY, b + DAY) if b is not None and b < start else (a, b) for a, b in windows]
    if moved != windows:
        source.notice(
            "the plant works past midnight, so windows that end before it opens are on the next day"
        )
    return moved
