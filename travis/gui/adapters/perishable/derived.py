"""What several views need of the state on screen. Pass these to `Shown.derived`."""

import numpy as np

from travis.gui.scene import Floats
from travis.gui.state import Shown
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.editing import conform
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.timing import Timing

DEMAND, OPENS, CLOSES, X, Y, SERVICE = range(6)


def numbers_of(instance: Instance) -> Floats:
    """A row per site, in the columns named above."""
    return np.array(list(zip(*instance.sites, strict=True))[:6], dtype=float).T


def numbers(shown: Shown) -> Floats:
    return numbers_of(shown.instance)


def timing(shown: Shown) -> Timing:
    """A damaged plan from a file is timed as the nearest sound one; the checker still names its faults."""
    plan: Plan = shown.plan or Plan()
    sound = can_be_timed(shown.instance, plan)
    return Timing(shown.instance, shown.model, plan if sound else conform(shown.model, plan))


def tour_numbers(shown: Shown) -> dict[int, int]:
    """Each served customer's tour, counting from 1."""
    return {i: number for number, tour in enumerate(shown.derived(timing).plan.tours, 1) for i in tour.customers}
