"""Planning by hand: serving, rejecting, moving and pinning."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from travis.core.errors import InputError
from travis.gui.adapters.base import Offer
from travis.gui.adapters.perishable import derived, now
from travis.gui.document.state import Shown, State
from travis.problems.perishable import editing, explain
from travis.problems.perishable.editing import Place
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.speech import Speech
from travis.solvers.protocol import Pins

MOST_VEHICLES_OFFERED = 12
MOST_LINES_OFFERED = 12
MOST_SERVED_AT_ONCE = 200


def plan_of(shown: Shown) -> Plan:
    return shown.derived(derived.timing).plan


def with_plan(shown: Shown, plan: Plan) -> State:
    """A tour that is changed by hand is no longer pinned."""
    plan = editing.conform(shown.model, plan)
    now.require_kept(shown, plan)
    pins = shown.state.pins
    driven = set(plan.tours)
    kept = replace(pins, tours=tuple(tour for tour in pins.tours if tour in driven))
    return replace(shown.state.edited(plan=plan), pins=kept)


def not_free(shown: Shown, order: str) -> InputError:
    model = shown.problem.model(shown.model).title
    way = (
        "reorder the customers in the table"
        if traits(shown.model).fixed_order
        else "move the delivery"
    )
    return InputError(
        f"under '{model}' the {order} order is not free: {way}, or choose a freer model"
    )


def placed(shown: Shown, customer: int, place: Place) -> State:
    ways = editing.placements(shown.instance, shown.model, plan_of(shown), customer, place)
    return with_plan(shown, explain.tried(shown.instance, shown.model, ways)[0].plan)


def dropped(shown: Shown, customer: int, leg: tuple[int, int] | None) -> State:
    plan = plan_of(shown)
    if traits(shown.model).fixed_order and customer in plan.served:
        raise not_free(shown, "delivery")
    if leg is not None or traits(shown.model).single_tour:
        return placed(shown, customer, Place(*(leg or (0, 0))))
    rest = editing.without(plan, {customer})
    ways = explain.insertions(shown.instance, shown.model, rest, customer, effort=1500)
    alone = (way.plan for way in ways if len(way.plan.tours) > len(rest.tours))
    own = next(alone, None)
    return (
        with_plan(shown, own) if own else placed(shown, customer, Place(len(plan.tours), vehicle=1))
    )


def serve(shown: Shown, customers: list[int]) -> State:
    plan = plan_of(shown)
    if (
        len(customers) * (len(plan.production) + len(customers)) > MOST_SERVED_AT_ONCE**2 / 8
        and len(customers) > 1
    ):
        raise InputError("that is too many to serve by hand: pin them (P) and run the solver")
    for customer in customers:
        effort = explain.EFFORT // 2 // len(customers)
        plan = explain.insertions(shown.instance, shown.model, plan, customer, effort)[0].plan
    return with_plan(shown, plan)


def reject(shown: Shown, customers: list[int]) -> State:
    state = with_plan(shown, editing.without(plan_of(shown), set(customers)))
    return replace(state, pins=replace(state.pins, customers=state.pins.customers - set(customers)))


def offers(shown: Shown) -> Iterator[Offer]:
    plan = plan_of(shown)
    pins = shown.state.pins
    tours = shown.derived(derived.tour_numbers)
    chosen = sorted(shown.selection - {0})
    if unserved := [i for i in chosen if i not in tours]:
        yield Offer("Serve", partial(serve, shown, unserved), "S")
    if served := [i for i in chosen if i in tours]:
        yield Offer("Reject", partial(reject, shown, served), "R")
    if chosen:
        pinned = pins.customers.issuperset(chosen)
        customers = pins.customers - set(chosen) if pinned else pins.customers | set(chosen)
        yield Offer(
            "Unpin" if pinned else "Pin: must be served",
            partial(_pinned, shown, customers, pins.tours),
            "P",
        )
        yield from holding(shown, chosen)
    loaded = plan.past.loaded if plan.past else frozenset()
    if len(chosen) == 1 and chosen[0] not in loaded and (place := editing.locate(plan, chosen[0])):
        yield from _moves(shown, chosen[0], place)
        yield from _tour_offers(shown, place.tour)
    if pins:
        yield Offer("Remove all pins", partial(_pinned, shown, frozenset(), ()))
    if len(plan.served) > len(loaded):
        yield Offer("Clear the plan", partial(_cleared, shown, loaded))


def _cleared(shown: Shown, loaded: frozenset[int]) -> State:
    plan = plan_of(shown)
    return with_plan(shown, editing.without(plan, set(plan.served) - loaded))


def holding(shown: Shown, customers: list[int]) -> list[Offer]:
    """Only a planner is offered this."""
    if not shown.planning:
        return []
    from travis.gui.adapters.perishable import terms  # not needed to start the window

    return [Offer("Hold back", partial(terms.held_back, shown.state, customers), "B")]


def _pinned(shown: Shown, customers: frozenset[int], tours: tuple[object, ...]) -> State:
    return shown.state.edited(pins=Pins(customers, tours))


def _moves(shown: Shown, customer: int, place: Place) -> Iterator[Offer]:
    plan = plan_of(shown)
    model = shown.model
    stops = plan.tours[place.tour].customers
    line = plan.line_of(customer)
    sequence = plan.sequence(line)
    rank = sequence.index(customer)
    if not traits(model).fixed_order and place.position > 0:
        yield Offer(
            "Deliver earlier",
            partial(placed, shown, customer, Place(place.tour, place.position - 1)),
            ",",
        )
    if not traits(model).fixed_order and place.position < len(stops) - 1:
        yield Offer(
            "Deliver later",
            partial(placed, shown, customer, Place(place.tour, place.position + 2)),
            ".",
        )
    for label, step, key in (
        (("Make earlier", -1, "<"), ("Make later", 1, ">")) if traits(model).free_production else ()
    ):
        if 0 <= rank + step < len(sequence):
            past = plan.production.index(sequence[rank + step])
            yield Offer(label, partial(_produced, shown, customer, past), key)
    what = "its batch" if shown.instance.ages_by_batch else "it"
    for other in editing.able_lines(shown.instance, customer)[:MOST_LINES_OFFERED]:
        if other != line:
            label = f"Make {what} on {Speech.for_messages(shown.instance).numbered_line(other)}"
            yield Offer(label, partial(on_line, shown, customer, other))
    if not traits(model).single_tour and len(stops) > 1:
        yield Offer("Give it a tour of its own", partial(dropped, shown, customer, None))
    if len(plan.tours) > 1:
        yield Offer(
            "Move to the next tour",
            partial(_to_tour, shown, customer, (place.tour + 1) % len(plan.tours)),
            "N",
        )


def _produced(shown: Shown, customer: int, rank: int) -> State:
    now.require_not_begun(shown, customer)
    return with_plan(shown, editing.produced_at(plan_of(shown), customer, rank))


def on_line(shown: Shown, customer: int, line: int) -> State:
    """At the turn that suits the plan best."""
    now.require_not_begun(shown, customer)
    ways = editing.on_line(shown.instance, shown.model, plan_of(shown), customer, line)
    return with_plan(shown, explain.tried(shown.instance, shown.model, ways)[0].plan)


def _to_tour(shown: Shown, customer: int, index: int) -> State:
    """At the position that its window suggests."""
    site = shown.instance.sites[customer]
    stops = shown.derived(derived.timing).earliest.trips[index].stops
    return placed(
        shown,
        customer,
        Place(index, sum(2 * stop.time < site.opens + site.closes for stop in stops)),
    )


def _tour_offers(shown: Shown, index: int) -> Iterator[Offer]:
    plan = plan_of(shown)
    pins = shown.state.pins
    model = shown.model
    tour = plan.tours[index]
    name = f"tour {index + 1}"
    others = tuple(pinned for pinned in pins.tours if pinned != tour)
    label, tours = (
        (f"Unpin {name}", others)
        if tour in pins.tours
        else (f"Pin {name} as it is", (*others, tour))
    )
    yield Offer(label, partial(_pinned, shown, pins.customers, tours), "T")

    def changed(label: str, to: int | None = None, **changes: object) -> Offer:
        new = tour._replace(**changes)  # type: ignore[arg-type]
        return Offer(label, lambda: with_plan(shown, editing.with_tour(plan, index, new, to)))

    if not traits(model).fixed_order and len(tour.customers) > 1:
        yield changed(f"Reverse {name}", customers=tour.customers[::-1])
    if earlier := [k for k in range(index) if plan.tours[k].vehicle == tour.vehicle]:
        yield changed(f"Drive {name} before tour {earlier[-1] + 1}", earlier[-1])
    for vehicle in range(1, min(len(shown.instance.capacities), MOST_VEHICLES_OFFERED) + 1):
        if traits(model).whole_fleet and vehicle != tour.vehicle:
            driver = Speech.for_messages(shown.instance).vehicle(vehicle)
            yield changed(f"Give {name} to {driver}", vehicle=vehicle)
