"""Attributes as an instance with units shows and takes them: 10:30, minutes, trays per hour.

Every table and field is made from `spoken_attributes`, so none needs to know of units.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache
from typing import Any

from travis.core.numbers import INF, Number, exact, plain
from travis.formats.text import clock
from travis.formats.text.typed_times import typed_clock_time
from travis.problems.attributes import Attribute, Unit, attributes_of
from travis.problems.perishable.terms import NO_TERMS, Terms
from travis.problems.speech import HOUR, capitalised
from travis.problems.units import PLAIN_UNITS, Units

NO_LIMIT = "no limit"
_SHOWN = Decimal("1e-3")
_KEPT = Decimal("1e-6")
"""A scaled number is shown and kept to these. It is kept rounded up, so no rate gets slower."""

_WORDS = {
    "Site.demand": ("{Load}", "The size of the order."),
    "Site.opens": ("From", "The earliest delivery. For the plant: when the first tour may load."),
    "Site.closes": ("By", "The latest delivery. For the plant: when the last tour must be back."),
    "Site.service": ("Unloading", "How long the vehicle stays."),
    "Site.name": ("Customer", "What the customer is called."),
    "Site.release": ("Make from", "The order is not begun before this time."),
    "Site.required": ("Must serve", "With yes, a plan without this order breaks a rule."),
    "Product.lifespan": ("Shelf life", "How long its orders keep once they are made."),
    "Line.opens": ("Starts", "No order is begun earlier."),
    "Line.closes": ("Ends", "No order is finished later."),
    "Line.rate": ("{Rate}", "How much the line makes."),
    "Vehicle.closes": ("Shift ends", "It is back no later."),
    "Vehicle.tours": ("Most tours", "The most tours that it drives in the day."),
    "Vehicle.cost": ("Cost per day{money}", "Paid once if it is used."),
    "Vehicle.travel_cost": ("Cost per {driven}{money}", "What its driving costs."),
    "Instance.lifespan": ("Shelf life", "How long an order keeps, unless its product says."),
    "Instance.rate": ("{Rate}", "How much a line makes, unless it has a rate of its own."),
    "Instance.ageing": (
        "Shelf life runs by",
        "order: from the moment that each order is made.\n"
        "batch: a tour's orders are made in one go, and age from its end.",
    ),
    "Weights.travel": ("Cost per {driven}{money}", "For vehicles without a cost of their own."),
    "Weights.tardiness": (
        "Cost per {minute} late{money}",
        "With a cost, a delivery may be late. Empty: none may be.",
    ),
}
"""A planner's label and help, by holder and name."""
_RATES = ("Line.rate", "Instance.rate")
_TRAVEL_COSTS = ("Vehicle.travel_cost", "Weights.travel")


@dataclass(frozen=True, kw_only=True)
class SpokenAttribute(Attribute):
    by_clock: bool  # it reads 10:30
    scale: Number  # what is shown, over what is kept

    def text(self, value: Any) -> str:
        if value == INF or (value is None and self.none_is_infinite):
            return NO_LIMIT
        if value is None or not self.numeric:
            return super().text(value)
        if self.by_clock:
            return _clock_entry(value)
        return plain(value if self.scale == 1 else Decimal(value * self.scale).quantize(_SHOWN))

    def parse(self, text: str, number: Callable[[str], Number] = exact) -> Any:
        if self.numeric and text.strip().lower() == NO_LIMIT:
            text = "inf"
        value = super().parse(text, typed_clock_time if self.by_clock else number)
        if self.scale == 1 or value in (None, INF):
            return value
        return exact((Decimal(value) / self.scale).quantize(_KEPT, ROUND_CEILING))


@dataclass(frozen=True, kw_only=True)
class TrueAttribute(Attribute):
    """One that the instance holds under a safety margin, and the user sees without."""

    planned: Attribute
    terms: Terms

    def text(self, value: Any) -> str:
        return self.planned.text(self.terms.true_value(self.name, value))

    def parse(self, text: str, number: Callable[[str], Number] = exact) -> Any:
        return self.terms.planned_value(self.name, self.planned.parse(text, number))


def spoken_attributes(holder: type, instance: Any) -> dict[str, Attribute]:
    """The holder's attributes in the instance's units. Without any, they are as declared."""
    units = getattr(instance, "units", PLAIN_UNITS)
    terms = getattr(instance, "terms", NO_TERMS)
    speed = instance.geometry.mean_speed if units.clock and holder.__name__ != "Site" else None
    has_units = units.clock or units.load or units.money
    spoken = _spoken(holder, units, speed) if has_units else attributes_of(holder)
    # A price per kilometre is true as it is: the speed has the margin too.
    margins = {"lifespan": terms.shelf_margin, "travel_cost": terms.travel_margin and not speed}
    return {
        name: _true(attribute, terms) if margins.get(name) else attribute
        for name, attribute in spoken.items()
    }


def _true(attribute: Attribute, terms: Terms) -> Attribute:
    declared = {field.name: getattr(attribute, field.name) for field in fields(Attribute)}
    return TrueAttribute(**declared, planned=attribute, terms=terms)


@lru_cache(maxsize=32)
def _spoken(holder: Any, units: Units, speed: float | None) -> dict[str, Attribute]:
    """`speed` is in kilometres an hour, and turns a cost per minute into one per kilometre."""
    load = capitalised(units.load)
    words = {
        "Load": load or "Quantity",
        "Rate": f"{load or 'Units'} per hour" if units.clock else "Rate",
        "money": f" ({units.money})" if units.money else "",
        "minute": "minute" if units.clock else "time unit",
        "driven": "km" if speed else "hour driven" if units.clock else "time unit driven",
    }
    scales: dict[str, Number] = {}
    if units.clock:
        scales |= dict.fromkeys(_RATES, HOUR)
        scales |= dict.fromkeys(_TRAVEL_COSTS, exact(HOUR / speed) if speed else HOUR)

    def spoken(attribute: Attribute) -> Attribute:
        key = f"{attribute.holder}.{attribute.name}"
        label, help = _WORDS.get(key, (attribute.label, attribute.help))
        minutes = " (min)" if units.clock and attribute.unit is Unit.DURATION else ""
        declared = {field.name: getattr(attribute, field.name) for field in fields(attribute)}
        declared.update(label=label.format(**words) + minutes, help=help)
        return SpokenAttribute(
            **declared,
            by_clock=units.clock and attribute.unit is Unit.MOMENT,
            scale=scales.get(key, 1),
        )

    return {name: spoken(attribute) for name, attribute in attributes_of(holder).items()}


def _clock_entry(minutes: Number) -> str:
    """A time that can be typed again: a quarter past one on the next day is 25:15."""
    days, rest = divmod(round(minutes * 60), clock.DAY * 60)
    hours, colon, others = clock.show(exact(Decimal(rest) / 60)).partition(":")
    return f"{int(hours) + 24 * days:02}{colon}{others}"
