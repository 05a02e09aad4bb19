"""Changing a plan by hand, and keeping it in step with an edited instance.

The results need not be feasible.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from travis.core.numbers import INF
from travis.problems.geometry.following import ScaledTimes
from travis.problems.perishable.instance import Instance, TravelTimes
from travis.problems.perishable.models import traits
from travis.problems.perishable.past.following import Known, followed, renumbered_past
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.resources import Product
from travis.problems.perishable.timing import Timing
from travis.problems.speech import Speech

NEAR_TURNS = 6
"""How far from its present time an order is tried on another line."""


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
    return plan.rearranged(tours, production if traits(model).free_production else ())


def without(plan: Plan, customers: Collection[int]) -> Plan:
    tours = tuple(
        Tour(vehicle, tuple(i for i in stops if i not in customers))
        for vehicle, stops in plan.tours
    )
    return plan.rearranged(tours, (i for i in plan.production if i not in customers))


def locate(plan: Plan, customer: int) -> Place | None:
    for index, tour in enumerate(plan.tours):
        if customer in tour.customers:
            return Place(index, tour.customers.index(customer))
    return None


def placements(
    instance: Instance, model: str, plan: Plan, customer: int, place: Place
) -> Iterator[Plan]:
    """The plan with the customer moved to `place`, once for each sensible line and moment for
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
    lines = able_lines(instance, customer)
    if not traits(model).free_production:
        yield from (plan.rearranged(routed.tours, (), {customer: line}) for line in lines)
        return
    others = tuple(i for i in _by_start(instance, model, plan) if i != customer)
    slots = _slots(routed, others, customer)
    for line in lines:
        for slot in _on_line(instance, plan, others, customer, line, slots):
            production = (*others[:slot], customer, *others[slot:])
            yield plan.rearranged(routed.tours, production, {customer: line})
    if len(routed.tours) == 1:
        made = plan.rearranged(routed.tours, (), {customer: lines[0]})
        yield _freshest_order(instance, model, made)


def able_lines(instance: Instance, customer: int) -> list[int]:
    """The lines that can make this customer's order. There is at least one."""
    lines = range(1, instance.line_count + 1)
    return [line for line in lines if instance.making_time(customer, line) != INF]


def _by_start(instance: Instance, model: str, plan: Plan) -> tuple[int, ...]:
    """The production order, with the lines' sequences merged by their earliest times."""
    if not plan.lines:
        return plan.production
    jobs = Timing(instance, model, plan).earliest.production
    return tuple(job.customer for job in sorted(jobs, key=attrgetter("start")))


def _on_line(
    instance: Instance,
    plan: Plan,
    others: Sequence[int],
    customer: int,
    line: int,
    slots: list[int],
) -> list[int]:
    """The slots, with those that spare a changeover or a wait, but one per turn on the line."""
    sites = instance.sites
    own = [k for k, i in enumerate(others) if plan.line_of(i) == line]
    slots = list(slots)
    if instance.line(line).changeover:
        alike = [k for k in own if sites[others[k]].product == sites[customer].product]
        nearest = bisect_left(alike, max(slots))
        slots += [k + 1 for k in alike[:nearest][-1:]] + alike[nearest:][:1]
    if release := sites[customer].release:
        slots.append(next((k for k in own if sites[others[k]].release >= release), len(others)))
    turns = dict.fromkeys(bisect_left(own, slot) for slot in slots)
    return [own[turn] if turn < len(own) else len(others) for turn in turns]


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
    lasting = replace(instance, lifespan=INF, products=(Product(),) * len(instance.products))
    stops = Timing(lasting, model, plan).latest.trips[0].stops
    order = sorted(stops, key=lambda stop: stop.time - instance.production_times[stop.customer])
    return plan.rearranged(plan.tours, (stop.customer for stop in order))


def produced_at(plan: Plan, customer: int, rank: int, line: int | None = None) -> Plan:
    """The plan with this order made after `rank` others, on its own line unless one is given."""
    others = [i for i in plan.production if i != customer]
    others.insert(max(0, rank), customer)
    return plan.rearranged(plan.tours, others, {customer: line} if line else {})


def on_line(instance: Instance, model: str, plan: Plan, customer: int, line: int) -> Iterator[Plan]:
    """The plan with this order on that line, once for each sensible turn.

    A batch is made in one piece, so it moves whole.
    """
    stops = next(tour.customers for tour in plan.tours if customer in tour.customers)
    moving = set(stops) if instance.ages_by_batch else {customer}
    lines = dict.fromkeys(moving, line)
    if not traits(model).free_production:
        yield plan.rearranged(plan.tours, (), lines)
        return
    order = _by_start(instance, model, plan)
    moved = [i for i in order if i in moving]
    others = [i for i in order if i not in moving]
    own = [k for k, i in enumerate(others) if plan.line_of(i) == line]
    turn = bisect_left(own, order.index(moved[0]))
    for slot in [*own, len(others)][max(0, turn - NEAR_TURNS) : turn + NEAR_TURNS + 1]:
        yield plan.rearranged(plan.tours, (*others[:slot], *moved, *others[slot:]), lines)


def with_tour(plan: Plan, index: int, tour: Tour, to: int | None = None) -> Plan:
    """The plan with one tour replaced, and moved to another index if `to` is given."""
    tours = [*plan.tours[:index], *plan.tours[index + 1 :]]
    tours.insert(index if to is None else to, tour)
    return plan.rearranged(tours, plan.production)


def rearranged(instance: Instance, order: Sequence[int]) -> tuple[Instance, dict[int, int]]:
    """The instance with these customers in this order, and the new number of each old one.

    A repeat is a copy.
    """
    copies: dict[int, list[int]] = {}
    for new, old in enumerate((0, *order)):
        copies.setdefault(old, []).append(new)
    assert isinstance(instance.travel_times, TravelTimes | ScaledTimes)
    times = instance.travel_times.renumbered(copies)
    sites = tuple(instance.sites[old] for old in (0, *order))
    terms = instance.terms.renumbered(copies)
    numbers = {old: new[0] for old, new in copies.items()}
    return replace(instance, sites=sites, travel_times=times, terms=terms), numbers


def renumbered(plan: Plan, numbers: Mapping[int, int]) -> Plan:
    """The plan in new numbers. Customers that have none are dropped."""

    def translate(customers: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(numbers[i] for i in customers if i in numbers)

    return Plan(
        tuple(Tour(vehicle, translate(stops)) for vehicle, stops in plan.tours),
        translate(plan.production),
        lines=tuple(plan.line_of(i) for i in plan.production if i in numbers) if plan.lines else (),
        past=plan.past and renumbered_past(plan.past, numbers),
    )


def follow(later: Instance, plan: Plan, numbers: Mapping[int, int], known: Known) -> Plan:
    """`renumbered` for a later instance. A past learns what is `known` of those who are gone."""
    present = renumbered(plan, numbers)
    if plan.past is None:
        return present
    return replace(present, past=followed(later, plan.past, numbers, known))


def known_of(earlier: Instance, numbers: Mapping[int, int]) -> Known:
    """What the instance knows of its customers that have no new number."""
    name = Speech.of(earlier).customer
    return {i: (name(i), earlier.sites[i].product) for i in earlier.customers if i not in numbers}
