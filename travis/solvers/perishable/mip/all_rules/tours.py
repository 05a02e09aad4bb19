"""Who is served, by which kind of vehicle, in which tours, and what that costs."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from travis.problems.perishable.plan import Tour
from travis.solvers.mip.lp import Expression, Model, Values, Variable, total
from travis.solvers.perishable.mip.all_rules.graph import Graph, Kind
from travis.solvers.perishable.mip.big_m import at_most_if
from travis.solvers.perishable.mip.network import Arc
from travis.solvers.perishable.mip.routing import successors, tours_of
from travis.solvers.perishable.mip.time_axis import unit_for


class Fleet:
    """The variables of one kind of vehicle: its legs Y, its turns Z and its first tours D.

    As in `several_tours`, a tour is known by its customers. Names end in a vehicle of the kind.
    """

    def __init__(self, model: Model, graph: Graph, kind: Kind) -> None:
        self.kind = kind
        v = kind.numbers[0]
        self.drives = {(i, j): model.binary(f"Y_{i}_{j}_{v}") for i, j in graph.arcs(kind)}
        self.turns = {(i, j): model.binary(f"Z_{i}_{j}_{v}") for i, j in graph.turns(kind)}
        self.starts = {j: model.binary(f"D_{j}_{v}") for i, j in self.drives if not i}
        into, out_of = _by_end(self.drives)
        before, after = _by_end(self.turns)
        self.serves = {
            i: model.binary(f"K_{i}_{v}") for i in graph.orders if kind in graph.orders[i].kinds
        }
        for i, serves in self.serves.items():
            model.add(total(into[i]) == serves, "enter")
            model.add(total(out_of[i]) == serves, "leave")
            begins = total([self.starts.get(i, 0), *before[i]])
            model.add(begins == self.drives.get((0, i), 0), "tour_begins")
            model.add(total(after[i]) <= self.drives.get((i, 0), 0), "tour_ends")
        self.tours = total(out_of[0])
        self.used = total(self.starts.values())
        model.add(self.used <= len(kind.numbers), "fleet")
        for serves in self.serves.values():
            model.add(serves <= self.used, "used")

    def read(self, values: Values) -> Iterator[Tour]:
        stops = tours_of(self.drives, values)
        following = successors(self.turns, values)
        days = (first for first, begins in self.starts.items() if values.on(begins))
        for first, vehicle in zip(days, self.kind.numbers, strict=False):
            while first in stops:
                tour = Tour(vehicle, stops.pop(first))
                yield tour
                first = following.get(tour.customers[-1], 0)


class Tours:
    """All kinds together. `drives` and `turns` are sums over the kinds."""

    def __init__(self, model: Model, graph: Graph) -> None:
        self.model = model
        self.graph = graph
        self.fleets = [Fleet(model, graph, kind) for kind in graph.kinds]
        self.served = {i: model.binary(f"S_{i}") for i in graph.orders}
        self.drives = _summed([fleet.drives for fleet in self.fleets])
        self.turns = _summed([fleet.turns for fleet in self.fleets])
        self.legs = {(i, j): drives for (i, j), drives in self.drives.items() if i and j}
        for i, served in self.served.items():
            model.add(self.by_kind(i, lambda _: 1) == served, "served")
        for i in graph.instance.required:
            model.add(total([self.served.get(i, 0)]) >= 1, "required")
        for (i, j), drives in self.legs.items():
            for end in (i, j) if i < j and (j, i) in self.legs else ():
                model.add(drives + self.legs[j, i] <= self.served[end], "no_loop")
        self._limit_loads()
        for fleet in self.fleets:
            self._limit_tours(fleet)

    def by_kind(self, i: int, amount: Callable[[Kind], float]) -> Expression:
        """The amount for the kind that serves this customer, or 0 if none does."""
        return total(amount(each.kind) * each.serves[i] for each in self.fleets if i in each.serves)

    def costs(self) -> Expression:
        """Those of travel and of the vehicles used."""
        instance = self.graph.instance
        terms = []
        for fleet in self.fleets:
            numbers, capacity, vehicle = fleet.kind
            fixed = vehicle.cost + (instance.weights.fleet and instance.weights.fleet * capacity)
            terms.append(float(fixed) * fleet.used)
            price = instance.travel_cost(numbers[0])
            terms += [float(price * instance.travel(*arc)) * y for arc, y in fleet.drives.items()]
        return total(terms)

    def _limit_loads(self) -> None:
        """The load grows along a tour, and stays within what the tour's vehicle holds."""
        model = self.model
        sites = self.graph.instance.sites
        everything = sum(sites[i].demand for i in self.served)
        capacities = [min(fleet.kind.capacity, everything) for fleet in self.fleets]
        if min(capacities, default=everything) == everything:
            return
        unit = unit_for(float(max(capacities)))
        largest = float(max(capacities)) / unit
        demand = {i: float(sites[i].demand) / unit for i in self.served}
        load = {i: model.number(f"load_{i}", demand[i], largest) for i in self.served}
        for (i, j), drives in self.legs.items():
            at_most_if(model, drives, load[i] + demand[j], load[j], "load")
        for i in self.served:
            lacks = self.by_kind(i, lambda kind: max(0.0, largest - float(kind.capacity) / unit))
            model.add(load[i] <= largest - lacks, "capacity")
        for fleet in self.fleets:
            if fleet.kind.capacity < everything:
                carried = total(demand[i] * serves for i, serves in fleet.serves.items())
                model.add(carried <= float(fleet.kind.capacity) / unit * fleet.tours, "carried")

    def _limit_tours(self, fleet: Fleet) -> None:
        """Where a kind has several vehicles, count each one's tours along its day."""
        model = self.model
        limit = fleet.kind.vehicle.tours
        if limit is None or limit >= len(fleet.serves):
            return
        model.add(fleet.tours <= limit * fleet.used, "tour_limit")
        if limit == 1 or len(fleet.kind.numbers) == 1:
            return
        v = fleet.kind.numbers[0]
        count = {i: model.number(f"tour_{i}_{v}", 1, limit) for i in fleet.serves}
        for arcs, more in ((fleet.drives, 0), (fleet.turns, 1)):
            for (i, j), used in arcs.items():
                if i and j:
                    at_most_if(model, used, count[i] + more, count[j], "tour_count")


def _by_end(
    arcs: dict[Arc, Variable],
) -> tuple[dict[int, list[Variable]], dict[int, list[Variable]]]:
    """The variables into each site, and out of it."""
    into = defaultdict(list)
    out_of = defaultdict(list)
    for (i, j), variable in arcs.items():
        into[j].append(variable)
        out_of[i].append(variable)
    return into, out_of


def _summed(groups: list[dict[Arc, Variable]]) -> dict[Arc, Expression]:
    arcs = dict.fromkeys(arc for group in groups for arc in group)
    return {arc: total(group[arc] for group in groups if arc in group) for arc in arcs}
