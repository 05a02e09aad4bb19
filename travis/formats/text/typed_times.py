"""Times typed into a field of the window, read as a table's cells are."""

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.core.spellings import INFINITE
from travis.formats.tables import quantities
from travis.formats.text import clock
from travis.formats.text.numerals import Numerals, is_numeric, quoted


def typed_duration(text: str) -> Number:
    """A number, or the minutes of '3 h' or '0:10'."""
    text = text.strip()
    if is_numeric(text) or not any(map(str.isdigit, text)):
        return exact(text)
    try:
        return quantities.duration(text, Numerals(tuple))
    except InputError:
        raise InputError(
            f"{quoted(text)} is not a number, nor a duration such as 10 min or 0:10"
        ) from None


def typed_clock_time(text: str) -> Number:
    """The minutes after midnight of '10:30' or '3 pm', and also of '1030', '10.30' and '10'."""
    text = text.strip()
    if not is_numeric(text) or text.lower() in INFINITE:
        return typed_moment(text)
    if (written := clock.from_digits(text)) is None:
        raise InputError(f"{quoted(text)} is not a time of day such as 10:30")
    return typed_moment(written)


def typed_moment(text: str) -> Number:
    """A number, or the minutes after midnight of '08:30' or '3 pm'."""
    text = text.strip()
    if not clock.looks_timed(text):
        return typed_duration(text)
    try:
        day, minutes, zone, _ = clock.moment(text, None)
    except InputError:
        day = minutes = zone = None
    if minutes is None or day is not None or zone is not None:
        raise InputError(f"{quoted(text)} is not a number, nor a time of day such as 08:30")
    return minutes
