"""What several views need of the state on screen. Pass these to `Shown.derived`."""

from typing import NamedTuple

import numpy as np

from travis.gui.document.state import Shown
from travis.gui.scene import Floats
from travis.problems.attributes import attributes_of
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.editing import conform
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.site import Site
from travis.problems.perishable.timing import Timing


class SiteNumbers(NamedTuple):
    """What the charts draw of each site."""

    demand: Floats
    opens: Floats
    closes: Floats


def numbers(shown: Shown) -> SiteNumbers:
    declared = attributes_of(Site)
    columns = (declared[name].column(shown.instance.sites) for name in SiteNumbers._fields)
    return SiteNumbers(*(np.array(column, dtype=float) for column in columns))


def timing(shown: Shown) -> Timing:
    """A damaged plan from a file is timed as the nearest sound one; the checker still names its
    faults.
    """
    plan: Plan = shown.plan or Plan()
    sound = can_be_timed(shown.instance, plan)
    return Timing(shown.instance, shown.model, plan if sound else conform(shown.model, plan))


def tour_numbers(shown: Shown) -> dict[int, int]:
    """Each served customer's tour, counting from 1."""
    return {
        i: number
        for number, tour in enumerate(shown.derived(timing).plan.tours, 1)
        for i in tour.customers
    }
