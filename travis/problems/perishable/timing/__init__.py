"""The timings of a plan: the earliest and the latest start schedule (ESS, LSS), and the freshest.

Once routes and the lines' sequences are chosen, every rule is a difference constraint between two
times. The ESS is the least solution of that system and the LSS the greatest. With one tour they are
ESS(L) and ESS(δ) of Viergutz and Knust's Theorem 5.

A plan that breaks a rule is still timed, as well as it can be, so that the checker can say by how
much.
"""

from functools import cached_property

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Schedule
from travis.problems.perishable.timing import passes, rest
from travis.problems.perishable.timing.binding import Binding, bindings
from travis.problems.perishable.timing.network import Network
from travis.problems.perishable.timing.outline import Outline, Times, legs_of

__all__ = ["TIMINGS", "Binding", "Timing"]

TIMINGS = ("earliest", "latest", "fresh")
BEGUN = Binding("past", None, None, "the day has begun")


class Timing:
    """The timings of one plan. Every served customer must be in exactly one tour and in the
    production order.

    None adds lateness at any stop, or makespan where that is the objective. From its departure on,
    a vehicle waits only for windows. `legs` holds, per tour, service plus travel before each stop
    and before the return. None moves the plan's past, or puts anything else before its now.
    """

    def __init__(self, instance: Instance, model: str, plan: Plan) -> None:
        self.instance = instance
        self.model = model
        self.plan = plan
        past = plan.past
        self._outline = Outline(instance, model, rest.rest_of(plan, past) if past else plan)
        self.legs = self._outline.legs
        if past:
            self.legs = [legs_of(instance, tour.customers) for tour in plan.tours]

    def named(self, timing: str) -> Schedule:
        """The schedule for one of `TIMINGS`."""
        if timing not in TIMINGS:
            raise InputError(f"the timing must be one of {', '.join(TIMINGS)}, not '{timing}'")
        if timing == "fresh":
            return self.freshest
        return self.latest if timing == "latest" else self.earliest

    @cached_property
    def earliest(self) -> Schedule:
        return self._schedule(self._earliest)

    @cached_property
    def latest(self) -> Schedule:
        return self._schedule(self._latest)

    @cached_property
    def freshest(self) -> Schedule:
        """The least total age at delivery, then the least time on the road, then the earliest."""
        if not self._outline.rounds:
            return self.earliest
        return self._schedule(self._network.freshest(self._earliest))

    def near(self, agreed: Schedule) -> Schedule:
        """The timing that keeps the agreed times where it can."""
        return self._schedule(rest.near(self._network, self._earliest, self._latest, agreed))

    @property
    def start_window(self) -> tuple[Number, Number] | None:
        """F: when production may start, on whichever line is first. None for the empty plan."""
        if not self.plan.tours:
            return None
        if self.plan.past and self.plan.past.jobs:
            return (self.plan.past.jobs[0].start,) * 2
        return self._outline.start(self._earliest), self._outline.start(self._latest)

    def starting_at(self, start: Number | float) -> Schedule:
        """The earliest timing whose production starts then, or at the nearer end of F."""
        window = self.start_window
        start = exact(start)
        if window is None or start <= window[0] or window[0] == window[1]:
            return self.earliest
        start = min(start, window[1])
        times = passes.postponed(self._outline, self._earliest, self._limits, start)
        return self._schedule(times)

    @cached_property
    def binding(self) -> tuple[Binding, Binding] | None:
        """What keeps production from starting before F, and after it. None for the empty plan."""
        if not self.plan.tours:
            return None
        past = self.plan.past
        if past and past.jobs:
            return BEGUN, BEGUN
        early, late = bindings(self._network, self._earliest, self._latest)
        return (BEGUN if past and self._outline.start(self._earliest) <= past.now else early), late

    def _schedule(self, times: Times) -> Schedule:
        schedule = self._outline.schedule(times)
        return rest.spliced(self.plan, self.plan.past, schedule) if self.plan.past else schedule

    @cached_property
    def _earliest(self) -> Times:
        return passes.earliest(self._outline)

    @cached_property
    def _limits(self) -> passes.Limits:
        return passes.limits_around(self._outline, self._earliest)

    @cached_property
    def _latest(self) -> Times:
        return passes.latest(self._outline, self._earliest, self._limits)

    @cached_property
    def _network(self) -> Network:
        return Network(self._outline, self._limits)
