"""Programme (4.5) for `svesp`, and its variant with a production order of its own for `svdsp`."""

import math
from collections.abc import Callable

from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Values, Variable, total
from travis.solvers.perishable.mip.network import Network
from travis.solvers.perishable.mip.routing import Routing
from travis.solvers.perishable.mip.timetable import Timetable


def size(network: Network, free_production: bool) -> int:
    """About how many variables and constraints the programme has."""
    n = len(network.customers)
    arcs = len(network.travel)
    line = 5 * n * n // 2 if free_production else arcs
    return 3 * arcs + line + len(network.mutexes) + 12 * n


def build(routing: Routing, free_production: bool) -> Callable[[Values], Plan]:
    network = routing.network
    routing.single_tour()
    times = Timetable(routing)
    times.forbid_instant_cycles({})
    if free_production:
        times.produce_in_any_order()
    else:
        times.produce_as_delivered()
    departure = times.bounded("tau_0", network.opens, network.horizon)
    for i, served in routing.served.items():
        times.follow(times.completion[i], 0, departure, served, "complete")
        times.follow(departure, 0, times.departure[i], served, "departure")
    _add_valid_inequalities(routing, departure.variable, free_production)
    routing.set_objective()

    def read(values: Values) -> Plan:
        tours = tuple(Tour(1, stops) for stops in routing.tours(values).values())
        return Plan(tours, times.production_order(values) if free_production else ())

    return read


def _add_valid_inequalities(routing: Routing, departure: Variable, free_production: bool) -> None:
    """Rows that follow from the others, but not in the linear relaxation."""
    model = routing.model
    network = routing.network
    driving = total(network.takes(i, j) * drives for (i, j), drives in routing.drives.items() if j)
    production = total(network.production(i) * served for i, served in routing.served.items())
    model.add(departure >= production, "all_made")
    model.add(departure + driving <= network.horizon, "horizon")
    if network.lifespan == math.inf:
        return
    model.add(driving <= network.lifespan, "last_fresh")
    # The order that is made first ages while all the others are made, and on its way.
    if free_production:
        first_age = production - max(map(network.production, network.customers), default=0)
    else:
        first_age = production - total(
            (network.production(j) - network.travel[0, j]) * drives
            for j, drives in routing.out_of[0].items()
        )
    model.add(first_age <= network.lifespan, "first_fresh")
