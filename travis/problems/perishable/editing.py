"""Changing a plan by hand, and keeping it in step with an edited instance.

The results need not be feasible.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from travis.problems.perishable.instance import Instance, TravelTimes
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.timing import Timing


class Place(NamedTuple):
    """Before stop `position` of tour `tour`, both from 0; or, given a `vehicle`, in a new tour
    before that tour.
    """

    tour: int
    position: int = 0
    vehicle: int | None = None


def conform(model: str, plan: Plan) -> Plan:
    """The nearest plan of the shape that the model asks for, with each order once and no times of
    its own.
    """
    seen: set[int] = set()
    tours = []
    for vehicle, customers in plan.tours:
        fresh = tuple(i for i in dict.fromkeys(customers) if i not in seen)
        tours.append(Tour(vehicle if traits(model).whole_fleet else 1, fresh))
        seen.update(fresh)
    served = tuple(i for tour in tours for i in tour.customers)
    if traits(model).single_tour:
        tours = [Tour(1, tuple(sorted(served)) if traits(model).fixed_order else served)]
    production = tuple(i for i in dict.fromkeys(plan.production + served) if i in seen)
    return Plan(tuple(tours), production if traits(model).free_production else ())


def without(plan: Plan, customers: Collection[int]) -> Plan:
    tours = tuple(
        Tour(vehicle, tuple(i for i in stops if i not in customers))
        for vehicle, stops in plan.tours
    )
    return Plan(tours, tuple(i for i in plan.production if i not in customers))


def locate(plan: Plan, customer: int) -> Place | None:
    for index, tour in enumerate(plan.tours):
        if customer in tour.customers:
            return Place(index, tour.customers.index(customer))
    return None


def placements(
    instance: Instance, model: str, plan: Plan, customer: int, place: Place
) -> Iterator[Plan]:
    """The plan with the customer moved to `place`, once for each sensible moment at which to make
    its order.
    """
    tours = [
        Tour(vehicle, tuple(0 if i == customer else i for i in stops))
        for vehicle, stops in plan.tours
    ]
    if place.vehicle is not None or not tours:
        tours.insert(place.tour, Tour(place.vehicle or 1, (customer,)))
    else:
        vehicle, stops = tours[place.tour]
        tours[place.tour] = Tour(
            vehicle, (*stops[: place.position], customer, *stops[place.position :])
        )
    routed = conform(model, without(Plan(tuple(tours)), {0}))
    if not traits(model).free_production:
        yield routed
        return
    others = tuple(i for i in plan.production if i != customer)
    for slot in _slots(routed, others, customer):
        yield Plan(routed.tours, (*others[:slot], customer, *others[slot:]))
    if len(routed.tours) == 1:
        yield _freshest_order(instance, model, routed)


def _slots(routed: Plan, others: tuple[int, ...], customer: int) -> list[int]:
    """Beside the orders of its neighbours, or at either end of its tour's; for a tour of its own,
    between tours'.
    """
    place = locate(routed, customer) or Place(0)
    rank = {i: k for k, i in enumerate(others)}
    stops = routed.tours[place.tour].customers
    if len(stops) == 1:
        before = [rank[i] + 1 for tour in routed.tours[: place.tour] for i in tour.customers]
        after = [rank[i] for tour in routed.tours[place.tour + 1 :] for i in tour.customers]
        return list(dict.fromkeys((max(before, default=0), min(after, default=len(others)))))
    ranks = [rank[i] for i in stops if i != customer]
    beside = [k + 1 for k in ranks[: place.position][-1:]] + ranks[place.position :][:1]
    return list(dict.fromkeys((*beside, max(ranks) + 1, min(ranks))))


def _freshest_order(instance: Instance, model: str, plan: Plan) -> Plan:
    """With one tour, making orders by delivery time less production time is
    best for the lifespan.
    """
    stops = Timing(replace(instance, lifespan=Instance.lifespan), model, plan).latest.trips[0].stops
    order = sorted(stops, key=lambda stop: stop.time - instance.production_times[stop.customer])
    return Plan(plan.tours, tuple(stop.customer for stop in order))


def produced_at(plan: Plan, customer: int, rank: int, line: int | None = None) -> Plan:
    """The plan with this order made after `rank` others, on its own line unless one is given."""
    others = [i for i in plan.production if i != customer]
    others.insert(max(0, rank), customer)
    lines = (line if line and i == customer else plan.line_of(i) for i in others)
    return Plan(plan.tours, tuple(others), lines=tuple(lines))


def with_tour(plan: Plan, index: int, tour: Tour, to: int | None = None) -> Plan:
    """The plan with one tour replaced, and moved to another index if `to` is given."""
    tours = [*plan.tours[:index], *plan.tours[index + 1 :]]
    tours.insert(index if to is None else to, tour)
    return Plan(tuple(tours), plan.production)


def rearranged(instance: Instance, order: Sequence[int]) -> tuple[Instance, dict[int, int]]:
    """The instance with these customers in this order, and the new number of each old one.

    A repeat is a copy.
    """
    copies: dict[int, list[int]] = {}
    for new, old in enumerate((0, *order)):
        copies.setdefault(old, []).append(new)
    times = TravelTimes(
        {
            (a, b): time
            for (i, j), time in instance.travel_times.items()
            for a in copies.get(i, ())
            for b in copies.get(j, ())
        }
    )
    sites = tuple(instance.sites[old] for old in (0, *order))
    return replace(instance, sites=sites, travel_times=times), {
        old: new[0] for old, new in copies.items()
    }


def renumbered(plan: Plan, numbers: Mapping[int, int]) -> Plan:
    """The plan in new numbers. Customers that have none are dropped."""

    def translate(customers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(numbers[i] for i in customers if i in numbers)

    return Plan(
        tuple(Tour(vehicle, translate(stops)) for vehicle, stops in plan.tours),
        translate(plan.production),
    )
