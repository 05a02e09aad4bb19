"""Clock times and dates in a table's cells."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.formats.text import units
from travis.formats.text.numerals import Stored, label_number, quoted

DAY = 1440
NOTE = "Times are minutes after midnight."
"""In an instance's notes, this makes its plan table show clock times too."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(
    r"""(?:^|[\s,T]+)
    (?P<hour>\d{1,3}?)
    (?: (?::|\ ?h\ ?|\.?(?=\d\d\ ?(?:[ap]\.?m|uhr))) (?P<minute>\d\d)
        (?::(?P<second>\d\d(?:\.\d{1,9})?))?
      | (?=\ ?(?:[ap]|uhr|h|o'clock)) )
    \ ?(?:(?P<half>[ap])(?:\.?\ ?m\.?)?|uhr|h|hrs|o'clock)?
    \ ?(?:(?P<utc>Z|UTC|GMT)|(?P<sign>[+-])(?P<zone>\d\d):?(?P<part>\d\d))?$""",
    re.IGNORECASE | re.ASCII | re.VERBOSE,
)
_NOON = re.compile(r"(?i)\b(?:12(?::00)? ?)?(?:noon|midday)$")
_MIDNIGHT = re.compile(r"(?i)\b(?:12(?::00)? ?)?midnight$")
_WEEKDAY = re.compile(r"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=.*[0-9]{4})")
_DIGITS = re.compile(r"([01]?[0-9]|2[0-4])(?:[.,]?([0-5][0-9]))?")
_COMPACT_DATE = re.compile(r"(20\d\d)(\d\d)(\d\d)", re.ASCII)
_LONGEST = 60
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
SERIAL_DAYS = range(36_500, 73_000)
"""The years 2000 to 2099, as a spreadsheet counts days."""

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b", re.ASCII)
_NAMED = re.compile(
    r"(?:(\d\d?)[-. ]+([a-z]{3})[a-z]*|([a-z]{3})[a-z]*[. ]+(\d\d?))[-., ]+(\d{4}|\d\d)",
    re.IGNORECASE | re.ASCII,
)


class Moment(NamedTuple):
    """`day` is a date's ordinal; `zone` is minutes east of UTC. Each part is None where the cell
    has none.
    """

    day: int | None
    minutes: Number | None
    zone: int | None = None
    half_named: bool = False  # whether the cell says AM or PM


def looks_timed(cell: str) -> bool:
    """Whether the cell is meant as a clock time or a date, rather than as a number."""
    if len(cell) > _LONGEST or cell.isdigit():
        return False
    cell = _tidied(cell)
    if units.unit_named(units.split_cell(cell)[1], "time") and ":" not in cell:
        return False  # 8h is as well a number of hours
    return (
        ":" in cell
        or bool(_TIME.search(cell))
        or any(p.fullmatch(cell) for p in (_YEAR_FIRST, _YEAR_LAST, _NAMED))
    )


def date_order(cells: Iterable[str]) -> str | None:
    """Whether dates such as 01/02/2025 start with the day or the month; None if it matters and
    nothing shows it.
    """
    dates = {
        match.groups() for cell in cells if (match := _YEAR_LAST.match(_WEEKDAY.sub("", cell)))
    }
    if any(int(first) > 12 or sign == "." for first, sign, _, _ in dates):
        return "day-first"
    if any(int(second) > 12 for _, _, second, _ in dates):
        return "month-first"
    return "day-first" if len(dates) <= 1 else None


def moment(cell: str, order: str | None) -> Moment:
    """Read '08:30', '8:30 PM', '2025-03-01 08:30+01:00' or '1 Mar 2025'."""
    text = _tidied(cell) if len(cell) <= _LONGEST else ""
    time = _TIME.search(text)
    date = text[: time.start()] if time else text
    try:
        day = _day(date, order) if date or not time else None
        if time is None:
            return Moment(day, None)
        if (
            time["sign"] == "-"
            and day is None
            and not time["second"]
            and ":" in text[time.start("sign") :]
        ):
            raise InputError(f"is a range, not one time: {quoted(cell)}")
        return Moment(day, _minutes(time), _zone(time), bool(time["half"]))
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"is not a time such as 08:30 or 2025-03-01 08:30: {quoted(cell)}"
        ) from None


def date_of(cell: str, order: str | None) -> Moment:
    """Read a cell of a column of dates, where 46085 and 20260304 can only be dates too."""
    if match := _COMPACT_DATE.fullmatch(cell):
        cell = "-".join(match.groups())
    elif (serial := label_number(cell)) is not None and serial in SERIAL_DAYS:
        return Moment(_SERIAL_ZERO + serial, None)
    found = moment(cell, order) if looks_timed(cell) else Moment(None, None)
    if found.day is None:
        raise InputError(f"is not a date such as 2025-03-01: {quoted(cell)}")
    return found


def from_digits(cell: str) -> str | None:
    """8, 830, 0830 or 8.30 as the clock time that it would be."""
    if isinstance(cell, Stored) and re.fullmatch(r"[0-9]+\.[0-9]", cell):
        cell += "0"  # a workbook stores 8.30 as 8.3
    match = _DIGITS.fullmatch(cell)
    return f"{match[1]}:{match[2] or '00'}" if match else None


def show(minutes: Number) -> str:
    """08:30, or 01:15 (day 2)."""
    days, seconds = divmod(round(minutes * 60), DAY * 60)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    if seconds % 60:
        text += f":{seconds % 60:02}"
    return f"{text} (day {days + 1})" if days else text


def from_seconds(seconds: Number) -> Number:
    """Minutes, to three decimals."""
    return exact(round(Decimal(seconds) / 60, 3))


def _tidied(cell: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", cell).replace("’", "'").split())
    return _WEEKDAY.sub("", _MIDNIGHT.sub("12:00 am", _NOON.sub("12:00 pm", text)))


def _minutes(time: re.Match[str]) -> Number:
    hour = int(time["hour"])
    minute = int(time["minute"] or 0)
    second = Decimal(time["second"] or 0)
    if minute > 59 or second >= 60 or (time["half"] and hour > 12):
        raise ValueError
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"].lower() == "p")
    return hour * 60 + minute + (from_seconds(second) if second else 0)


def _zone(time: re.Match[str]) -> int | None:
    if time["sign"]:
        if int(time["zone"]) > 14:
            raise ValueError
        return int(time["sign"] + "1") * (int(time["zone"]) * 60 + int(time["part"]))
    return 0 if time["utc"] else None


def _day(text: str, order: str | None) -> int:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, match.groups())
    elif match := _YEAR_LAST.fullmatch(text):
        if order is None:
            raise InputError(
                f"is ambiguous: the date {quoted(text)} may start with the day or the month; "
                "use --dates day-first or --dates month-first"
            )
        day = int(match[1])
        month = int(match[3])
        year = int(match[4])
        if order == "month-first":
            day, month = month, day
    elif match := _NAMED.fullmatch(text):
        day = int(match[1] or match[4])
        month = _MONTHS.index((match[2] or match[3]).lower()) + 1
        year = int(match[5])
    else:
        raise ValueError
    return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
