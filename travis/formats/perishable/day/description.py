"""What a planner's table says about its day: a title, a date and a currency."""

import datetime
import re
from collections.abc import Iterable

from travis.core.errors import InputError
from travis.formats.perishable.day import words
from travis.formats.tables.layout import Layout
from travis.formats.text import clock
from travis.formats.text.numerals import Formatted
from travis.formats.text.source import Source

_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?\.? [A-Za-z]{3,9} \d{4}"
    r"|[A-Za-z]{3,9} \d\d?, \d{4}"
)
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")


def title_of(source: Source, layout: Layout) -> str:
    """What stands first above the header."""
    above = [row for row in (source.rows or [])[:1] if row.line < (layout.line or 0)]
    cells = dict.fromkeys(cell for row in above for cell in row.cells)
    return " ".join(" ".join(cells).split())


def day_of(source: Source, layout: Layout, first_day: int) -> str:
    """The date of the windows, or else one that stands above the header or names the sheet."""
    if first_day:
        return datetime.date.fromordinal(first_day).isoformat()
    above = [row for row in (source.rows or [])[:10] if row.line < (layout.line or 0)]
    for text in (*(cell for row in above for cell in row.cells), source.sheet or ""):
        if (match := _DATE.search(_ORDINAL.sub("", text))) and (day := _day(source, match[0])):
            return datetime.date.fromordinal(day).isoformat()
    return ""


def _day(source: Source, text: str) -> int | None:
    """None for a date such as 04/01/2027, which may be either of two days."""
    orders = [source.options.dates] if source.options.dates else ["day-first", "month-first"]
    days = set()
    for order in ["day-first"] if "." in text else orders:
        try:
            days.add(clock.moment(text, order).day)
        except InputError:
            continue
    return days.pop() if len(days) == 1 else None


def currency_of(layout: Layout) -> str:
    """That of a column of the orders, such as 'Price £'."""
    cells: Iterable[str] = (cell for row in layout.rows[:5] for cell in row.cells)
    formats = [cell.code for cell in cells if isinstance(cell, Formatted)]
    return words.currency_in([*layout.header, *formats])
