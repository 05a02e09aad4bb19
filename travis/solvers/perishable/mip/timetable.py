"""The times of the four free-route programmes: each order's completion, departure and delivery.

They are c, d and τ in the thesis. Each has a value within its limits whether or not the customer
is served, so only the rules between two customers need a big-M.
"""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from travis.solvers.mip.lp import Expression, Values, Variable, total
from travis.solvers.perishable.mip.instant_cycles import forbid_instant_cycles
from travis.solvers.perishable.mip.network import Arc
from travis.solvers.perishable.mip.routing import Routing
from travis.solvers.perishable.model.problem_data import EPS


class Bounded(NamedTuple):
    """A variable with its limits."""

    variable: Variable
    low: float
    high: float


class Timetable:
    """The time variables, and the rules that hold whatever the tours and the production order."""

    def __init__(self, routing: Routing) -> None:
        self.routing = routing
        self.model = routing.model
        self.network = routing.network
        self.legs = {(i, j): drives for (i, j), drives in routing.drives.items() if i and j}
        self.completion: dict[int, Bounded] = {}
        self.departure: dict[int, Bounded] = {}
        self.delivery: dict[int, Bounded] = {}
        for i in self.network.customers:
            self._add_times(i)
            self._time_order(i)
            self._return_in_time(i)
            routing.charge_lateness(i, self.delivery[i].variable, self.delivery[i].high)
        for i, j in self.legs:
            self._time_leg(i, j)
        for i, j in self.network.mutexes:
            self.model.add(routing.served[i] + routing.served[j] <= 1, "mutex")

    def bounded(self, name: str, low: float, high: float) -> Bounded:
        high = max(low, high)
        return Bounded(self.model.number(name, low, high), low, high)

    def follow(
        self, first: Bounded, gap: float, second: Bounded, switch: Expression, name: str
    ) -> None:
        """If `switch` is 1, `second` is at least `gap` above `first`."""
        big_m = first.high + gap - second.low
        if big_m > 0:
            self.model.add(first.variable + gap - second.variable <= big_m * (1 - switch), name)

    def forbid_instant_cycles(self, turns: Mapping[Arc, Variable]) -> None:
        network = self.network
        forbid_instant_cycles(self.model, self.legs, turns, network.takes, network.horizon)

    def produce_as_delivered(self) -> None:
        """A tour's orders are made in the order of its stops: (4.5d) and (5.1h)."""
        completion = self.completion
        for (i, j), drives in self.legs.items():
            self.follow(completion[i], self.network.production(j), completion[j], drives, "line")

    def produce_in_any_order(self) -> None:
        """Of two served orders, one is made before the other.

        X_i_j says that i is, though not directly.
        """
        served = self.routing.served
        for i, j in combinations(self.network.customers, 2):
            if self._surely_before(i, j) or self._surely_before(j, i):
                continue
            switches = [self._made_before(i, j), self._made_before(j, i)]
            self.model.add(total(switches) >= total((served[i], served[j])) - 1, "sequence")

    def production_order(self, values: Values) -> tuple[int, ...]:
        """The served orders as they are made."""

        def middle(i: int) -> float:
            """By this, a job that takes no time keeps its side of a neighbour."""
            return values[self.completion[i].variable] - self.network.production(i) / 2

        return tuple(sorted(self.routing.served_in(values), key=middle))

    def _add_times(self, i: int) -> None:
        network = self.network
        limits = network.customers[i]
        first_completion = max(network.production(i), limits.earliest - network.lifespan)
        first_departure = max(first_completion, network.opens)
        last_departure = limits.latest - limits.shortest_trip
        self.completion[i] = self.bounded(f"c_{i}", first_completion, last_departure)
        self.departure[i] = self.bounded(f"d_{i}", first_departure, last_departure)
        self.delivery[i] = self.bounded(f"tau_{i}", limits.earliest, limits.latest)

    def _time_order(self, i: int) -> None:
        """An order is complete, then leaves, and then arrives while it is fresh."""
        network = self.network
        completion = self.completion[i].variable
        departure = self.departure[i].variable
        delivery = self.delivery[i].variable
        self.model.add(completion <= departure, "complete")
        shortest = network.customers[i].shortest_trip
        arrival = departure + shortest
        if 0 in self.routing.into[i]:  # the direct road may be longer than the shortest way
            arrival += (network.travel[0, i] - shortest) * self.routing.into[i][0]
        self.model.add(delivery >= arrival, "first_leg")
        if network.lifespan < math.inf:
            self.model.add(delivery - completion <= network.lifespan, "lifespan")

    def _return_in_time(self, i: int) -> None:
        """From a tour's last stop, the vehicle is home before the plant closes."""
        if 0 not in self.routing.out_of[i]:
            return
        delivery = self.delivery[i]
        excess = delivery.high + self.network.takes(i, 0) - self.network.closes
        if excess > 0:
            is_last = self.routing.out_of[i][0]
            self.model.add(delivery.variable <= delivery.high - excess * is_last, "plant_closes")

    def _time_leg(self, i: int, j: int) -> None:
        """A leg takes its time. The cuts against driving it both ways tighten the relaxation."""
        drives = self.legs[i, j]
        self.follow(self.delivery[i], self.network.takes(i, j), self.delivery[j], drives, "travel")
        if i < j and (j, i) in self.legs:
            for end in (i, j):
                self.model.add(drives + self.legs[j, i] <= self.routing.served[end], "no_loop")

    def _surely_before(self, i: int, j: int) -> bool:
        return self.completion[i].high + self.network.production(j) <= self.completion[j].low

    def _made_before(self, i: int, j: int) -> Expression:
        """X_i_j with its rule, or 0 where the limits leave no room for that order."""
        production = self.network.production(j)
        if self.completion[i].low + production > self.completion[j].high + EPS:
            return 0
        switch = self.model.binary(f"X_{i}_{j}")
        self.follow(self.completion[i], production, self.completion[j], switch, "line")
        return switch
