"""Pinned customers and tours: proofs that they cannot be met, and words for those that are not."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from travis.core.errors import InputError
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Tour
from travis.solvers.kit.wording import listed
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.ruin_recreate.kernels.problem import NO_ROAD, PLANT, SearchProblem
from travis.solvers.protocol import Task

_MOST_REASONS = 5

PROOF_MARGIN = 1e-6
"""What the checker forgives. A proof must hold beyond it."""


def pinned_tours(task: Task) -> list[Tour]:
    """Each pinned tour that has a stop, once."""
    tours = (Tour(vehicle, tuple(customers)) for vehicle, customers in task.pins.tours if customers)
    return list(dict.fromkeys(tours))


def in_pinned_tours(task: Task) -> list[int]:
    return [customer for tour in pinned_tours(task) for customer in tour.customers]


def require_known_pins(task: Task) -> None:
    """Refuse pins that belong to another instance."""
    for customer in (*task.pins.customers, *in_pinned_tours(task)):
        if not 1 <= customer <= task.instance.n:
            raise InputError(
                f"customer {customer} is pinned, but the instance has {task.instance.n} customers"
            )


def contradiction(task: Task, problem: SearchProblem) -> str:
    """A proof that the pins cannot be met, in words, where a short one exists."""
    if proof := contradiction_in_tours(task, len(problem.data.vehicles)):
        return proof
    reasons = [
        f"pinned customer {customer} {obstacle}"
        for customer in problem.pinned.tolist()
        if (obstacle := _obstacle(problem, customer))
    ]
    return summed_up(reasons)


def summed_up(reasons: list[str]) -> str:
    """The first few reasons as one text."""
    if len(reasons) > _MOST_REASONS:
        reasons = [*reasons[:_MOST_REASONS], f"and {len(reasons) - _MOST_REASONS} more"]
    return "; ".join(reasons)


def contradiction_in_tours(task: Task, fleet_size: int) -> str:
    tours = pinned_tours(task)
    visits = Counter(in_pinned_tours(task))
    if twice := sorted(customer for customer, count in visits.items() if count > 1):
        return f"{_named(twice)} cannot be served twice, as the pinned tours ask"
    if tours and traits(task.model).single_tour:
        if len(tours) > 1:
            return f"{len(tours)} tours are pinned, but this model has one tour"
        if outside := sorted(task.pins.customers - set(visits)):
            return f"pinned {_named(outside)} cannot be served: the only tour is pinned as it is"
    for tour in tours:
        if not 1 <= tour.vehicle <= fleet_size:
            return (
                f"the pinned tour to {_named(tour.customers)} uses vehicle {tour.vehicle},"
                " which may not be used here"
            )
    return ""


def _obstacle(problem: SearchProblem, customer: int) -> str:
    """Why no plan serves the customer, if that is plain to see."""
    data = problem.data
    site = data.sites[customer]
    if site.load > data.vehicles["capacity"].max() + EPS:
        return "needs more than a vehicle holds"
    travel = _least_travel(problem, customer)
    if travel >= NO_ROAD:
        return "is reached by no road"
    if travel > data.lifespan + PROOF_MARGIN:
        return "is further from the plant than the lifespan allows"
    if max(data.sites[PLANT].opens, site.production) + travel > site.closes + PROOF_MARGIN:
        return "cannot be reached before its window closes"
    return ""


def _least_travel(problem: SearchProblem, customer: int) -> float:
    """A lower bound on the travel time from the plant to the customer."""
    if not problem.leg_rule.tabulated:
        return 0.0
    travel = problem.data.travel
    direct = travel[PLANT, customer]
    if problem.switches.metric:
        return direct
    # Whichever other way the vehicle comes, it drives a leg out of the plant and one to here.
    others = np.delete(np.arange(1, len(travel)), customer - 1)
    leg_out = travel[PLANT, others].min(initial=NO_ROAD)
    leg_in = travel[others, customer].min(initial=NO_ROAD)
    return min(direct, leg_out + leg_in)


def unmet(task: Task, served: Iterable[int], tours_only: bool = False) -> str:
    """Name the pins that a plan does not meet."""
    served = set(served)
    in_tours = set(in_pinned_tours(task))
    names = [
        f"the pinned tour to {_named(tour.customers)}"
        for tour in pinned_tours(task)
        if tour.customers[0] not in served
    ]
    if not tours_only and (missing := sorted(task.pins.customers - served - in_tours)):
        names.append(f"pinned {_named(missing)}")
    if not names:
        return ""
    sentence = f"no plan was found that serves {' and '.join(names)}"
    if served & (task.pins.customers | in_tours):
        return f"{sentence} together with the other pins"
    return sentence


def _named(customers: Sequence[int]) -> str:
    noun = "customers" if len(customers) > 1 else "customer"
    return f"{noun} {listed(customers)}"
