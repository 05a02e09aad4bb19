"""The times of the four free-route programmes: completion c, departure d and delivery τ of every
order.

Each has a value within its limits whether or not the customer is served, so only the rules between
two customers need a big-M.
"""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from travis.solvers.mip.lp import Expression, Values, Variable, total
from travis.solvers.perishable.mip.network import Arc
from travis.solvers.perishable.mip.routing import Routing
from travis.solvers.perishable.model.reach import SLACK

_INSTANT = 1e-5
"""Of the horizon. A cycle of legs this short might pass within HiGHS's tolerances, so they get
order variables too.
"""


class Bounded(NamedTuple):
    """A variable with its limits."""

    variable: Variable
    low: float
    high: float


class Timetable:
    def __init__(self, routing: Routing) -> None:
        self.routing = routing
        self.model = routing.model
        self.network = routing.network
        model = self.model
        network = self.network
        self.completion: dict[int, Bounded] = {}
        self.departure: dict[int, Bounded] = {}
        self.delivery: dict[int, Bounded] = {}
        for i, customer in network.customers.items():
            made = max(customer.production, customer.earliest - network.lifespan)
            leaves = customer.latest - customer.near
            self.completion[i] = c = self.bounded(f"c_{i}", made, leaves)
            self.departure[i] = d = self.bounded(f"d_{i}", max(made, network.opens), leaves)
            self.delivery[i] = tau = self.bounded(f"tau_{i}", customer.earliest, customer.latest)
            model.add(c.variable <= d.variable, "complete")
            detour = (
                (network.travel[0, i] - customer.near) * routing.into[i][0]
                if 0 in routing.into[i]
                else 0
            )
            model.add(tau.variable >= d.variable + customer.near + detour, "first_leg")
            if network.lifespan < math.inf:
                model.add(tau.variable - c.variable <= network.lifespan, "lifespan")
            if (
                0 in routing.out_of[i]
                and (excess := tau.high + network.takes(i, 0) - network.closes) > 0
            ):
                model.add(tau.variable <= tau.high - excess * routing.out_of[i][0], "plant_closes")
            routing.charge_lateness(i, tau.variable, tau.high)
        self.legs = {(i, j): drives for (i, j), drives in routing.drives.items() if i and j}
        for (i, j), drives in self.legs.items():
            self.follow(self.delivery[i], network.takes(i, j), self.delivery[j], drives, "travel")
            if i < j and (j, i) in self.legs:
                for end in (i, j):
                    model.add(drives + self.legs[j, i] <= routing.served[end], "no_loop")
        for i, j in network.mutexes:
            model.add(routing.served[i] + routing.served[j] <= 1, "mutex")

    def bounded(self, name: str, low: float, high: float) -> Bounded:
        high = max(low, high)
        return Bounded(self.model.number(name, low, high), low, high)

    def follow(
        self, first: Bounded, gap: float, second: Bounded, switch: Expression, name: str
    ) -> None:
        """If `switch` is 1, `second` is at least `gap` above `first`."""
        if (most := first.high + gap - second.low) > 0:
            self.model.add(first.variable + gap - second.variable <= most * (1 - switch), name)

    def forbid_instant_cycles(self, turns: Mapping[Arc, Variable]) -> None:
        """Times rule out every detached cycle but one through customers at the same position."""
        takes = self.network.takes
        least = _INSTANT * self.network.horizon
        instant = [(arc, drives) for arc, drives in self.legs.items() if takes(*arc) <= least]
        instant += [
            ((i, j), turn) for (i, j), turn in turns.items() if takes(i, 0) + takes(0, j) <= least
        ]
        involved = sorted({end for arc, _ in instant for end in arc})
        order = {i: self.bounded(f"order_{i}", 1, len(involved)) for i in involved}
        for (i, j), used in instant:
            self.follow(order[i], 1, order[j], used, "order")

    def produce_as_delivered(self) -> None:
        """(4.5d) and (5.1h)."""
        for (i, j), drives in self.legs.items():
            self.follow(
                self.completion[i],
                self.network.customers[j].production,
                self.completion[j],
                drives,
                "line",
            )

    def produce_in_any_order(self) -> None:
        """Of two served orders, one is made before the other: X_i_j says that i is, though not
        directly.
        """
        model = self.model
        customers = self.network.customers
        completion = self.completion
        for pair in combinations(customers, 2):
            orders = [
                (completion[i], customers[j].production, completion[j], f"X_{i}_{j}")
                for i, j in (pair, pair[::-1])
            ]
            if any(first.high + gap <= second.low for first, gap, second, _ in orders):
                continue
            switches = []
            for first, gap, second, name in orders:
                if first.low + gap <= second.high + SLACK:
                    switches.append(model.binary(name))
                    self.follow(first, gap, second, switches[-1], "line")
            model.add(
                total(switches) >= total(self.routing.served[i] for i in pair) - 1, "sequence"
            )

    def production_order(self, values: Values) -> tuple[int, ...]:
        """By the middle of each job, so that one which takes no time keeps its side of a neighbour."""
        customers = self.network.customers
        served = (i for i, served in self.routing.served.items() if values.on(served))
        return tuple(
            sorted(
                served,
                key=lambda i: values[self.completion[i].variable] - customers[i].production / 2,
            )
        )
