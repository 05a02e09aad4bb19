"""Programmes (5.1) for `svmtp` and (5.2) for `mvmtp`, without their tour index.

The thesis numbers k tours in advance. That proves nothing unless k is the number of customers, and
then the model is cubic and full of symmetry. Here a tour is known by its customers: Z_i_j says that
the vehicle which ends a tour at i begins its next at j, and D_j_v that a vehicle of kind v begins
its day at j.
"""

from collections import defaultdict
from collections.abc import Callable

from travis.core.numbers import Number
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.lp import Values, Variable, total
from travis.solvers.perishable.mip.network import Arc, Network, unit_for
from travis.solvers.perishable.mip.routing import Routing, successors
from travis.solvers.perishable.mip.timetable import Timetable

Starts = dict[int, dict[Number, Variable]]
"""D, by customer and by the capacity of the vehicle."""


def size(network: Network, fleet: bool, kinds: int) -> int:
    n = len(network.customers)
    arcs = len(network.travel)
    turns = len(network.turns)
    line = 5 * n * n // 2 if fleet else 2 * arcs + turns
    return (
        5 * arcs
        + 3 * turns
        + line
        + (arcs + turns) * (kinds > 1)
        + len(network.mutexes)
        + (16 + kinds) * n
    )


def build(routing: Routing, fleet: bool) -> Callable[[Values], Plan]:
    model = routing.model
    network = routing.network
    instance = routing.instance
    vehicles: dict[Number, list[int]] = defaultdict(list)
    for vehicle, capacity in enumerate(
        instance.capacities if fleet else instance.capacities[:1], 1
    ):
        vehicles[capacity].append(vehicle)
    times = Timetable(routing)
    turns = {(i, j): model.binary(f"Z_{i}_{j}") for i, j in network.turns}
    starts = _chain_tours(routing, turns, vehicles)
    _limit_loads(times, turns, starts, list(vehicles))
    times.forbid_instant_cycles(turns)
    for (i, j), drives in times.legs.items():
        times.follow(times.departure[j], 0, times.departure[i], drives, "same_tour")
    for (i, j), turn in turns.items():
        times.follow(times.delivery[i], network.takes(i, 0), times.departure[j], turn, "next_tour")
    if fleet:
        times.produce_in_any_order()
    else:
        times.produce_as_delivered()
        for (i, j), drives in times.legs.items():
            times.follow(times.departure[i], 0, times.departure[j], drives, "same_tour")
        for (i, j), turn in turns.items():
            times.follow(
                times.departure[i],
                network.customers[j].production,
                times.completion[j],
                turn,
                "next_batch",
            )
    routing.set_objective()

    def read(values: Values) -> Plan:
        stops = routing.tours(values)
        following = successors(turns, values)
        idle = {capacity: iter(numbers) for capacity, numbers in vehicles.items()}
        tours = []
        for first, kinds in starts.items():
            for capacity in (capacity for capacity, begins in kinds.items() if values.on(begins)):
                vehicle = next(idle[capacity])
                j = first
                while j in stops:
                    tours.append(Tour(vehicle, stops.pop(j)))
                    j = following.get(tours[-1].customers[-1], 0)
        return Plan(tuple(tours), times.production_order(values) if fleet else ())

    return read


def _chain_tours(
    routing: Routing, turns: dict[Arc, Variable], vehicles: dict[Number, list[int]]
) -> Starts:
    """Every tour is some vehicle's first, or follows exactly one other."""
    model = routing.model
    instance = routing.instance
    starts: Starts = {
        j: {
            capacity: model.binary(f"D_{j}_{numbers[0]}")
            for capacity, numbers in vehicles.items()
            if instance.sites[j].demand <= capacity
        }
        for j in routing.out_of[0]
    }
    before = defaultdict(list)
    after = defaultdict(list)
    for (i, j), turn in turns.items():
        after[i].append(turn)
        before[j].append(turn)
    for j, begins in routing.out_of[0].items():
        model.add(total([*starts[j].values(), *before[j]]) == begins, "tour_begins")
    for i, ends in routing.into[0].items():
        model.add(total(after[i]) <= ends, "tour_ends")
    for capacity, numbers in vehicles.items():
        used = total(kinds[capacity] for kinds in starts.values() if capacity in kinds)
        model.add(used <= len(numbers), "fleet")
        if instance.weights.fleet:
            routing.costs.append(float(instance.weights.fleet * capacity) * used)
    return starts


def _limit_loads(
    times: Timetable, turns: dict[Arc, Variable], starts: Starts, capacities: list[Number]
) -> None:
    """The load grows along a tour, and the vehicle's capacity is handed on along its whole day."""
    model = times.model
    customers = times.network.customers
    everything = sum(customer.demand for customer in customers.values())
    smallest, largest = (
        min(float(capacity), everything) for capacity in (min(capacities), max(capacities))
    )
    if smallest == everything:
        return
    unit = unit_for(largest)
    smallest = smallest / unit
    largest = largest / unit
    load = {
        i: times.bounded(f"load_{i}", customer.demand / unit, largest)
        for i, customer in customers.items()
    }
    for (i, j), drives in times.legs.items():
        times.follow(load[i], customers[j].demand / unit, load[j], drives, "load")
    if smallest == largest:
        return
    holds = {i: times.bounded(f"holds_{i}", smallest, largest) for i in customers}
    for i in customers:
        model.add(load[i].variable <= holds[i].variable, "capacity")
        lost = total(
            max(0.0, largest - float(capacity) / unit) * begins
            for capacity, begins in starts.get(i, {}).items()
        )
        model.add(holds[i].variable <= largest - lost, "vehicle")
    for i, j in sorted({*times.legs, *turns}):
        times.follow(
            holds[j], 0, holds[i], times.legs.get((i, j), 0) + turns.get((i, j), 0), "same_vehicle"
        )
