"""A few lines on why customers are not in a plan. The work is bounded, however large the plan."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial

from travis.core.numbers import INF, TOLERANCE, Number
from travis.problems.base import Report, is_better
from travis.problems.perishable import explain
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resources import Vehicle
from travis.problems.speech import Speech

MOST_LINES = 5
"""For those whom no plan can serve, and again for those who do not fit into this one."""

EFFORT = 1500
"""For each customer; see `explain.EFFORT`."""

WORK = 2500
"""Customers whose insertion is tried, times the lines and the customers in the plan.

At least one is tried.
"""

TRIANGLE_RULES = ("ceil", "exact")
"""The distance rules under which no detour is quicker than the direct way."""

Ways = Callable[[int, int], Number]
"""The time from one site to another."""


def reasons(instance: Instance, model: str, plan: Plan, unserved: Sequence[int]) -> list[str]:
    """A line for each of the largest unserved orders, first for those that no plan can serve."""
    largest_first = sorted(
        unserved, key=lambda i: (not instance.is_required(i), -instance.prize_of(i))
    )
    proofs = obstacles(instance, model, largest_first)
    hopeless = list(proofs)
    others = [i for i in largest_first if i not in proofs]
    lines = [_line(instance, i, proofs[i]) for i in hopeless[:MOST_LINES]]
    if len(hopeless) > MOST_LINES:
        lines.append(f"  and {len(hopeless) - MOST_LINES:,} more that no plan can serve")
    affordable = WORK // (instance.line_count * (len(plan.production) + 1))
    tried = others[: max(1, min(MOST_LINES, affordable))]
    if tried:
        before = check(instance, model, plan)
        found = (_insertion(instance, model, plan, i, before, EFFORT) for i in tried)
        lines += map(partial(_line, instance), tried, found)
    if len(others) > len(tried):
        lines.append(
            f"  and {len(others) - len(tried):,} more, which the window's inspector explains"
        )
    return lines


def reason(instance: Instance, model: str, plan: Plan, customer: int) -> str:
    """The same for one customer, sought as thoroughly as the inspector does, so the two agree."""
    if proofs := obstacles(instance, model, [customer]):
        return proofs[customer]
    before = check(instance, model, plan)
    return _insertion(instance, model, plan, customer, before, explain.EFFORT)


def obstacles(
    instance: Instance, model: str, customers: Sequence[int], quickest: Ways | None = None
) -> dict[int, str]:
    """Why no plan serves a customer, however many of these vehicles there are, where that is sure.

    Without the `quickest` ways, times prove something only where no detour is quicker.
    """
    fleet = instance.capacities if traits(model).whole_fleet else instance.capacities[:1]
    room = INF if traits(model).single_tour else max(fleet)
    vehicles = set(instance.vehicles[: len(fleet)]) or {Vehicle()}
    if not instance.travel_times and instance.distance_rule in TRIANGLE_RULES:
        quickest = instance.travel
    found = {i: next(_obstacles(instance, i, room, vehicles, quickest), "") for i in customers}
    return {i: obstacle for i, obstacle in found.items() if obstacle}


def _obstacles(
    instance: Instance,
    customer: int,
    room: Number,
    vehicles: Collection[Vehicle],
    quickest: Ways | None,
) -> Iterator[str]:
    """What rules the customer out whatever else is served.

    `room` is the largest usable capacity.
    """
    speech = Speech.for_messages(instance)
    at = speech.moment
    site = instance.sites[customer]
    if site.demand > room:
        every = room == max(instance.capacities)
        limit = (
            "every capacity; the largest is" if every else f"the capacity of {speech.vehicle(1)},"
        )
        noun = "order" if speech.has_units else "demand"
        yield f"its {noun} of {speech.load(site.demand, 6)} is above {limit} {speech.load(room, 6)}"
    if quickest is None:
        return
    way = quickest(0, customer)
    if INF in (way, quickest(customer, 0)):
        yield "no road leads there and back"
        return
    loading = min(vehicle.loading for vehicle in vehicles)
    if loading + way > (lifespan := instance.lifespan_of(customer)) + TOLERANCE:
        what = "loading and the way there take" if loading else "the way there takes"
        margin = " after the margin" if instance.terms.shelf_margin else ""
        yield (
            f"{what} {speech.duration(loading + way)}, longer than the {speech.lifespan} of"
            f" {speech.duration(lifespan)}{margin}"
        )
    made = _first_completion(instance, customer)
    if made == INF:
        yield "no line can complete its order before that line closes"
        return
    ready = max(instance.sites[0].opens, made)
    arrival = min(max(ready, vehicle.opens) + vehicle.loading for vehicle in vehicles) + way
    if not instance.soft_windows and arrival > site.closes + TOLERANCE:
        yield (
            f"its order cannot arrive before {at(arrival)}, and its window closes at"
            f" {at(site.closes)}"
        )
    back = max(arrival, site.opens) + site.service + quickest(customer, 0)
    if back > instance.closing_time + TOLERANCE:
        yield (
            f"no tour is back before {at(back)}, and {speech.plant()} closes at"
            f" {at(instance.closing_time)}"
        )
    if back > (last := max(vehicle.closes for vehicle in vehicles)) + TOLERANCE:
        yield f"no tour is back before {at(back)}, and the last shift ends at {at(last)}"


def _first_completion(instance: Instance, customer: int) -> Number:
    """Infinite if every line that can make the order closes first."""
    release = instance.sites[customer].release
    first: Number = INF
    for number in range(1, instance.line_count + 1):
        line = instance.line(number)
        end = max(line.opens, release) + instance.making_time(customer, number)
        if end <= line.closes + TOLERANCE:
            first = min(first, end)
    return first


def _insertion(
    instance: Instance, model: str, plan: Plan, customer: int, before: Report, effort: int
) -> str:
    closes = instance.sites[customer].closes
    if plan.past and closes < plan.past.now and not instance.soft_windows:
        return f"its window closed at {Speech.for_messages(instance).moment(closes)}"
    best = explain.insertions(instance, model, plan, customer, effort)[0]
    if not best.fits:
        blockers = "; ".join(
            blocker.text for blocker in explain.blockers(instance, model, best, customer)
        )
        return f"at the best place tried, {blockers}"
    effect = explain.effect(instance, before, best.report)
    gains = is_better(best.report.objective, before.objective, instance.maximises)
    if gains and instance.maximises and instance.units.clock:
        return "it would fit"  # a planner is shown no value
    if gains or instance.is_required(customer):
        return f"it would fit, and {effect}"
    same = best.report.objective == before.objective
    return "serving it would gain nothing" if same else f"serving it would {effect}"


def _line(instance: Instance, customer: int, reason: str) -> str:
    if (speech := Speech.of(instance)).has_units:
        return f"  {speech.order(customer)}: {reason}"
    name = instance.sites[customer].name
    return f"  {customer} ({name}): {reason}" if name else f"  {customer}: {reason}"
