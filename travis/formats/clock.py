"""Clock times and dates in a table's cells."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.formats.numerals import quoted

DAY = 1440
NOTE = "Times are minutes after midnight."
"""In an instance's notes, this makes its plan table show clock times too."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = re.compile(
    r"(?:^|[\s,T]+)(?P<hour>\d{1,3})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d{1,9})?))?|(?=\s*(?:[ap]\.?m|uhr)))"
    r"\s*(?:(?P<half>[ap])\.?m\.?|uhr|h)?\s*(?:(?P<utc>Z|UTC)|(?P<sign>[+-])(?P<zone>\d\d):?(?P<part>\d\d))?$",
    re.IGNORECASE | re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b", re.ASCII)
_NAMED = re.compile(
    r"(?:(\d\d?)[-. ]+([a-z]{3})[a-z]*|([a-z]{3})[a-z]*[. ]+(\d\d?))[-., ]+(\d{4}|\d\d)", re.IGNORECASE | re.ASCII
)


class Moment(NamedTuple):
    """`day` is a date's ordinal; `zone` is minutes east of UTC. Each part is None where the cell has none."""

    day: int | None
    minutes: Number | None
    zone: int | None = None


def looks_timed(cell: str) -> bool:
    """Whether the cell is meant as a clock time or a date, rather than as a number."""
    if len(cell) > 60 or cell.isdigit():
        return False
    cell = " ".join(cell.split())
    return ":" in cell or bool(_TIME.search(cell)) or any(p.fullmatch(cell) for p in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def date_order(cells: Iterable[str]) -> str | None:
    """Whether dates such as 01/02/2025 start with the day or the month; None if it matters and nothing shows it."""
    dates = {match.groups() for cell in cells if (match := _YEAR_LAST.match(cell))}
    if any(int(first) > 12 or sign == "." for first, sign, _, _ in dates):
        return "day-first"
    if any(int(second) > 12 for _, _, second, _ in dates):
        return "month-first"
    return "day-first" if len(dates) <= 1 else None


def moment(cell: str, order: str | None) -> Moment:
    """Read '08:30', '8:30 PM', '2025-03-01 08:30+01:00' or '1 Mar 2025'."""
    text = " ".join(cell[:100].split())
    time = _TIME.search(text)
    date = text[: time.start()] if time else text
    try:
        day = _day(date, order) if date or not time else None
        return Moment(day, _minutes(time), _zone(time)) if time else Moment(day, None)
    except InputError:
        raise
    except ValueError:
        raise InputError(f"is not a time such as 08:30 or 2025-03-01 08:30: {quoted(cell)}") from None


def show(minutes: Number) -> str:
    """08:30, or 01:15 (day 2)."""
    days, seconds = divmod(round(minutes * 60), DAY * 60)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)
    return f"{text} (day {days + 1})" if days else text


def from_seconds(seconds: Number) -> Number:
    """Minutes, to three decimals."""
    return exact(round(Decimal(seconds) / 60, 3))


def _minutes(time: re.Match[str]) -> Number:
    hour, minute, second = int(time["hour"]), int(time["minute"] or 0), Decimal(time["second"] or 0)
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
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if order == "month-first":
            day, month = month, day
    elif match := _NAMED.fullmatch(text):
        day, month, year = int(match[1] or match[4]), _MONTHS.index((match[2] or match[3]).lower()) + 1, int(match[5])
    else:
        raise ValueError
    return datetime.date(year + 2000 * (year < 100), month, day).toordinal()
