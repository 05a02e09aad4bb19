"""Programmes (5.1) for `svmtp` and (5.2) for `mvmtp`, without their tour index.

The thesis numbers k tours in advance. That proves nothing unless k is the number of customers, and
then the model is cubic and full of symmetry. Here a tour is known by its customers: Z_i_j says that
the vehicle which ends a tour at i begins its next at j, and D_j_v that a vehicle of kind v begins
its day at j.
"""

from collections import defaultdict
from collections.abc import Callable

from travis.core.numbers import Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Values, Variable, total
from travis.solvers.perishable.mip.network import Arc, Network
from travis.solvers.perishable.mip.routing import Routing, successors
from travis.solvers.perishable.mip.time_axis import unit_for
from travis.solvers.perishable.mip.timetable import Bounded, Timetable

Fleet = dict[Number, list[int]]
"""The vehicles' numbers by their capacity. Those of one capacity are of one kind."""
Turns = dict[Arc, Variable]
"""Z, by the last customer of one tour and the first of the next."""
Starts = dict[int, dict[Number, Variable]]
"""D, by customer and by the capacity of the vehicle."""


def size(instance: Instance, network: Network, free_production: bool) -> int:
    """About how many variables and constraints the programme has."""
    n = len(network.customers)
    arcs = len(network.travel)
    turns = len(network.turns)
    kinds = len(_fleet(instance, network))
    line = 5 * n * n // 2 if free_production else 2 * arcs + turns
    same_vehicle = arcs + turns if kinds > 1 else 0
    return 5 * arcs + 3 * turns + line + same_vehicle + len(network.mutexes) + (16 + kinds) * n


def build(routing: Routing, free_production: bool) -> Callable[[Values], Plan]:
    network = routing.network
    fleet = _fleet(routing.instance, network)
    times = Timetable(routing)
    turns = {(i, j): routing.model.binary(f"Z_{i}_{j}") for i, j in network.turns}
    starts = _starts(routing, fleet)
    _chain_tours(routing, turns, starts)
    _limit_fleet(routing, starts, fleet)
    _limit_loads(times, turns, starts, fleet)
    times.forbid_instant_cycles(turns)
    _order_departures(times, turns)
    if free_production:
        times.produce_in_any_order()
    else:
        _produce_tour_by_tour(times, turns)
    routing.set_objective()

    def read(values: Values) -> Plan:
        tours = _read_tours(routing, turns, starts, fleet, values)
        return Plan(tours, times.production_order(values) if free_production else ())

    return read


def _fleet(instance: Instance, network: Network) -> Fleet:
    fleet: Fleet = defaultdict(list)
    for vehicle, capacity in enumerate(instance.capacities[: len(network.data.vehicles)], 1):
        fleet[capacity].append(vehicle)
    return fleet


def _starts(routing: Routing, fleet: Fleet) -> Starts:
    return {
        j: {
            capacity: routing.model.binary(f"D_{j}_{vehicles[0]}")
            for capacity, vehicles in fleet.items()
            if routing.instance.sites[j].demand <= capacity
        }
        for j in routing.out_of[0]
    }


def _chain_tours(routing: Routing, turns: Turns, starts: Starts) -> None:
    """Every tour is some vehicle's first, or follows exactly one other."""
    before = defaultdict(list)
    after = defaultdict(list)
    for (i, j), turn in turns.items():
        after[i].append(turn)
        before[j].append(turn)
    for j, begins in routing.out_of[0].items():
        routing.model.add(total([*starts[j].values(), *before[j]]) == begins, "tour_begins")
    for i, ends in routing.into[0].items():
        routing.model.add(total(after[i]) <= ends, "tour_ends")


def _limit_fleet(routing: Routing, starts: Starts, fleet: Fleet) -> None:
    """No more vehicles of a kind begin their day than there are, and each is paid for."""
    weight = routing.instance.weights.fleet
    for capacity, vehicles in fleet.items():
        used = total(kinds[capacity] for kinds in starts.values() if capacity in kinds)
        routing.model.add(used <= len(vehicles), "fleet")
        if weight:
            routing.costs.append(float(weight * capacity) * used)


def _limit_loads(times: Timetable, turns: Turns, starts: Starts, fleet: Fleet) -> None:
    """The load grows along a tour, and stays within what the tour's vehicle holds."""
    network = times.network
    everything = sum(map(network.demand, network.customers))
    smallest = min(float(min(fleet)), everything)
    largest = min(float(max(fleet)), everything)
    if smallest == everything:
        return
    unit = unit_for(largest)
    smallest /= unit
    largest /= unit
    demand = {i: network.demand(i) / unit for i in network.customers}
    load = {i: times.bounded(f"load_{i}", demand[i], largest) for i in network.customers}
    for (i, j), drives in times.legs.items():
        times.follow(load[i], demand[j], load[j], drives, "load")
    if smallest == largest:
        return
    holds = {i: times.bounded(f"holds_{i}", smallest, largest) for i in network.customers}
    for i in network.customers:
        times.model.add(load[i].variable <= holds[i].variable, "capacity")
        shortfall = total(
            max(0.0, largest - float(capacity) / unit) * begins
            for capacity, begins in starts.get(i, {}).items()
        )
        times.model.add(holds[i].variable <= largest - shortfall, "vehicle")
    _hand_on_capacity(times, turns, holds)


def _hand_on_capacity(times: Timetable, turns: Turns, holds: dict[int, Bounded]) -> None:
    """A vehicle holds no more at a stop than at the one before, all through its day."""
    for i, j in sorted({*times.legs, *turns}):
        follows = times.legs.get((i, j), 0) + turns.get((i, j), 0)
        times.follow(holds[j], 0, holds[i], follows, "same_vehicle")


def _order_departures(times: Timetable, turns: Turns) -> None:
    """A tour leaves no sooner than any of its orders, nor before its vehicle is back."""
    for (i, j), drives in times.legs.items():
        times.follow(times.departure[j], 0, times.departure[i], drives, "same_tour")
    for (i, j), turn in turns.items():
        way_home = times.network.takes(i, 0)
        times.follow(times.delivery[i], way_home, times.departure[j], turn, "next_tour")


def _produce_tour_by_tour(times: Timetable, turns: Turns) -> None:
    """The line makes a tour's orders as they are delivered, once the tour before has left."""
    times.produce_as_delivered()
    for (i, j), drives in times.legs.items():
        times.follow(times.departure[i], 0, times.departure[j], drives, "same_tour")
    for (i, j), turn in turns.items():
        production = times.network.production(j)
        times.follow(times.departure[i], production, times.completion[j], turn, "next_batch")


def _read_tours(
    routing: Routing, turns: Turns, starts: Starts, fleet: Fleet, values: Values
) -> tuple[Tour, ...]:
    stops = routing.tours(values)
    following = successors(turns, values)
    idle = {capacity: iter(vehicles) for capacity, vehicles in fleet.items()}
    days = (
        (first, next(idle[capacity]))
        for first, kinds in starts.items()
        for capacity, begins in kinds.items()
        if values.on(begins)
    )
    tours = []
    for first, vehicle in days:
        while first in stops:
            tour = Tour(vehicle, stops.pop(first))
            tours.append(tour)
            first = following.get(tour.customers[-1], 0)
    return tuple(tours)
