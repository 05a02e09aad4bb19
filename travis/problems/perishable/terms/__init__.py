"""The terms on which a planner has the day planned: the aim, safety margins, orders held back.

They only describe. An instance has them worked in already, as prizes, shorter lifespans, longer
travel times and fewer customers, so no checker or solver reads them.
"""

from dataclasses import dataclass
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import LARGEST, Number, exact, plain
from travis.problems.geometry.globe import Point
from travis.problems.perishable.site import Site

MOST_TRAVEL_MARGIN = 500
"""In per cent."""


class Leg(NamedTuple):
    """The given travel times between a held order and another site, before any margin."""

    other: Point
    there: Number
    back: Number


class Held(NamedTuple):
    """An order that is out of the instance until it is released."""

    site: Site
    legs: tuple[Leg, ...] = ()


@dataclass(frozen=True)
class Terms:
    serve_most: bool = False  # the instance sets its own prizes, so that they outweigh any cost
    travel_margin: Number = 0  # per cent, added to every travel time
    shelf_margin: Number = 0  # a duration, taken off every lifespan
    splits: bool = False  # orders that no vehicle holds were split into loads
    held: tuple[Held, ...] = ()

    def __post_init__(self) -> None:
        for name, noun, most in (
            ("travel_margin", "the margin on travel, in per cent,", MOST_TRAVEL_MARGIN),
            ("shelf_margin", "the margin on shelf life", LARGEST),
        ):
            margin = exact(getattr(self, name))
            if not 0 <= margin <= most:
                raise InputError(f"{noun} must be between 0 and {most:,}, not {plain(margin)}")
            object.__setattr__(self, name, margin)

    def true_lifespan(self, planned: Number) -> Number:
        """The shelf life that a lifespan of the instance stands for."""
        return planned + self.shelf_margin


NO_TERMS = Terms()
