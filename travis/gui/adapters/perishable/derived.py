"""What several views need of the state on screen. Pass these to `Shown.derived`."""

from typing import NamedTuple

import numpy as np

from travis.gui.adapters import fields
from travis.gui.document.state import Shown, check_plan
from travis.gui.scene import Floats
from travis.problems.attributes import attributes_of
from travis.problems.base import Report
from travis.problems.perishable.checker import can_be_timed, check, check_schedule, require_known
from travis.problems.perishable.editing import conform
from travis.problems.perishable.instance import Instance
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


def positions(shown: Shown) -> Floats:
    return fields.positions(shown.instance)


def timing(shown: Shown) -> Timing:
    """The plan's times.

    A damaged plan from a file is timed as the nearest sound one; the checker names its faults.
    """
    plan: Plan = shown.plan or Plan()
    sound = can_be_timed(shown.instance, plan)
    return Timing(shown.instance, shown.model, plan if sound else conform(shown.model, plan))


@check_plan.register
def _check(instance: Instance, shown: Shown) -> Report:
    """The views need the earliest times anyway, so the check shares them."""
    require_known(instance, (*shown.plan.served, *shown.plan.production))
    timed = shown.derived(timing)
    if shown.plan.schedule is None and timed.plan is shown.plan:
        return check_schedule(instance, shown.model, timed.earliest, shown.plan.past)
    return check(instance, shown.model, shown.plan)


def tour_numbers(shown: Shown) -> dict[int, int]:
    """Each served customer's tour, counting from 1."""
    return {
        i: number
        for number, tour in enumerate(shown.derived(timing).plan.tours, 1)
        for i in tour.customers
    }
