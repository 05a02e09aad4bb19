"""The old plan, less what no longer fits: where every replan begins."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from heapq import merge
from itertools import combinations

from travis.core.numbers import INF
from travis.problems.base import Violation
from travis.problems.perishable import editing
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.checker.settling import checked, past_of
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Plan, Tour


def mended(instance: Instance, model: str, start: Plan) -> Plan:
    """The start without the stops that break a rule in the rest of the day."""
    plan = _with_its_past(instance, model, replace(start, schedule=None))
    whole = checked(instance, model, plan)
    if not whole.faults:
        return plan
    kept: frozenset[int] = past_of(plan).loaded
    if instance.ages_by_batch:
        plan, kept = _with_begun_batches(instance, model, plan)
    while faults := checked(instance, model, plan).faults:
        culprits = set(_culprits(plan, faults, kept))
        loose = [i for i in plan.served if i not in kept]
        if not loose:
            break
        plan = editing.without(plan, culprits or {loose[-1]})
    return plan


def _with_its_past(instance: Instance, model: str, plan: Plan) -> Plan:
    """The plan with each order once, and with every tour that has begun as it began."""
    past = past_of(plan)
    if can_be_timed(instance, plan) and set(past.trip_of) <= set(plan.tours):
        return plan
    rest = editing.without(plan, past.loaded)
    return editing.conform(model, plan.rearranged((*past.trip_of, *rest.tours), plan.production))


def _culprits(plan: Plan, faults: Sequence[Violation], kept: frozenset[int]) -> Iterator[int]:
    """One customer for each line and vehicle at fault, since its later faults may follow from it.

    The lines go first, because they hold up the vehicles.
    """
    blamed: set[Hashable] = set()
    for fault in [fault for fault in faults if fault.tour is None] or faults:
        tour = plan.tours[fault.tour - 1] if fault.tour else Tour(0, ())
        suspects = (fault.customer, *reversed(tour.customers))
        culprit = next((i for i in suspects if i and i not in kept and i in plan.served), None)
        if culprit is None:
            continue
        resource = tour.vehicle or -plan.line_of(culprit)
        if resource not in blamed:
            blamed.add(resource)
            yield culprit


def _with_begun_batches(instance: Instance, model: str, plan: Plan) -> tuple[Plan, frozenset[int]]:
    """Find a vehicle for each batch that has begun, or for pieces of it, before anything else.

    Return the plan, and the customers who must stay in it.
    """
    past = past_of(plan)
    waiting = [tour for tour in plan.tours if tour not in past.trip_of]
    batches = [tour for tour in waiting if not past.job_of.keys().isdisjoint(tour.customers)]
    base = editing.without(plan, {i for tour in waiting for i in tour.customers})
    for tour in batches:
        made = [i for i in plan.production if i in tour.customers]
        for piece in _pieces(made, past):
            if set(base.served).isdisjoint(piece):
                base = _carried(instance, model, base, plan, tour, piece) or base

    later = [tour for tour in waiting if tour not in batches]
    due = {i: trip.departure for trip in past.agreed.trips for i, _ in trip.stops}
    tours = list(merge(base.tours, later, key=lambda tour: due.get(tour.customers[0], INF)))
    served = {i for tour in tours for i in tour.customers}
    production = (*base.production, *(i for i in plan.production if i not in base.served))
    whole = plan.rearranged(tours, (i for i in production if i in served))
    return whole, frozenset(base.served)


def _pieces(made: Sequence[int], past: Past) -> list[Sequence[int]]:
    """The runs of a batch that hold a begun order: those with the most first, then the longest."""
    runs = [made[first:end] for first, end in combinations(range(len(made) + 1), 2)]
    counted = [(sum(i in past.job_of for i in run), len(run), run) for run in runs]
    return [run for begun, _, run in sorted(counted, reverse=True) if begun]


def _carried(
    instance: Instance, model: str, base: Plan, old: Plan, tour: Tour, piece: Sequence[int]
) -> Plan | None:
    """`base` with a tour for this piece of the old tour's batch, if some vehicle can drive it."""
    stops = tuple(i for i in tour.customers if i in piece)
    busy = Counter(other.vehicle for other in old.tours if other not in past_of(old).trip_of)
    fleet = range(1, len(instance.capacities) + 1)
    for vehicle in sorted(fleet, key=lambda k: (k != tour.vehicle, busy[k])):
        own = [k for k, other in enumerate(base.tours) if other.vehicle == vehicle]
        before = [k for k in reversed(own) if base.tours[k] not in past_of(old).trip_of]
        for index in (len(base.tours), *before):
            tours = (*base.tours[:index], Tour(vehicle, stops), *base.tours[index:])
            tried = old.rearranged(tours, (*base.production, *piece))
            if not checked(instance, model, tried).faults:
                return tried
    return None
