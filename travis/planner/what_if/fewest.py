"""The fewest vehicles that serve all orders on time.

The day's own vehicles are used if they suffice; otherwise copies of them may join. From a fleet
that serves all, the search goes down a vehicle at a time, until it fails or meets a lower bound.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.core.words import counted
from travis.planner.scenarios import Scenario
from travis.planner.what_if import fleets
from travis.planner.what_if.changes import changed
from travis.planner.what_if.comparison import fingerprint
from travis.planner.what_if.fleet_bound import FleetBound, fleet_bound, quickest_ways
from travis.planner.what_if.fleets import Fleet
from travis.planner.what_if.transfer import transferred
from travis.problems.perishable import aim, unserved
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resource_edits import fleet_of
from travis.problems.perishable.weights import Weights
from travis.solvers.driving.series import Searcher, Stopped, passing
from travis.solvers.protocol import Task

MOST_TRIES = 4
"""Mixed fleets of one size that are searched, of the first `_MOST_LISTED`."""
_MOST_LISTED = 24


class Fewest(NamedTuple):
    fleet: Fleet  # empty if nobody is served
    scenario: Scenario | None  # that fleet with its plan
    bound: FleetBound  # for all orders but the hopeless
    hopeless: dict[int, str]  # the orders that no fleet can serve, each with its proof
    left_out: tuple[int, ...]  # those that no plan found serves, even with vehicles to spare
    stopped: bool = False  # before the search was over

    @property
    def proved(self) -> bool:
        return not self.left_out and len(self.fleet) == self.bound.vehicles


class _Found(NamedTuple):
    """A plan that keeps every window, for the day with this fleet."""

    fleet: Fleet
    task: Task
    plan: Plan


def fewest_vehicles(day: Task, searcher: Searcher) -> Fewest:
    """The day's `start` is the plan on screen. `Stopped` comes only before a fleet is found."""
    if not traits(day.model).whole_fleet:
        raise InputError(f"the model {day.model} has one vehicle; choose a model with a fleet")
    instance: Instance = day.instance
    ways = quickest_ways(instance)
    quickest = None if ways is None else lambda i, j: exact(ways[i, j])
    hopeless = unserved.obstacles(
        _for_serving(day).instance, day.model, instance.customers, quickest
    )
    orders = [i for i in instance.customers if i not in hopeless]
    bound = fleet_bound(instance, orders, ways)
    if not orders:
        return Fewest((), None, bound, hopeless, ())
    search = _Search(day, searcher, orders)
    found = search.enough_vehicles()
    if not found.plan.tours:
        return Fewest((), None, bound, hopeless, tuple(orders))
    least = bound.vehicles if search.serves_enough(found.plan) else 1
    stopped = False
    try:
        for better in search.improvements(found, least):
            found = better
    except Stopped:
        stopped = True
    name = f"With {counted(len(found.fleet), 'vehicle')}"
    changes = fleets.changes_for(instance, found.fleet)
    scenario = Scenario(name, changes, found.plan, fingerprint(day))
    left_out = tuple(sorted(set(orders) - set(found.plan.served)))
    return Fewest(found.fleet, scenario, bound, hopeless, left_out, stopped)


def _for_serving(task: Task) -> Task:
    """Windows are hard, every order is worth serving, and only vehicles cost anything."""
    instance: Instance = task.instance
    sites = tuple(site._replace(required=False) for site in instance.sites)
    fleet = tuple(own._replace(cost=1, travel_cost=None) for own in fleet_of(instance))
    plain = replace(instance, sites=sites, vehicles=fleet, weights=Weights())
    return replace(task, instance=aim.serving_most(plain))


class _Search:
    def __init__(self, day: Task, searcher: Searcher, orders: list[int]) -> None:
        self.day = day
        self.searcher = searcher
        self.own = fleets.own_fleet(day.instance)
        self.pool = self.own
        self.pinned = sorted({tour.vehicle for tour in day.pins.tours})
        self._orders = orders
        self._worth = _for_serving(day).instance.prize_of
        self._target: Number = sum(map(self._worth, orders))

    def served(self, plan: Plan) -> Number:
        return sum(map(self._worth, plan.served))

    def serves_enough(self, plan: Plan | None) -> bool:
        return plan is not None and self.served(plan) >= self._target

    def enough_vehicles(self) -> _Found:
        """Add ever more copies, until all are served or a copy of each kind stands idle."""
        day = self.day
        sound = day.start is not None and can_be_timed(day.instance, day.start)
        best = self._attempt(self.own, _Found(self.own, day, day.start if sound else Plan()))
        kinds = fleets.ablest_kinds(day.instance)
        copies = 1
        while not self.serves_enough(best.plan):
            fleet = fleets.in_order([*self.own, *kinds * copies])
            found = self._attempt(fleet, best)
            gained = self.served(found.plan) > self.served(best.plan)
            if gained:
                best = found
                self.pool = fleet
            used = {tour.vehicle for tour in found.plan.tours}
            idle = {k for number, k in enumerate(fleet, 1) if number not in used}
            if not gained and (idle >= set(kinds) or copies >= len(self._orders)):
                break
            copies = min(2 * copies, len(self._orders))
        return best

    def improvements(self, found: _Found, least: int) -> Iterator[_Found]:
        """Plans that serve as much: with fewer vehicles, with fewer copies, and at less cost."""
        self._target = self.served(found.plan)
        yield (found := self._without_idle(found))
        while len(found.fleet) > least and (better := self._first(self._one_fewer(found), found)):
            yield (found := better)
        while better := self._first(self._one_copy_fewer(found), found):
            yield (found := better)
        plan = self.searcher.solve(replace(found.task, start=found.plan), "Improving the plan").plan
        if self.serves_enough(plan) and self._keeps_windows(found.task, plan):
            yield self._without_idle(found._replace(plan=plan))

    def _first(self, candidates: list[Fleet], found: _Found) -> _Found | None:
        """The first of these fleets with which as much is served."""
        for fleet in candidates:
            tried = self._attempt(fleet, found)
            if self.serves_enough(tried.plan):
                return self._without_idle(tried)
        return None

    def _one_copy_fewer(self, found: _Found) -> list[Fleet]:
        """With the ablest of the day's idle vehicles in the place of a copy."""
        idle = fleets.ablest_first(self.day.instance, set(self.own) - set(found.fleet))
        has_copies = len(set(found.fleet)) < len(found.fleet)
        return [fleets.in_order([*found.fleet[:-1], idle[0]])] if idle and has_copies else []

    def _one_fewer(self, found: _Found) -> list[Fleet]:
        """The most promising first: those that can take over most of the plan as it is."""
        instance = self.day.instance
        listed = fleets.ablest_fleets(instance, self.pool, len(found.fleet) - 1, self.pinned)
        kept = {
            fleet: self.served(transferred(found.plan, found.task, self._task(fleet)))
            for fleet in islice(listed, _MOST_LISTED)
        }
        return sorted(kept, key=lambda fleet: -kept[fleet])[:MOST_TRIES]

    def _task(self, fleet: Fleet) -> Task:
        return changed(self.day, fleets.changes_for(self.day.instance, fleet))

    def _keeps_windows(self, task: Task, plan: Plan) -> bool:
        return any(passing(_for_serving(task), [replace(plan, schedule=None)]))

    def _attempt(self, fleet: Fleet, known: _Found) -> _Found:
        """Serve as much as possible with this fleet."""
        task = self._task(fleet)
        start = transferred(known.plan, known.task, task)
        if self.serves_enough(start) and self._keeps_windows(task, start):
            return _Found(fleet, task, start)
        solution = self.searcher.solve(
            replace(_for_serving(task), start=start),
            f"Trying {counted(len(fleet), 'vehicle')}",
            lambda step: self.serves_enough(step.best),
        )
        if solution.plan is None and fleet == self.own:
            raise InputError(f"no plan meets the pins: {solution.note}")
        return _Found(fleet, task, replace(solution.plan or Plan(), schedule=None))

    def _without_idle(self, found: _Found) -> _Found:
        fleet = fleets.in_order([found.fleet[k - 1] for k in {t.vehicle for t in found.plan.tours}])
        task = self._task(fleet)
        return _Found(fleet, task, transferred(found.plan, found.task, task))
