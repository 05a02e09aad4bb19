"""The planner's part: a plan to start from, and pins."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from travis.core.errors import InputError
from travis.problems.perishable.checker import check, require_known
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.drafts import lay, salvage
from travis.solvers.perishable.ruin_recreate.records import EPS, NO_ROAD, Draft, World
from travis.solvers.protocol import Task


def require_sense(task: Task) -> None:
    """Refuse a start or pins that belong to another instance."""
    if task.start is not None:
        require_known(task.instance, (*task.start.served, *task.start.production))
    for customer in (*task.pins.customers, *_frozen(task)):
        if not 1 <= customer <= task.instance.n:
            raise InputError(
                f"customer {customer} is pinned, but the instance has {task.instance.n} customers"
            )


def valid_start(task: Task) -> tuple[Plan, float] | None:
    """The start and its value, if its decisions can be timed so that they break no rule and meet
    the pins.
    """
    start = task.start
    if (
        start is None
        or not set(task.pins.customers) <= set(start.served)
        or not set(_tours(task)) <= set(start.tours)
    ):
        return None
    plans = [start] if start.schedule is None else [start, replace(start, schedule=None)]
    reports = [(plan, check(task.instance, task.model, plan)) for plan in plans]
    valid = [(plan, float(report.objective)) for plan, report in reports if report.feasible]
    return max(valid, key=lambda pair: pair[1], default=None)


def contradiction(task: Task, world: World) -> str:
    """A proof that the pins cannot be met, in words, where a short one exists."""
    tours = _tours(task)
    frozen = _frozen(task)
    if twice := (
        sorted({i for i in frozen if frozen.count(i) > 1}) if len(set(frozen)) < len(frozen) else []
    ):
        return f"{named(twice)} cannot be served twice, as the pinned tours ask"
    if tours and traits(task.model).single_tour:
        if len(tours) > 1:
            return f"{len(tours)} tours are pinned, but this model has one tour"
        if outside := sorted(task.pins.customers - set(frozen)):
            return f"pinned {named(outside)} cannot be served: the only tour is pinned as it is"
    for vehicle, customers in tours:
        if not 1 <= vehicle <= len(world.vehicles):
            return (
                f"the pinned tour to {named(customers)} uses vehicle {vehicle}, which may not be"
                " used here"
            )
    reasons = [
        f"pinned customer {i} {why}" for i in world.pinned.tolist() if (why := _hopeless(world, i))
    ]
    return "; ".join(reasons[:5]) + (f"; and {len(reasons) - 5} more" if len(reasons) > 5 else "")


def _hopeless(world: World, customer: int) -> str:
    site = world.sites[customer]
    rules = world.rules
    if site.load > world.vehicles["capacity"].max() + EPS:
        return "needs more than a vehicle holds"
    # Whichever way the vehicle comes, it drives one leg out of the plant and one leg into the
    # customer.
    least = 0.0
    if rules.tabulated:
        others = np.delete(np.arange(1, len(world.sites)), customer - 1)
        legs = world.travel[0, others].min(initial=NO_ROAD) + world.travel[others, customer].min(
            initial=NO_ROAD
        )
        direct = world.travel[0, customer]
        least = direct if rules.metric else min(direct, legs)
    if least >= NO_ROAD:
        return "is reached by no road"
    if least > rules.lifespan + 1e-6:
        return "is further from the plant than the lifespan allows"
    if max(rules.opens, site.production) + least > site.closes + 1e-6:
        return "cannot be reached before its window closes"
    return ""


def lay_pinned_tours(task: Task, world: World, draft: Draft) -> Iterator[None]:
    """Put the pinned tours into an empty draft: all that can be driven together."""
    tours = _tours(task)
    start = task.start or Plan()
    rank = {tour: place for place, tour in enumerate(start.tours)}
    tours.sort(key=lambda tour: rank.get(tour, len(rank)))
    frozen = set(_frozen(task))
    sites = task.instance.sites
    orders = [
        tuple(i for i in start.production if i in frozen),
        tuple(
            sorted(frozen, key=lambda i: (sites[i].opens - task.instance.production_times[i], i))
        ),
        tuple(
            sorted(frozen, key=lambda i: (sites[i].closes - task.instance.production_times[i], i))
        ),
    ]
    if tours and not any(lay(world, draft, Plan(tuple(tours), order)) for order in orders):
        yield from salvage(world, draft, tours)


def lay_start(task: Task, world: World, draft: Draft) -> Iterator[None]:
    """Add the start to a draft that holds the pinned tours, leaving out what breaks a rule."""
    pinned = _tours(task)
    seen = set(_frozen(task))
    fleet = len(world.vehicles)
    tours = []
    for tour in task.start.tours:
        if tour in pinned and tour not in tours:
            tours.append(tour)
        elif customers := tuple(i for i in dict.fromkeys(tour.customers) if i not in seen):
            seen.update(customers)
            tours.append(
                Tour(
                    tour.vehicle if 1 <= tour.vehicle <= fleet else (tour.vehicle - 1) % fleet + 1,
                    customers,
                )
            )
    free = [tour for tour in tours if tour not in pinned]
    if not world.rules.trips and free:
        free = [] if pinned else [Tour(1, tuple(i for tour in free for i in tour.customers))]
        tours = pinned or free
    if not (
        set(pinned) <= set(tours) and lay(world, draft, Plan(tuple(tours), task.start.production))
    ):
        yield from salvage(world, draft, free)


def unmet(task: Task, served: Iterable[int], tours_only: bool = False) -> str:
    """Name the pins that a plan does not meet."""
    there = set(served)
    names = [
        f"the pinned tour to {named(tour.customers)}"
        for tour in _tours(task)
        if tour.customers[0] not in there
    ]
    if not tours_only and (missing := sorted(task.pins.customers - there - set(_frozen(task)))):
        names.append(f"pinned {named(missing)}")
    others = (
        " together with the other pins" if there & {*task.pins.customers, *_frozen(task)} else ""
    )
    return f"no plan was found that serves {' and '.join(names)}{others}" if names else ""


def named(customers: Iterable[int]) -> str:
    numbers = list(map(str, customers))
    return f"customer{'s' * (len(numbers) > 1)} {', '.join(numbers)}"


def _tours(task: Task) -> list[Tour]:
    return list(
        dict.fromkeys(
            Tour(vehicle, tuple(customers)) for vehicle, customers in task.pins.tours if customers
        )
    )


def _frozen(task: Task) -> list[int]:
    return [customer for tour in _tours(task) for customer in tour.customers]
