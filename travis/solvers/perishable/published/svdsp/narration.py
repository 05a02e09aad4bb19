"""An attempt to insert a customer, as a step or as a part of one."""

import math
from typing import Any

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.kit.parts import MOST_PLACES, Parts
from travis.solvers.kit.wording import between, dearer, variables
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.published.explanations import judged, nearest_gaps, with_customer
from travis.solvers.perishable.published.svdsp import attempts
from travis.solvers.perishable.published.svdsp.sequences import Sequences, route_of
from travis.solvers.protocol import Outcome, Place, Table, Task

_LINES = {
    attempts.INSERTED: "insert",
    attempts.REPAIRED: "repair",
    attempts.TOO_LATE: "late",
    attempts.EXPIRED: "expired",
    attempts.NO_GAIN: "loss",
}


class Attempt:
    """The attempt that the pair has just been through, in words."""

    def __init__(self, data: ProblemData, pair: Sequences, customer: int, result: int) -> None:
        self._data = data
        self._pair = pair
        self._result = result
        self._gap = -1 if result == attempts.TOO_LATE else int(pair.totals.gap)
        self.taken = result in (attempts.INSERTED, attempts.REPAIRED)
        route = route_of(pair)
        self._route = route[: self._gap] + route[self._gap + 1 :] if self.taken else route
        self._stops = (0, *self._route, 0)
        self._costs = pair.stops["cost"][: len(self._route) + 1] / data.time_scale
        self.customer = customer
        self.at = _LINES[result]
        self.outcome = Outcome.ACCEPTED if self.taken else Outcome.REJECTED

    @property
    def move(self) -> str:
        words = self._insertion
        if self._result == attempts.REPAIRED:
            words += ", and move the orders that would expire to the end of production"
        return words

    @property
    def refusal(self) -> str:
        """Empty if the customer was taken."""
        totals = self._pair.totals
        if self._result == attempts.TOO_LATE:
            return "no position keeps every time window"
        if self._result == attempts.NO_GAIN:
            return "its detour costs more than it brings"
        if self._result == attempts.EXPIRED:
            excess = pretty(float(totals.excess_age) / self._data.time_scale)
            return (
                f"even with the stale orders made last, order {totals.stalest} would arrive"
                f" {excess} after it expires"
            )
        return ""

    def details(self, detailed: bool = True) -> dict[str, Any]:
        """The fields of its step, but for its words. Only a `detailed` one has places and a try."""
        used = {"customer": self.customer, "demand": self._data.sites[self.customer].value}
        if self._gap >= 0:
            used["cost"] = self._costs[self._gap]
        fields: dict[str, Any] = {"inserted": (self.customer,), "variables": variables(**used)}
        if detailed:
            fields["places"] = self._passed_over()
            fields["tried"] = None if self.taken else self._unrepaired(self._production)
        return fields

    def _unrepaired(self, production: tuple[int, ...]) -> Plan:
        """The plan with the customer made last, in the chosen gap or else in the nearest."""
        gap = self._gap
        if gap < 0:
            _, gap = nearest_gaps(self._data, self._stops, self.customer)[0]
        tour = Tour(1, with_customer(self._route, self.customer, gap))
        return Plan((tour,), (*production, self.customer))

    def tell(self, parts: Parts) -> None:
        """Add it to the parts of a longer iteration."""
        if self.taken or not parts.pools("fill", self.customer):
            parts.add(
                self.at,
                self.move,
                self.refusal,
                None if self.taken else self.outcome,
                **self.details(),
            )

    def tell_unrepaired(self, task: Task, production: tuple[int, ...], parts: Parts) -> None:
        """Add the insertion that called for a repair. `production` is the order before it."""
        plan = self._unrepaired(production)
        value, fault = judged(task, plan)
        details = self.details()
        details.update(current=plan, current_value=value, tried=None)
        parts.add(
            "insert", f"{self._insertion}, and make its order last", f"now {fault}", **details
        )

    @property
    def _insertion(self) -> str:
        words = f"Insert customer {self.customer}"
        if self._gap < 0:
            return words
        return f"{words} {between(self._stops[self._gap], self._stops[self._gap + 1])}"

    @property
    def _production(self) -> tuple[int, ...]:
        return tuple(self._pair.production[: self._pair.totals.count].tolist())

    def _passed_over(self) -> tuple[Place, ...]:
        """The next cheapest gaps, and then the nearest of those that failed the test."""
        costs = self._costs.tolist()
        cheapest = sorted((cost, gap) for gap, cost in enumerate(costs) if gap != self._gap)
        places = [
            Place(
                self.customer,
                self._stops[gap],
                self._stops[gap + 1],
                cost,
                dearer(cost, costs[self._gap]),
            )
            for cost, gap in cheapest[:MOST_PLACES]
            if cost < math.inf
        ]
        fault = "it would make a delivery late"
        if self._gap >= 0:
            fault += " or an order expire"
        places += [
            Place(self.customer, self._stops[gap], self._stops[gap + 1], None, fault)
            for _, gap in nearest_gaps(self._data, self._stops, self.customer)
            if costs[gap] == math.inf
        ]
        return tuple(places[:MOST_PLACES])


def sequences_table(pair: Sequences) -> Table:
    route = route_of(pair)
    rows = zip(range(1, len(route) + 1), pair.production.tolist(), route, strict=False)
    return Table("Sequences", ("place", "order produced", "customer visited"), tuple(rows))
