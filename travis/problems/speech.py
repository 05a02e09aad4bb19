"""The one way to write an instance's times, loads, money and names for a reader."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any

from travis.core.numbers import Number, pretty

Quantity = Number | float

HOUR = 60
DAY = 24 * HOUR
LONGEST_IN_MINUTES = 120
"""A duration up to this reads better as '90 min' than as '1 h 30 min'."""


class Speech:
    """Writes '10:30', '9 trays' and '£252.00' if the instance has units, and else bare numbers.

    What it returns is plain text, with the user's own names in it: escape it for HTML.
    """

    def __init__(self, instance: Any = None) -> None:
        units = getattr(instance, "units", None)
        self.clock: bool = bool(units and units.clock)
        self.load_unit: str = units.load if units else ""
        self.currency: str = units.money if units else ""
        self.named = True
        self._sites: Sequence[Any] = getattr(instance, "sites", ())
        self._vehicles: Sequence[Any] = getattr(instance, "vehicles", ())
        self._lines: Sequence[Any] = getattr(instance, "lines", ())
        self._products: Sequence[Any] = getattr(instance, "products", ())

    @classmethod
    def of(cls, instance: Any) -> "Speech":
        """The instance's speech. It is kept with the instance, so asking again costs nothing."""
        kept = vars(instance)
        if "_speech" not in kept:
            kept["_speech"] = cls(instance)
        speech: Speech = kept["_speech"]
        return speech

    @classmethod
    def for_messages(cls, instance: Any) -> "Speech":
        """The same, but an instance without units has numbers for names: scripts read those."""
        speech = cls.of(instance)
        return speech if speech.has_units else speech._numbered

    @property
    def has_units(self) -> bool:
        return bool(self.clock or self.load_unit or self.currency)

    @property
    def lifespan(self) -> str:
        """The word for how long an order keeps."""
        return "shelf life" if self.has_units else "lifespan"

    def moment(self, time: Quantity) -> str:
        """'10:30', to the nearest minute."""
        return clock_time(time) if self.clock else pretty(time)

    def span(self, start: Quantity, end: Quantity) -> str:
        """'10:30–11:45'."""
        return f"{self.moment(start)}–{self.moment(end)}"

    def duration(self, time: Quantity, places: int = 2) -> str:
        """'20 s', '4.5 min', '45 min' or '2 h 30 min'. `places` is for a bare number."""
        return spoken_duration(time) if self.clock else pretty(time, places)

    def lapse(self, time: Quantity) -> str:
        """A duration where a bare number would not read as one: 'served 3 min after …'.

        Instances of the first release keep the bare number, since scripts read their messages.
        """
        text = self.duration(time)
        if self.clock or not (self._vehicles or self._lines or self._products):
            return text
        return f"{text} time unit" if text == "1" else f"{text} time units"

    def load(self, amount: Quantity, places: int = 2) -> str:
        """'9 trays', '1 tray'."""
        text = pretty(amount, places)
        if not self.load_unit or math.isinf(amount):
            return text
        return f"{text} {singular(self.load_unit) if text == '1' else self.load_unit}"

    def rate(self, amount: Quantity, places: int = 2) -> str:
        """A load for each unit of time: '90 trays an hour'."""
        if not self.clock or math.isinf(amount):
            return pretty(amount, places)
        return f"{self.load(amount * HOUR)} an hour"

    def money(self, amount: Quantity) -> str:
        """'£1,252.50', '1,252.50 CHF'."""
        if not self.currency or math.isinf(amount):
            return pretty(amount)
        digits = f"{abs(amount):,.2f}"
        sign = "−" if amount < 0 and digits != "0.00" else ""
        if self.currency[-1].isalpha():
            return f"{sign}{digits} {self.currency}"
        return f"{sign}{self.currency}{digits}"

    def kilometres(self, length: Quantity) -> str:
        return f"{pretty(length, 1 if length < 100 else 0)} km"

    def order(self, number: int, noun: str = "order") -> str:
        """The customer's name, or 'order 7'. Orders that share a name have their numbers too."""
        if not number:
            return self.plant()
        name = self._name(self._sites, number)
        if not name:
            return f"{noun} {number}"
        return f"{name} (no. {number})" if name in self._shared_names else name

    def customer(self, number: int) -> str:
        """As `order`, but 'customer 7' if it has no name."""
        return self.order(number, "customer")

    def site(self, number: int) -> str:
        """As `order`, but the bare number if it has no name."""
        return self.order(number, "").strip()

    def goods(self, number: int) -> str:
        """What is made and carried: 'the order for Corner Café', or 'order 7'."""
        order = self.order(number)
        return f"the order for {order}" if self._name(self._sites, number) else order

    def tour(self, number: int, vehicle: int) -> str:
        """'tour 3 (Van 2)', or 'tour 3' if the vehicle has no name."""
        name = self._name(self._vehicles, vehicle - 1)
        return f"tour {number} ({name})" if name else f"tour {number}"

    def plant(self) -> str:
        return self._name(self._sites, 0) or "the plant"

    def vehicle(self, number: int) -> str:
        return self._name(self._vehicles, number - 1) or f"vehicle {number}"

    def line(self, number: int) -> str:
        """Its name, 'line 2', or 'the line' if there is only one."""
        only = len(self._lines) <= 1 and number == 1
        return (self._name(self._lines, 0) or "the line") if only else self.numbered_line(number)

    def numbered_line(self, number: int) -> str:
        """As `line`, but 'line 1' even if it is the only one."""
        return self._name(self._lines, number - 1) or f"line {number}"

    def product(self, number: int) -> str:
        return self._name(self._products, number - 1) or f"product {number}"

    def _name(self, records: Sequence[Any], index: int) -> str:
        known = self.named and isinstance(records, tuple) and 0 <= index < len(records)
        return records[index].name if known else ""

    @cached_property
    def _numbered(self) -> "Speech":
        numbered = copy(self)
        numbered.named = False
        return numbered

    @cached_property
    def _shared_names(self) -> frozenset[str]:
        counts = Counter(site.name for site in self._sites[1:])
        return frozenset(name for name, count in counts.items() if count > 1)


PLAIN = Speech()
"""Bare numbers, for where there is no instance."""


def clock_time(minutes: Quantity) -> str:
    """'08:30', or '01:15 (day 2)', to the nearest minute."""
    if not math.isfinite(minutes):
        return pretty(minutes)
    whole = math.floor(float(minutes) + 0.5)
    if whole == DAY:
        return "24:00"
    days, rest = divmod(whole, DAY)
    text = f"{rest // HOUR:02}:{rest % HOUR:02}"
    if days == -1:
        return f"{text} (the day before)"
    return f"{text} (day {days + 1})" if days else text


def spoken_duration(minutes: Quantity) -> str:
    """A duration that is not 0 never reads as 0."""
    if not math.isfinite(minutes):
        return pretty(minutes)
    size = abs(float(minutes))
    if size < 1e-6:
        return "0 min"
    sign = "−" if minutes < 0 else ""
    if (seconds := round(size * 60)) < 60:
        return f"{sign}{max(1, seconds)} s"
    if size < 10:
        return f"{sign}{pretty(size, 1)} min"
    whole = math.floor(size + 0.5)
    if whole <= LONGEST_IN_MINUTES:
        return f"{sign}{whole} min"
    hours, rest = divmod(whole, HOUR)
    return f"{sign}{hours:,} h {rest} min" if rest else f"{sign}{hours:,} h"


def singular(unit: str) -> str:
    """'tray' for 'trays', 'box' for 'boxes'. Any other unit stays as it is."""
    if unit.endswith(("xes", "ches", "shes", "sses")):
        return unit[:-2]
    if unit.endswith("loaves"):
        return unit[:-3] + "f"
    regular = unit.endswith("s") and not unit.endswith(("ss", "ies")) and len(unit) > 2
    return unit[:-1] if regular else unit


def capitalised(text: str) -> str:
    """The text as the start of a sentence. The rest keeps its capitals."""
    return text[:1].upper() + text[1:]
