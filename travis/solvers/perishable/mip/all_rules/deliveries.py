"""When each order is complete (c), leaves (d) and is delivered (τ), and the rules of the road.

Each time has a value within its limits whether or not the customer is served. Only at a tour's
first stop must d be the real departure; further on it may be earlier.
"""

from travis.solvers.mip.lp import Expression, Variable, total
from travis.solvers.perishable.mip.all_rules.tours import Fleet, Tours
from travis.solvers.perishable.mip.big_m import at_most_if
from travis.solvers.perishable.mip.instant_cycles import forbid_instant_cycles


class Deliveries:
    def __init__(self, tours: Tours) -> None:
        self.tours = tours
        self.model = tours.model
        self.graph = tours.graph
        self.completion: dict[int, Variable] = {}
        self.ageing: dict[int, Variable] = {}  # when the order starts to age
        self.departure: dict[int, Variable] = {}
        self.delivery: dict[int, Variable] = {}
        for i in self.graph.orders:
            self._add_times(i)
            self._time_order(i)
        self._time_legs()
        for fleet in tours.fleets:
            self._time_shifts(fleet)
        graph = self.graph
        forbid_instant_cycles(self.model, tours.legs, tours.turns, graph.takes, graph.horizon)

    def lateness(self) -> Expression:
        """What late deliveries cost."""
        graph = self.graph
        instance = graph.instance
        terms = []
        for i, order in graph.orders.items():
            site = instance.sites[i]
            weight = float(site.priority * (instance.weights.tardiness or 0)) * graph.unit
            due = graph.moment(site.closes)
            if weight and order.latest > due:
                late = self.model.number(f"late_{i}", 0, order.latest - due)
                served = self.tours.served[i]
                at_most_if(self.model, served, self.delivery[i] - due, late, "lateness")
                terms.append(weight * late)
        return total(terms)

    def _add_times(self, i: int) -> None:
        graph = self.graph
        number = self.model.number
        order = graph.orders[i]
        lifespan = graph.duration(graph.instance.lifespan_of(i))
        first = max(order.first_completion, order.earliest - lifespan)
        last = max(first, order.latest - float(graph.shortest[0, i]))
        if graph.instance.ages_by_batch:
            self.completion[i] = number(f"c_{i}", order.first_completion, last)
            self.ageing[i] = number(f"batch_end_{i}", first, last)
        else:
            self.completion[i] = self.ageing[i] = number(f"c_{i}", first, last)
        self.departure[i] = number(f"d_{i}", first, last)
        self.delivery[i] = number(f"tau_{i}", order.earliest, order.latest)

    def _time_order(self, i: int) -> None:
        """An order is complete, is loaded during a shift, and arrives while it is fresh."""
        graph = self.graph
        model = self.model
        by_kind = self.tours.by_kind
        loads = self.departure[i] - by_kind(i, lambda kind: graph.duration(kind.vehicle.loading))
        model.add(self.ageing[i] <= loads, "complete")
        model.add(by_kind(i, lambda kind: graph.hours(kind)[0]) <= loads, "shift_starts")
        shortest = float(graph.shortest[0, i])
        arrival = self.departure[i] + shortest
        if (0, i) in self.tours.drives:
            arrival += (float(graph.travel[0, i]) - shortest) * self.tours.drives[0, i]
        model.add(arrival <= self.delivery[i], "first_leg")
        lifespan = graph.duration(graph.instance.lifespan_of(i))
        if lifespan < graph.horizon:
            model.add(self.delivery[i] - self.ageing[i] <= lifespan, "lifespan")

    def _time_legs(self) -> None:
        for (i, j), drives in self.tours.legs.items():
            arrival = self.delivery[i] + self.graph.takes(i, j)
            at_most_if(self.model, drives, arrival, self.delivery[j], "travel")
            at_most_if(self.model, drives, self.departure[j], self.departure[i], "same_tour")

    def _time_shifts(self, fleet: Fleet) -> None:
        """A vehicle is back before it is loaded again, and before its shift ends."""
        graph = self.graph
        loading = graph.duration(fleet.kind.vehicle.loading)
        for (i, j), turn in fleet.turns.items():
            loaded = self.delivery[i] + graph.takes(i, 0) + loading
            at_most_if(self.model, turn, loaded, self.departure[j], "next_tour")
        closes = graph.hours(fleet.kind)[1]
        for (i, j), drives in fleet.drives.items():
            if not j and graph.orders[i].latest + graph.takes(i, 0) > closes:
                back = self.delivery[i] + graph.takes(i, 0)
                at_most_if(self.model, drives, back, closes, "shift_ends")
