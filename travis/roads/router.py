"""What an extract and a server both answer."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from travis.core.numbers import Number
from travis.roads.streets import Streets
from travis.roads.watch import UNWATCHED, Watch

Place = tuple[Number | float, Number | float]
"""Latitude, longitude."""
Leg = tuple[Place, Place]

FAR = 250.0
"""Metres from the nearest road beyond which a place is named to the user."""
OUTSIDE = 2_000.0
"""Metres from the nearest road beyond which the map is taken not to cover a place."""


class Access(NamedTuple):
    """How a place joins the roads."""

    gap: float  # metres to the road at which its trips start and end
    outside: bool = False  # the map does not cover it, so its trips mean nothing
    moved: bool = False  # a nearer road leads nowhere


class Trips(NamedTuple):
    """A row per origin. A trip is infinite if there is no road, and NaN if it was not asked for."""

    seconds: np.ndarray
    metres: np.ndarray
    access: list[Access]


class Router(Protocol):
    @property
    def name(self) -> str:
        """What to call it in a message, and in the instance's file."""

    @property
    def streets(self) -> Streets | None:
        """The lines to draw behind a plan, if it has them."""

    def trips(
        self, places: Sequence[Place], chosen: Sequence[int], watch: Watch = UNWATCHED
    ) -> Trips:
        """The fastest trips from and to each of the `chosen` places."""

    def paths(self, legs: Sequence[Leg], watch: Watch = UNWATCHED) -> list[np.ndarray | None]:
        """The course of each leg as rows of latitude and longitude; None if it has no road."""
