"""What all six programmes share: who is served (S), the arcs driven (Y), and the objective."""

from collections.abc import Mapping

from travis.problems.perishable.instance import Instance
from travis.solvers.mip.lp import Expression, Model, Values, Variable, total
from travis.solvers.perishable.mip.network import Arc, Network


class Routing:
    """The variables S and Y: a served customer is entered and left once.

    `into[j]` and `out_of[i]` hold Y by the arc's other end.
    """

    def __init__(self, model: Model, instance: Instance, network: Network) -> None:
        self.model = model
        self.instance = instance
        self.network = network
        self.served = {i: model.binary(f"S_{i}") for i in network.customers}
        self.drives = {(i, j): model.binary(f"Y_{i}_{j}") for i, j in network.travel}
        self.into: dict[int, dict[int, Variable]] = {i: {} for i in (0, *network.customers)}
        self.out_of: dict[int, dict[int, Variable]] = {i: {} for i in self.into}
        for (i, j), drives in self.drives.items():
            self.out_of[i][j] = self.into[j][i] = drives
        for i, served in self.served.items():
            model.add(total(self.into[i].values()) == served, "enter")
            model.add(total(self.out_of[i].values()) == served, "leave")
        self.costs: list[Expression] = []

    def single_tour(self) -> None:
        """At most one tour, on vehicle 1."""
        tours = total(self.out_of[0].values())
        self.model.add(tours <= 1, "one_tour")
        if self.instance.weights.fleet:
            self.costs.append(float(self.network.data.vehicles[0].cost) * tours)

    def charge_lateness(self, i: int, delivery: Variable, latest: float) -> None:
        """Pay for a late delivery (section 3.5.2). `latest` is the upper limit of its time."""
        weight = self.network.late_weight(i)
        due = self.network.due(i)
        big_m = latest - due
        if weight and big_m > 0:
            late = self.model.number(f"late_{i}", 0, big_m)
            self.model.add(late >= delivery - due - big_m * (1 - self.served[i]), "lateness")
            self.costs.append(weight * late)

    def set_objective(self) -> None:
        network = self.network
        weight = network.travel_weight
        demand = total(network.demand(i) * served for i, served in self.served.items())
        travel = total(
            weight * network.travel[arc] * drives for arc, drives in self.drives.items() if weight
        )
        self.model.maximise(demand - travel - total(self.costs))

    def served_in(self, values: Values) -> tuple[int, ...]:
        """The customers of a solution, by rising number."""
        return tuple(i for i, served in self.served.items() if values.on(served))

    def tours(self, values: Values) -> dict[int, tuple[int, ...]]:
        """The tours of a solution, by their first customer."""
        return tours_of(self.drives, values)


def tours_of(drives: Mapping[Arc, Variable], values: Values) -> dict[int, tuple[int, ...]]:
    """The tours along the used arcs, by their first customer."""
    following = successors(drives, values)
    return {j: _path(following, j) for (i, j), used in drives.items() if not i and values.on(used)}


def successors(arcs: Mapping[Arc, Variable], values: Values) -> dict[int, int]:
    """Where the used arcs lead from each customer, without those of the plant."""
    return {i: j for (i, j), used in arcs.items() if i and j and values.on(used)}


def _path(following: Mapping[int, int], first: int) -> tuple[int, ...]:
    stops = [first]
    while stops[-1] in following and len(stops) <= len(following):
        stops.append(following[stops[-1]])
    return tuple(stops)
