"""Windows that can be read, but were probably meant otherwise."""

import re
from collections.abc import Sequence

from travis.core.numbers import Number
from travis.formats.tables.layout import Layout
from travis.formats.text import clock
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Source

_HOURS = re.compile(r"([01]?[0-9]|2[0-4])([.,][0-9]+)?")
_DOTTED = re.compile(r"[0-9]+[.,](?:[0-5]0|15|45)")
_NOT_DECIMAL = re.compile(r"[0-9]+[.,](?:15|30?|45)")
_HHMM = re.compile(r"([01]?[0-9]|2[0-4])[0-5][0-9]")
_TIMESTAMP = re.compile(r"20[0-9]{2}[01][0-9][0-3][0-9][0-2][0-9]([0-5][0-9])?")
_MORNING = 5
"""The hour before which few deliveries start."""

_OUR_HEADERS = {"number", "demand", "opens", "closes", "x", "y"}
_SEVERAL_DAYS = 7 * clock.DAY
_AS_CLOCK = "write clock times as 08:30, or use --times clock"


def doubt_days(source: Source, layout: Layout, times: Sequence[Number]) -> None:
    """A spreadsheet that loses a cell's format shows 2025-03-01 08:30 as 45717.354, and 08:30 as
    0.354.
    """
    if all(isinstance(time, int) for time in times):
        return
    low = min(times)
    high = max(times)
    if int(low) in clock.SERIAL_DAYS and int(high) in clock.SERIAL_DAYS and high - low < 366:
        doubt = (
            f"windows such as {low} look like dates as a spreadsheet's serial numbers; "
            "use --times days if they are, and --times numbers if not"
        )
        if _OUR_HEADERS.issubset(layout.header):  # what Travis wrote must open again
            source.warn(doubt)
        else:
            source.fault(layout.rows[0].line, doubt)
    elif high <= 1:
        source.warn(
            "every window ends by 1; if these are a spreadsheet's fractions of a day, use --times"
            " days"
        )


def doubt_numbers(
    source: Source, cells: Sequence[str], times: Sequence[Number], minutes: bool
) -> None:
    """8.30 and 830 may be half past eight.

    Where other times are `minutes`, even a bare 8 is hardly one.
    """
    if not times:
        return
    text = f"windows such as {quoted(cells[0])} were read as plain numbers; {_AS_CLOCK}"
    if all(map(_HOURS.fullmatch, cells)):
        if minutes or any(map(_DOTTED.fullmatch, cells)):
            source.warn(text)
        elif min(times) >= _MORNING:
            source.notice(text)
    elif all(map(_HHMM.fullmatch, cells)):
        if minutes or any(cell.startswith("0") for cell in cells) or max(times) > clock.DAY:
            source.warn(text)
        elif max(times) >= _MORNING * 100:
            source.notice(text)
    elif all(map(_TIMESTAMP.fullmatch, cells)):
        source.warn(
            f"windows such as {quoted(cells[0])} were read as plain numbers; write a date as"
            " 2025-03-01 08:30"
        )
    elif minutes and max(times) > _SEVERAL_DAYS:
        source.warn(
            f"windows such as {quoted(cells[0])} were read as minutes, and span more than a week; "
            "if they are seconds, add (s) to their headers, and else (min)"
        )


def doubt_decimal_hours(source: Source, cells: Sequence[str]) -> None:
    if odd := next(filter(_NOT_DECIMAL.fullmatch, cells), None):
        source.warn(f"{quoted(odd)} was read as a decimal number of hours; {_AS_CLOCK}")


def doubt_early_ends(
    source: Source,
    layout: Layout,
    windows: Sequence[tuple[Number, Number | None]],
    plant: int | None,
) -> None:
    """A window that is over before the plant opens is mostly an afternoon without its PM."""
    start = 0 if plant is None else windows[plant][0]
    for row, (_, closes) in zip(layout.rows, windows, strict=True):
        if closes and closes < start:
            source.warn(
                f"the window on line {row.line} ends at {clock.show(closes)}, before the plant"
                " opens; write an afternoon as 15:00 or 3:00 PM"
            )
            return


def doubt_late_starts(
    source: Source,
    layout: Layout,
    windows: Sequence[tuple[Number, Number | None]],
    plant: int | None,
) -> None:
    """A window that starts after the plant closes is mostly noon written as 12 AM."""
    end = None if plant is None else windows[plant][1]
    for row, (opens, _) in zip(layout.rows, windows, strict=True):
        if end and opens > end:
            source.warn(
                f"the window on line {row.line} starts at {clock.show(opens)}, after the plant"
                " closes; write noon as 12:00, or let the plant close later"
            )
            return
