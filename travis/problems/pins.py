"""Pins: what the planner has decided, and how that limits a proof."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Pins:
    """Customers that must be served, and tours that must stay as they are."""

    customers: frozenset[int] = frozenset()
    tours: tuple[Any, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.customers or self.tours)


NO_PINS = Pins()


def under_pins(claim: str, pins: Pins) -> str:
    """A claim such as 'optimal' or 'bound 120', limited to the plans that meet the pins.

    A search with pins proves nothing about other plans. Text, files and the window all say so here.
    """
    return f"{claim} under the pins" if pins else claim


def unmet(pins: Pins, served: frozenset[int], tours: tuple[Any, ...]) -> Iterator[str]:
    """Each pin that a plan with these customers and tours breaks, in words."""
    for customer in sorted(pins.customers - served):
        yield f"pinned customer {customer} is not served"
    driven = set(tours)
    for vehicle, customers in pins.tours:
        if customers and (vehicle, tuple(customers)) not in driven:
            stops = ", ".join(map(str, customers))
            yield f"vehicle {vehicle} does not drive its pinned tour to {stops}"
