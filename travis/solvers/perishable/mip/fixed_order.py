"""Programme (2.1), and its variant with a production delay δ (section 3.3).

The thesis writes τ and c as sums over all earlier arcs. Here each is the previous one plus a term,
which keeps the matrix sparse; the waiting time w is the slack of that row. An unselected customer
repeats its predecessor's times.
"""

import math
from collections.abc import Callable

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Values, total
from travis.solvers.perishable.mip.network import Network
from travis.solvers.perishable.mip.routing import Routing


def size(network: Network) -> int:
    return len(network.travel) + 11 * len(network.customers)


def build(routing: Routing, shifts: bool) -> Callable[[Values], Plan]:
    model = routing.model
    network = routing.network
    served = routing.served
    routing.single_tour()
    production = sum(customer.production for customer in network.customers.values())
    horizon = network.horizon
    completion = model.number("delta", 0, horizon if shifts else 0)
    delivery = departure = model.number("tau_0", network.opens, horizon)
    for k, customer in network.customers.items():
        made = completion
        before = delivery
        completion = model.number(f"c_{k}", 0, horizon)
        delivery = model.number(f"tau_{k}", network.opens, horizon)
        model.add(completion == made + customer.production * served[k], "production")
        legs = total(network.takes(i, k) * drives for i, drives in routing.into[k].items())
        model.add(delivery >= before + legs, "travel")
        model.add(delivery >= customer.earliest * served[k], "opens")
        model.add(
            delivery <= customer.latest + (horizon - customer.latest) * (1 - served[k]), "closes"
        )
        if network.lifespan < math.inf:
            # Before the first selected order, τ − c is the time from the production start to the
            # departure.
            excess = max(0.0, max(production, network.opens) - network.lifespan)
            model.add(
                delivery - completion <= network.lifespan + excess * (1 - served[k]), "lifespan"
            )
        routing.charge_lateness(k, delivery, horizon)
    model.add(departure >= completion, "departure")
    if network.closes < math.inf:
        home = total(network.takes(i, 0) * drives for i, drives in routing.into[0].items())
        model.add(delivery + home <= network.closes, "plant_closes")
    routing.set_objective()
    return lambda values: Plan((Tour(1, tuple(i for i in served if values.on(served[i]))),))
