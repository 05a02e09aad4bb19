"""Headers that name a period: numbers, weekdays, months and dates, and the
holes in a run of them.
"""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from travis.core.errors import InputError
from travis.formats.tables import headers
from travis.formats.text import clock, units
from travis.formats.text.numerals import quoted

PERIOD = (
    r"(?:period[eo]?|day|week|wk|month|quarter|tag|woche|monat|kw|cw|jour|semaine|d[ií]a|[tdpwq])"
)
_AMOUNT = r"(?:demand|qty|quantity|orders?|bedarf|menge)"
_NUMBERED = re.compile(rf"(?i){PERIOD}?[\s_.#-]*([0-9]{{1,4}})(?:[.,]0+)?")
_AROUND = re.compile(rf"(?i)^{_AMOUNT}[\s_]*(?:(?:in|on)\s+)?|[\s_]+{_AMOUNT}$")
_YEAR_AND_MONTH = re.compile(r"([0-9]{4})-(0[1-9]|1[0-2])")
_NAME_AND_DIGITS = re.compile(r"([^\W\d_]+)[\s.,'/-]*([0-9][0-9./-]*(?: [^\W\d_]+)?)?")
_DAY_AND_MONTH = re.compile(r"[0-9]{1,2}(?:([./])[0-9]{1,2}\.?|[ -][A-Za-z]{3,9})")
_LEAP_DAY = re.compile(r"(?i)29[ ./-](0?2\.?|feb[a-z]*)|(0?2/|feb[a-z]* )29")
_WEEKDAYS = (
    "monday mon mo montag lundi lun lunes lunedi maandag",
    "tuesday tues tue tu dienstag di mardi martes martedi dinsdag",
    "wednesday weds wed we mittwoch mi mercredi mer miercoles mie mercoledi woensdag",
    "thursday thurs thur thu th donnerstag do jeudi jeu jueves jue giovedi donderdag",
    "friday fri fr freitag vendredi ven viernes vie venerdi vrijdag",
    "saturday sat sa samstag samedi sam sabado sab sabato zaterdag",
    "sunday sun su sonntag so dimanche dim domingo dom domenica zondag",
)
_MONTHS = (
    "january jan januar janvier enero",
    "february feb februar fevrier febrero",
    "march mar marz mrz mars marzo",
    "april apr avril abril",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet julio",
    "august aug aout agosto",
    "september sept sep septembre septiembre",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez decembre diciembre",
)
_CYCLES = {"weekday": _WEEKDAYS, "month": _MONTHS}
_SHORTEST_ABBREVIATION = 4
_COMMON_YEAR = 2025
_LEAP_YEAR = 2024
_SHORTEST_MONTH = 28
_LONGEST_MONTH = 31


class Period(NamedTuple):
    """`place` counts in the `scale`: number, weekday, month or date."""

    scale: str
    place: int


_NAMED = {
    word: Period(scale, place)
    for scale, names in _CYCLES.items()
    for place, words in enumerate(names)
    for word in words.split()
}


def periods_in(header: Sequence[str]) -> dict[int, Period]:
    """Column -> period, on the scale that most columns use."""
    titles = [_title(cell) for cell in header]
    year = _LEAP_YEAR if any(map(_LEAP_DAY.fullmatch, titles)) else _COMMON_YEAR
    titles = [_with_year(title, year) for title in titles]
    order = clock.date_order(titles) or _closer_order(titles)
    found = {k: period for k, title in enumerate(titles) if (period := _period(title, order))}
    found |= _by_initials(titles)
    if not found:
        return {}
    scale = Counter(period.scale for period in found.values()).most_common(1)[0][0]
    if scale == "weekday":  # in French, Spanish and Italian, 'mar' is Tuesday
        found |= {k: _NAMED["tuesday"] for k in found if headers.folded(titles[k]) == "mar"}
    return {k: period for k, period in found.items() if period.scale == scale}


def period_columns(header: Sequence[str]) -> list[int]:
    """The columns headed like '3', 'Day 3', 'Mon' or a date. Numbers and dates are put in order."""
    found = periods_in(header)
    if any(period.scale == "number" for period in found.values()):
        return sorted(found, key=found.__getitem__)
    if any(period.scale == "date" for period in found.values()) and all(
        _has_year(header[k]) for k in found
    ):
        return sorted(found, key=found.__getitem__)
    return list(found)


def first_break(header: Sequence[str], columns: Sequence[int]) -> str | None:
    """Where the run of named periods in these columns skips, repeats or turns back."""
    found = periods_in(header)
    scale = found[columns[0]].scale
    steps = [found[b].place - found[a].place for a, b in pairwise(columns)]
    if scale in _CYCLES:
        steps = [step % len(_CYCLES[scale]) for step in steps]
    usual = range(1, 2)
    if scale == "date" and steps:
        least = max(min(steps), 1)
        is_monthly = _SHORTEST_MONTH <= least <= _LONGEST_MONTH
        usual = range(least, (_LONGEST_MONTH if is_monthly else least) + 1)
    for (a, b), step in zip(pairwise(columns), steps, strict=True):
        if step not in usual:
            return f"{quoted(header[b])} does not directly follow {quoted(header[a])}"
    return None


def are_days(cells: Sequence[str]) -> bool:
    """Whether the cells are weekdays or dates, and not all the same."""
    order = clock.date_order(cells) or "day-first"
    days = {_period(cell, order) if _has_year(cell) or cell.isalpha() else None for cell in cells}
    return len(days) > 1 and all(
        day is not None and day.scale in ("weekday", "date") for day in days
    )


def _by_initials(titles: Sequence[str]) -> dict[int, Period]:
    """M, T, W, T, F are weekdays only as a run."""
    initials = "".join(title[0].upper()[0] if 0 < len(title) <= 2 else " " for title in titles)
    run = re.search(r"(S?)MTW[TR]F(?:SS?)?", initials)
    if run is None:
        return {}
    monday = run.end(1)
    return {k: Period("weekday", (k - monday) % len(_WEEKDAYS)) for k in range(*run.span())}


def _title(cell: str) -> str:
    """The header without a unit and without the word 'demand'."""
    text = _AROUND.sub("", cell[:80]).strip()
    if text.startswith("("):
        return text.strip("()")
    title, unit = units.split_header(text)
    return title if title and units.is_unit(unit) else text


def _has_year(title: str) -> bool:
    return clock.looks_timed(_title(title))


def _with_year(title: str, year: int) -> str:
    """3/2, 3 Feb or Feb 3 as a whole date."""
    if match := _DAY_AND_MONTH.fullmatch(title):
        return f"{title.rstrip('.')}{match[1] or ' '}{year}"
    if re.fullmatch(r"[A-Za-z]{3,9} [0-9]{1,2}", title) and not _NUMBERED.fullmatch(title):
        named = _NAMED.get(title.split()[0].lower())
        return f"{title} {year}" if named and named.scale == "month" else title
    return title


def _closer_order(titles: Sequence[str]) -> str:
    """Of 03/01 and 03/02, the reading under which they lie closer together."""

    def span(order: str) -> int:
        found = (_period(title, order) for title in titles)
        days = [period.place for period in found if period and period.scale == "date"]
        return max(days, default=0) - min(days, default=0)

    return min(("day-first", "month-first"), key=span)


def _period(title: str, order: str) -> Period | None:
    if match := _NUMBERED.fullmatch(title):
        return None if title.startswith(("-", ".")) else Period("number", int(match[1]))
    if match := _YEAR_AND_MONTH.fullmatch(title):
        return Period("date", datetime.date(max(int(match[1]), 1), int(match[2]), 1).toordinal())
    if (match := _NAME_AND_DIGITS.fullmatch(title)) and (named := _named(match[1])):
        return named
    try:
        moment = clock.moment(title, order)
    except InputError:
        return None
    return Period("date", moment.day) if moment.day and not moment.minutes else None


def _named(word: str) -> Period | None:
    """The weekday or month that the word is, or is short for, as 'Febr' is."""
    key = headers.folded(word)
    if key in _NAMED or len(key) < _SHORTEST_ABBREVIATION:
        return _NAMED.get(key)
    found = {period for name, period in _NAMED.items() if name.startswith(key)}
    return found.pop() if len(found) == 1 else None
