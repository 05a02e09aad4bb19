"""Why a customer is not in a plan: its cheapest insertion, and what blocks that."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from heapq import nsmallest
from itertools import chain, pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

from travis.core.numbers import INF, Number, pretty
from travis.problems.base import Report, Violation
from travis.problems.perishable import aim
from travis.problems.perishable.checker import check_from_now
from travis.problems.perishable.editing import Place, placements
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resources import Line
from travis.problems.perishable.timing import Timing
from travis.problems.speech import PLAIN, Speech

EFFORT = 6000
"""Places tried, times the customers in the plan.

A large plan is tried only where the customer suits it best.
"""


_LEAST_PLACES = 4
_FEW_LINES = 2
"""So many are tried at every place, whatever the effort."""
_DELAYS = frozenset(("window", "plant", "shift"))
"""The rules that a plan breaks by being late."""


class Insertion(NamedTuple):
    plan: Plan
    report: Report
    loss: Number  # the objective, as something to minimise

    @property
    def fits(self) -> bool:
        return not blocking(self.report)

    @property
    def cost(self) -> tuple[bool, Number, Number]:
        """What no edit of a number mends is worst; then the violations' size; then the loss."""
        violations = blocking(self.report)
        hopeless = any(v.rule in ("road", "lines", "batch", "past") for v in violations)
        return hopeless, sum(v.size for v in violations), self.loss


def blocking(report: Report) -> list[Violation]:
    """The violations but for missing required orders, which must be added one at a time."""
    return [violation for violation in report.violations if violation.rule != "required"]


class Blocker(NamedTuple):
    """`rule` is that of a violation, or of what causes it."""

    rule: str
    size: Number
    text: str


def insertions(
    instance: Instance, model: str, plan: Plan, customer: int, effort: int = EFFORT
) -> list[Insertion]:
    """The ways to add an unserved customer to the plan, the cheapest first."""
    affordable = effort // instance.line_count // (len(plan.production) + 1)
    places = _places(instance, model, plan, customer, max(_LEAST_PLACES, affordable))
    ways = (placements(instance, model, plan, customer, place) for place in places)
    if affordable >= _LEAST_PLACES or instance.line_count <= _FEW_LINES or not places:
        return tried(instance, model, chain.from_iterable(ways))
    # The line that suits the likeliest place is taken for the others too.
    first = tried(instance, model, next(ways))
    line = first[0].plan.line_of(customer)
    others = (way for way in chain.from_iterable(ways) if way.line_of(customer) == line)
    return sorted([*first, *tried(instance, model, others)], key=attrgetter("cost"))


def tried(instance: Instance, model: str, plans: Iterable[Plan]) -> list[Insertion]:
    sign = -1 if instance.maximises else 1
    reports = ((plan, check_from_now(instance, model, plan)) for plan in dict.fromkeys(plans))
    found = (Insertion(plan, report, sign * report.objective) for plan, report in reports)
    return sorted(found, key=lambda insertion: insertion.cost)


def _places(instance: Instance, model: str, plan: Plan, customer: int, most: int) -> list[Place]:
    """The places whose time lies nearest to the customer's window, the detour included."""
    if traits(model).fixed_order or (traits(model).single_tour and not plan.tours):
        return [Place(0)]
    site = instance.sites[customer]
    trips = Timing(instance, model, plan).earliest.trips

    def rating(before: int, after: int, early: Number, late: Number) -> Number:
        detour = instance.travel(before, customer) + instance.travel(customer, after)
        return max(0, early - site.closes, site.opens - late) + detour

    rated = []
    for index, trip in enumerate(trips):
        stops = [(0, trip.departure), *trip.stops, (0, INF)]
        for position, ((before, early), (after, late)) in enumerate(pairwise(stops)):
            rated.append((rating(before, after, early, late), Place(index, position)))
    if not traits(model).single_tour:
        gaps = pairwise([0, *(trip.departure for trip in trips), INF])
        best = nsmallest(most, ((rating(0, 0, *gap), index) for index, gap in enumerate(gaps)))
        vehicles = _vehicles(instance, model, plan)
        rated += [
            (cost + _off_shift(instance, vehicle, customer), Place(index, vehicle=vehicle))
            for vehicle in vehicles
            for cost, index in best
        ]
    return [place for _, place in nsmallest(most, rated, key=itemgetter(0))]


def _vehicles(instance: Instance, model: str, plan: Plan) -> list[int]:
    """Those in use, and one idle vehicle of each kind; if possible, only those with a tour left."""
    fleet = instance.capacities if traits(model).whole_fleet else instance.capacities[:1]
    used = Counter(tour.vehicle for tour in plan.tours)
    idle = {
        (capacity, instance.vehicle(vehicle)._replace(name="")): vehicle
        for vehicle, capacity in reversed(list(enumerate(fleet, 1)))
        if vehicle not in used
    }
    vehicles = sorted({vehicle for vehicle in used if vehicle <= len(fleet)} | set(idle.values()))
    return [k for k in vehicles if used[k] != instance.vehicle(k).tours] or vehicles


def _off_shift(instance: Instance, vehicle: int, customer: int) -> Number:
    """How far the customer's window lies from the vehicle's shift."""
    shift = instance.vehicle(vehicle)
    site = instance.sites[customer]
    return max(0, shift.opens - site.closes, site.opens - shift.closes)


def blockers(
    instance: Instance, model: str, insertion: Insertion, customer: int
) -> Iterator[Blocker]:
    """The worst violation of each kind. Lateness is blamed on what would cure it, if anything."""
    worst: dict[str, Violation] = {}
    for violation in sorted(blocking(insertion.report), key=lambda violation: -violation.size):
        worst.setdefault(violation.rule, violation)
    causes = [
        (cause, words, {v.rule for v in check_from_now(relaxed, model, insertion.plan).violations})
        for cause, words, relaxed in (_causes_of_delay(instance) if worst.keys() & _DELAYS else ())
    ]
    speech = Speech.for_messages(instance)
    for rule, violation in worst.items():
        blocker = Blocker(rule, violation.size, would(violation, insertion.plan, customer, speech))
        for cause, words, left in causes:
            if rule in _DELAYS and rule not in left:
                blocker = Blocker(cause, violation.size, f"{words}: {blocker.text}")
                break
        yield blocker


def _causes_of_delay(instance: Instance) -> Iterator[tuple[str, str, Instance]]:
    """Each with its rule, its words, and the instance without it."""
    if instance.has_release_times:
        sites = tuple(site._replace(release=0) for site in instance.sites)
        yield "release", "an order is released too late", replace(instance, sites=sites)
    if any(vehicle.opens for vehicle in instance.vehicles):
        early = tuple(vehicle._replace(opens=0) for vehicle in instance.vehicles)
        yield "shift", "a shift starts too late", replace(instance, vehicles=early)
    if any(line.changeover for line in instance.lines):
        lines = tuple(line._replace(changeover=0) for line in instance.lines)
        yield "changeover", "the changeovers take too long", replace(instance, lines=lines)
    instant = replace(instance, rate=INF, lines=(Line(),) * instance.line_count)
    who = "the lines" if instance.line_count > 1 else "the line"
    yield "line", f"{who} cannot make the orders in time", instant


def would(violation: Violation, plan: Plan, customer: int, speech: Speech = PLAIN) -> str:
    """A violation of a plan that was only tried, in order to serve the customer."""
    size = speech.duration(violation.size)
    other = violation.customer or 0
    who = "it" if other == customer else speech.customer(other)
    order = "it" if other == customer else speech.goods(other)
    vehicle = speech.vehicle(plan.tours[violation.tour - 1].vehicle if violation.tour else 0)
    carrier = vehicle if speech.has_units else "the vehicle"
    line = speech.numbered_line(plan.line_of(other))
    texts = {
        "window": f"{who} would miss its window by {size}",
        "lifespan": f"{order} would outlast its {speech.lifespan} by {size}",
        "capacity": f"{carrier} would be overloaded by {speech.load(violation.size)}",
        "plant": f"the tour would overrun the plant's hours by {size}",
        "shift": f"{vehicle} would overrun its shift by {size}",
        "tour-limit": f"{vehicle} has no tour left",
        "line-hours": f"{order} would overrun the hours of {line} by {size}",
        "batch": "its tour's orders could not be made in one piece",
    }
    return texts.get(violation.rule, violation.message)


def effect(instance: Instance, before: Report, after: Report) -> str:
    """What a change does to the objective, to follow 'would': 'lower the cost by 3'."""
    change = stated(instance, after) - stated(instance, before)
    name = instance.objective
    size = _in_objective(instance, max(change, -change))
    if not change:
        return f"leave the {name} as it is"
    if change < 0:
        return f"lower the {name} by {size}"
    return f"add {size} to the {name}"


def stated(instance: Instance, report: Report) -> Number:
    """The objective as a reader is told it: without prizes that only serve to outweigh the cost."""
    return aim.money(instance, report) if instance.terms.serve_most else report.objective


def stated_text(instance: Instance, report: Report) -> str:
    """'£412.50', or for a makespan '13:05'."""
    if instance.minimises_makespan:
        return Speech.of(instance).moment(report.objective)
    return _in_objective(instance, stated(instance, report))


def _in_objective(instance: Instance, amount: Number) -> str:
    """An amount in the objective's unit. A value has none."""
    speech = Speech.of(instance)
    if instance.minimises_makespan:
        return speech.duration(amount)
    return pretty(amount) if instance.maximises else speech.money(amount)
