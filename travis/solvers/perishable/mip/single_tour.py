"""Programme (4.5) for `svesp`, and its variant with a production order of its own for `svdsp`."""

import math
from collections.abc import Callable

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Values, total
from travis.solvers.perishable.mip.network import Network
from travis.solvers.perishable.mip.routing import Routing
from travis.solvers.perishable.mip.timetable import Timetable


def size(network: Network, any_order: bool) -> int:
    n = len(network.customers)
    arcs = len(network.travel)
    return 3 * arcs + (5 * n * n // 2 if any_order else arcs) + len(network.mutexes) + 12 * n


def build(routing: Routing, any_order: bool) -> Callable[[Values], Plan]:
    model = routing.model
    network = routing.network
    routing.single_tour()
    times = Timetable(routing)
    times.forbid_instant_cycles({})
    if any_order:
        times.produce_in_any_order()
    else:
        times.produce_as_delivered()
    departure = times.bounded("tau_0", network.opens, network.horizon)
    for i, served in routing.served.items():
        times.follow(times.completion[i], 0, departure, served, "complete")
        times.follow(departure, 0, times.departure[i], served, "departure")

    # These follow from the rules above, but not in the linear relaxation.
    driving = total(network.takes(i, j) * drives for (i, j), drives in routing.drives.items() if j)
    production = total(
        network.customers[i].production * served for i, served in routing.served.items()
    )
    model.add(departure.variable >= production, "all_made")
    model.add(departure.variable + driving <= network.horizon, "horizon")
    if network.lifespan < math.inf:
        model.add(driving <= network.lifespan, "last_fresh")
        longest = max((customer.production for customer in network.customers.values()), default=0)
        first = total(
            (network.customers[j].production - network.travel[0, j]) * drives
            for j, drives in routing.out_of[0].items()
        )
        model.add(production - (longest if any_order else first) <= network.lifespan, "first_fresh")
    routing.set_objective()

    def read(values: Values) -> Plan:
        tours = tuple(Tour(1, stops) for stops in routing.tours(values).values())
        return Plan(tours, times.production_order(values) if any_order else ())

    return read
