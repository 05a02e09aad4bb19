"""Where the Orders chart puts each order: tour by tour, and then the unserved."""

import numpy as np

from travis.gui.adapters.perishable import derived
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.document.state import Shown
from travis.gui.scene import Floats

GAP = 1.5
"""The rows that a tour needs beyond those of its orders: to leave, and to return."""
FEW_UNSERVED = 8
"""The unserved get this many rows, or a third of what the served have if that is more."""
BOTH = (-0.2, 0.2)
"""How far from the middle of a row the ESS and the LSS lie."""


class Rows:
    """Heights grow downwards, by 1 for each served order. Ask through `Shown.derived`."""

    def __init__(self, shown: Shown) -> None:
        stops = shown.derived(Stops)
        self.count = len(stops.sites)
        self.served: Floats = np.arange(self.count) + 1 + GAP * stops.tour  # by stop
        self.plant: Floats = self.served[stops.first] - 1  # by tour: where it leaves
        self.home: Floats = self.served[stops.last] + GAP - 0.6  # by tour: where it returns
        self.foot = float(self.home[-1]) + 0.1 if self.count else 0.0
        self.top = -0.5 - max(0.8, self.foot / 30) if self.count else 0.0
        left_out = np.flatnonzero(stops.stop_of[1:] < 0) + 1
        opens = shown.derived(derived.numbers).opens[left_out]
        self.unserved = left_out[np.argsort(opens, kind="stable")]

    def below(self, count: int) -> tuple[Floats, float]:
        """The heights of so many unserved orders, and the distance between them."""
        room = max(FEW_UNSERVED, self.foot / 3) if self.count else count
        pitch = min(1.0, room / max(count, 1))
        heading = max(1.0, self.foot / 30) if self.count else 0.0
        return self.foot + heading + pitch * (np.arange(count) + 0.5), pitch


def offsets(schedules: int) -> tuple[float, ...]:
    return BOTH if schedules > 1 else (0.0,)
