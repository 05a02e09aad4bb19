"""What a matrix measures and in which unit, going by its captions, and the value of one cell."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from travis.core.numbers import Number
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source
from travis.formats.text.units import KILOMETRES, MINUTES, SECONDS, Kind, Unit

NO_ROAD = re.compile(
    r"(?i)null|none|nil|nan|<na>|#?n/?a|n\.a\.?|\\N|[-–—]{1,3}|x|no ?(road|route|path)|unreachable"
)
_KINDS: dict[Kind, re.Pattern[str]] = {
    "time": re.compile(r"time|durat|dauer|zeit|temps|dur[ée]e|tiempo|tempo|tijd|czas|\beta\b"),
    "length": re.compile(r"dist|length|entfernung|strecke|afstand|mileage"),
}
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")
_TERM = re.compile(r"([0-9][0-9.,]*)\s*([^\W\d_]+)\.?\s*")
_HOURS_AND_MINUTES = re.compile(r"[0-9]{1,4} ?h ?[0-5][0-9]")
_LONGEST = 200
_REMEMBERED = 100_000


class Measure(NamedTuple):
    """Each part is None or empty where the caption does not tell."""

    kind: Kind | None = None
    unit: Unit | None = None
    notation: str = ""  # what stands in a unit's place without being one


def words_of(caption: str) -> list[str]:
    """'Total_TravelTime' as total, travel and time."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", caption[:_LONGEST]).lower())


def measure_of(caption: str) -> Measure:
    """Read a header or a title, such as 'duration (s)', 'km' or 'Driving times
    in seconds, by van'.
    """
    words = words_of(caption)
    text = " ".join(words)
    named = [kind for kind, pattern in _KINDS.items() if pattern.search(text)]
    stated = units.split_header(caption)[1]
    if ":" in stated:
        return Measure("time", notation=stated)
    # A lone letter or two in a sentence is no unit.
    spellings = [
        stated,
        *(word for word in words if len(words) == 1 or len(word) > 2 or word == "km"),
    ]
    for spelling in spellings:
        found = [unit for kind in _KINDS if (unit := units.unit_named(spelling, kind))]
        found = [unit for unit in found if unit.kind in named] or found
        if len(found) == 1 and (found[0] != units.DAYS or spelling == stated):
            return Measure(found[0].kind, found[0])
    return Measure(named[0] if len(named) == 1 else None, notation=stated)


class Values:
    """Turns a matrix's cells into minutes or, where `wanted` is a length, into kilometres."""

    def __init__(self, source: Source, captions: list[str], wanted: Kind) -> None:
        """Of `captions`, the nearest to the cells comes first."""
        self.source = source
        self.wanted = wanted
        self.what = "the travel time" if wanted == "time" else "the distance"
        self.kinds: set[Kind] = set()  # that the cells turned out to have
        measures = list(map(measure_of, captions))
        kind = next((measure.kind for measure in measures if measure.kind), None)
        self.measure = next((measure for measure in measures if measure.unit), Measure(kind))
        self.notation = next((measure.notation for measure in measures if measure.notation), "")
        if self.measure.unit is None and kind and (unit := units.unit_named(self.notation, kind)):
            self.measure = Measure(kind, unit)
        self._plain = self.measure.kind != "length" and self.measure.unit in (None, MINUTES)
        if self._plain and self.measure.kind:
            self.kinds.add("time")
        self.is_bare = (
            self.measure.unit is None and self.measure.kind != "length"
        )  # nothing names a unit
        self._known: dict[tuple[type, str], Number] = {}

    def read(self, cell: str, line: int) -> Number:
        if self._plain and cell[-1].isdigit() and ":" not in cell and "h" not in cell:
            return self._number(cell, line)
        key = type(cell), cell  # a workbook's own number may differ from the same text
        if (value := self._known.get(key)) is None:
            before = self.source.faults
            value = self._value(cell, line)
            if self.source.faults == before and len(self._known) < _REMEMBERED:
                self._known[key] = value
        return value

    def report(self) -> None:
        """Say what was converted, and what could not be."""
        source = self.source
        unit = self.measure.unit
        speed = source.options.speed
        if unit is not None and unit not in (MINUTES, KILOMETRES):
            target = MINUTES if unit.kind == "time" else KILOMETRES
            source.notice(f"the matrix was converted from {unit.name} to {target.name}")
        if unit is None and self.notation and ":" not in self.notation:
            source.warn(
                f"the unit {quoted(self.notation)} is unknown or ambiguous, so the numbers were"
                " taken as they are; write (s), (min), (h), (metres) or (km)"
            )
        if self.wanted == "length" and "time" in self.kinds:
            source.notice("the matrix holds times, which were taken as the distances")
        if self.wanted == "time" and "length" in self.kinds and speed:
            source.notice(f"distances in kilometres became minutes at {speed:g} km/h")
        elif self.wanted == "time" and "length" in self.kinds:
            source.warn(
                "the matrix holds distances, which were taken as travel times; give --speed"
            )
        elif speed:
            source.notice("--speed does not change the matrix, which is not marked as distances")

    def _value(self, cell: str, line: int) -> Number:
        if clock := _CLOCK.fullmatch(cell):
            self.kinds.add("time")
            self.is_bare = False
            seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + Decimal(clock[3] or 0)
            if self.notation == "mm:ss" and clock[3] is None:
                seconds /= 60
            return units.convert(seconds, SECONDS, MINUTES)
        if not is_numeric(cell) and (terms := self._terms(cell)):
            self.is_bare = False
            return sum(
                self._scaled(self._number(word, line), unit.kind, unit) for word, unit in terms
            )
        return self._scaled(self._number(cell, line), self.measure.kind, self.measure.unit)

    def _terms(self, cell: str) -> list[tuple[str, Unit]]:
        """The parts of '90 s', '1 h 5 min' or '2.5 km'; none if anything else is in the cell."""
        if _HOURS_AND_MINUTES.fullmatch(cell):
            cell += " min"
        if len(cell) > _LONGEST or _TERM.sub("", cell):
            return []
        terms = _TERM.findall(cell)
        kinds = list(_KINDS) if self.measure.kind is None else [self.measure.kind, *_KINDS]
        readings = []
        for kind in kinds:
            reading = [
                (word, unit) for word, name in terms if (unit := units.unit_named(name, kind))
            ]
            if len(reading) == len(terms):
                readings.append(reading)
        # Without a caption, '900 m' may be minutes or metres.
        return readings[0] if readings and (self.measure.kind or len(readings) == 1) else []

    def _number(self, word: str, line: int) -> Number:
        return self.source.number(word, line, self.what, minimum=0, infinite=True)

    def _scaled(self, value: Number, kind: Kind | None, unit: Unit | None) -> Number:
        if kind is None:
            return value
        self.kinds.add(kind)
        if kind == "time":
            return units.convert(value, unit or MINUTES, MINUTES)
        unit = unit or KILOMETRES
        if self.wanted == "time" and (speed := self.source.options.speed):
            pace = Unit("minutes", "time", unit.size * 60 / Fraction(str(speed)))
            return units.convert(value, pace, MINUTES)
        return units.convert(value, unit, KILOMETRES)
