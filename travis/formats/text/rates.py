"""Production rates as people write them: '90 trays per hour', '50/h', '2 min per tray'."""

import re
import unicodedata
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from travis.core.numbers import INF, Number, exact
from travis.formats.text import units

DIGITS = 12
"""Significant digits of a rate per minute. Few enough to pass unchanged through a float."""

_UPWARDS = Context(prec=DIGITS, rounding=ROUND_CEILING)
_PER = re.compile(r"/|\b(?:per|pro|par|por|je|an|a l|all)\b")
_HOURLY = re.compile(r"\b(?:hourly|stundenleistung|horaire|[tpu]ph)\b")
_LEADING_NUMBER = re.compile(r"\s*([-+]?[0-9][0-9.,' ]*)(.*)", re.DOTALL)


class Pace(NamedTuple):
    """What a number counts: the amount made in `minutes` or, if `inverse`, the time for one."""

    minutes: Fraction
    inverse: bool = False


PER_MINUTE = Pace(units.MINUTES.size)
PER_HOUR = Pace(units.HOURS.size)


def pace_of(text: str) -> Pace | None:
    """The pace that a header or the words after a number name, if they name one."""
    text = unicodedata.normalize("NFKC", text[:200]).casefold()
    text = " ".join(re.findall(r"[^\W_]+|/", text))
    if _HOURLY.search(text):
        return PER_HOUR
    parts = [part.split() for part in _PER.split(text)]
    for words in filter(None, parts[1:]):
        count = int(words.pop(0)) if re.fullmatch("[1-9][0-9]{0,3}", words[0]) else 1
        if words and (unit := _short_unit(words[0])):
            return Pace(count * unit.size)
    named = [unit for words in parts for word in words if (unit := _short_unit(word))]
    is_for_one = len(parts) > 1 and not re.search("batch|load|rack|charge|day|shift|order", text)
    return Pace(named[0].size, inverse=True) if named and is_for_one else None


def _short_unit(word: str) -> units.Unit | None:
    """A day's output says nothing about the hours in which it is made."""
    unit = units.unit_named(word, "time")
    return None if unit == units.DAYS else unit


def split_rate(text: str) -> tuple[str, str]:
    """The number of '90 trays/h', and the words after it."""
    match = _LEADING_NUMBER.fullmatch(text)
    if match is None or not re.search(r"[^\W\deE]|/", match[2]):
        return text, ""
    return match[1].strip(), match[2].strip()


def per_minute(value: Number | Fraction, pace: Pace) -> Number:
    """The rate per minute, rounded up where no decimal holds it.

    At 50 an hour, 25 units take 30 minutes. Under 0.8333 they would take a hair more, and so 31.
    """
    if value == INF:
        return 0 if pace.inverse else INF
    if value == 0:
        return 0
    amount = Fraction(value)
    rate = 1 / (amount * pace.minutes) if pace.inverse else amount / pace.minutes
    return exact(_UPWARDS.divide(Decimal(rate.numerator), Decimal(rate.denominator)))
