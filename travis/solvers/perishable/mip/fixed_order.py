"""Programme (2.1), and its variant with a production delay δ (section 3.3).

The thesis writes τ and c as sums over all earlier arcs. Here each is the previous one plus a term,
which keeps the matrix sparse; the waiting time w is the slack of that row. An unselected customer
repeats its predecessor's times.
"""

import math
from collections.abc import Callable

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Expression, Values, Variable, total
from travis.solvers.perishable.mip.network import Network
from travis.solvers.perishable.mip.routing import Routing


def size(network: Network) -> int:
    """About how many variables and constraints the programme has."""
    return len(network.travel) + 11 * len(network.customers)


def build(routing: Routing) -> Callable[[Values], Plan]:
    model = routing.model
    network = routing.network
    served = routing.served
    horizon = network.horizon
    routing.single_tour()
    # Before the first selected order, τ − c is the time from the production start to the departure.
    longest_wait = max(sum(map(network.production, network.customers)), network.opens)
    excess_age = max(0.0, longest_wait - network.lifespan)

    completion = model.number("delta", 0, 0 if network.data.starts_at_zero else horizon)
    delivery = departure = model.number("tau_0", network.opens, horizon)
    for k in network.customers:
        completion, delivery = _next_times(routing, k, completion, delivery)
        _keep_window(routing, k, delivery)
        if network.lifespan < math.inf:
            oldest = network.lifespan + excess_age * (1 - served[k])
            model.add(delivery - completion <= oldest, "lifespan")
        routing.charge_lateness(k, delivery, horizon)
    model.add(departure >= completion, "departure")
    if network.closes < math.inf:
        model.add(delivery + _leg_into(routing, 0) <= network.closes, "plant_closes")
    routing.set_objective()
    return lambda values: Plan((Tour(1, routing.served_in(values)),))


def _next_times(
    routing: Routing, k: int, last_completion: Variable, last_delivery: Variable
) -> tuple[Variable, Variable]:
    """The completion c and the delivery τ of order k, from those of the order before it."""
    model = routing.model
    network = routing.network
    completion = model.number(f"c_{k}", 0, network.horizon)
    delivery = model.number(f"tau_{k}", network.opens, network.horizon)
    production = network.production(k) * routing.served[k]
    model.add(completion == last_completion + production, "production")
    model.add(delivery >= last_delivery + _leg_into(routing, k), "travel")
    return completion, delivery


def _keep_window(routing: Routing, k: int, delivery: Variable) -> None:
    limits = routing.network.customers[k]
    served = routing.served[k]
    big_m = routing.network.horizon - limits.latest
    routing.model.add(delivery >= limits.earliest * served, "opens")
    routing.model.add(delivery <= limits.latest + big_m * (1 - served), "closes")


def _leg_into(routing: Routing, j: int) -> Expression:
    """The time of whichever arc enters the site."""
    return total(routing.network.takes(i, j) * drives for i, drives in routing.into[j].items())
