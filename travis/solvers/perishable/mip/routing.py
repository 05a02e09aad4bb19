"""What all six programmes share: who is served (S), the arcs driven (Y), and the objective."""

from collections.abc import Mapping

from travis.problems.perishable.instance import Instance
from travis.solvers.mip.lp import Expression, Model, Values, Variable, total
from travis.solvers.perishable.mip.network import Arc, Network


class Routing:
    """A served customer is entered and left once.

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
        if weight := self.instance.weights.fleet:
            self.costs.append(float(weight * self.instance.capacities[0]) * tours)

    def charge_lateness(self, i: int, delivery: Variable, latest: float) -> None:
        """Section 3.5.2. `latest` is the upper limit of the delivery time."""
        customer = self.network.customers[i]
        if customer.late_weight and (most := latest - customer.due) > 0:
            late = self.model.number(f"late_{i}", 0, most)
            self.model.add(
                late >= delivery - customer.due - most * (1 - self.served[i]), "lateness"
            )
            self.costs.append(customer.late_weight * late)

    def set_objective(self) -> None:
        network = self.network
        weight = self.network.travel_weight
        demand = total(network.customers[i].demand * served for i, served in self.served.items())
        travel = total(
            weight * network.travel[arc] * drives for arc, drives in self.drives.items() if weight
        )
        self.model.maximise(demand - travel - total(self.costs))

    def tours(self, values: Values) -> dict[int, tuple[int, ...]]:
        """The tours of a solution, by their first customer."""
        following = successors(self.drives, values)
        return {j: path(following, j) for j, drives in self.out_of[0].items() if values.on(drives)}


def successors(arcs: Mapping[Arc, Variable], values: Values) -> dict[int, int]:
    return {i: j for (i, j), used in arcs.items() if i and j and values.on(used)}


def path(following: Mapping[int, int], first: int) -> tuple[int, ...]:
    stops = [first]
    while stops[-1] in following and len(stops) <= len(following):
        stops.append(following[stops[-1]])
    return tuple(stops)
