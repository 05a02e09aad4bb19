"""Clarke and Wright's savings under the loading cost: a rival in Tang, Zhang and Pan, section 4.2.

A saving is the whole change in cost, over both orders of the two routes and both directions of
each. The paper's values are near those of the classic saving, in distance alone, which is an
option.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Literal

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.loading.plan import Plan
from travis.solvers.kit.wording import listed, named, variables
from travis.solvers.loading.setup import QUICK_PLAN, SetUp
from travis.solvers.loading.slices import Iterations, sliced
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, Routes, cost, route_cost
from travis.solvers.routing.savings import Merge, Merger


@dataclass(frozen=True)
class Options(base.Options):
    saving: Literal["cost", "distance"] = option(
        "cost",
        "Merge by the saving in cost, or in distance, which gives values near the paper's.",
    )
    quick_plan: bool = option(True, QUICK_PLAN)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """An iteration is a merge."""
    setup = SetUp(task, options.quick_plan, "savings")
    network = yield from setup.begin()
    if network is not None:
        method = _Savings(setup, network, by_distance=options.saving == "distance")
        yield from setup.prepare("Price every pair of customers", method.merger.rank)
        yield from sliced(method.iterations(), control)


class _Savings:
    """The merges, and the steps that describe them."""

    def __init__(self, setup: SetUp, network: Network, by_distance: bool) -> None:
        self.setup = setup
        self.incumbent = setup.incumbent
        self.network = network
        self.by_distance = by_distance
        merged_on = network.by_distance() if by_distance else network
        self.merger = Merger(merged_on, setup.instance.customers)

    def iterations(self) -> Iterations:
        for iteration in count(1):
            merge = self.merger.merge()
            yield partial(self._step, iteration, merge)
            if merge is None:
                return

    def _step(self, iteration: int, merge: Merge | None) -> Step:
        plan = Plan(self._routes())
        value = cost(self.network, plan.routes)
        is_best = self._offer(plan, value)
        step = partial(self.incumbent.step, iteration, current=plan, current_value=value)
        if merge is None:
            reason = "no two routes that fit one vehicle save anything"
            return step(
                "Look for two routes to join", Outcome.REJECTED, reason, at="done", kind="join"
            )
        head = listed(merge.head, "-")
        tail = listed(merge.tail, "-")
        saving = pretty(merge.saving)
        saved = f"a distance of {saving}" if self.by_distance else saving
        row = (head, tail, round(merge.saving, 2), len(plan.routes))
        joined = step(
            f"Join the route through {named(merge.head)} to the route through {named(merge.tail)}",
            Outcome.BEST if is_best else Outcome.ACCEPTED,
            f"it saves {saved}, the most of any join",
            moved=(merge.head[-1], merge.tail[0]),
            state=(Table("Merge", ("first", "then", "saving", "routes left"), (row,)),),
            at="join",
            variables=variables(saving=merge.saving, routes=len(plan.routes)),
            kind="join",
        )
        return self.setup.with_stand_in(joined)

    def _routes(self) -> Routes:
        if not self.by_distance:
            return self.merger.routes
        # The paper's savings heed the order of the visits, which distance alone leaves open.
        cost_of = partial(route_cost, self.network)
        return tuple(min(route, route[::-1], key=cost_of) for route in self.merger.routes)

    def _offer(self, plan: Plan, value: float) -> bool:
        """Keep the plan unless it is worse, and say whether it is a new best."""
        incumbent = self.incumbent
        if self.by_distance:
            # A shorter plan may cost more. The method's result is its last plan, not its cheapest.
            if value < incumbent.impassable:
                incumbent.keep(plan, value)
            return False
        is_best = incumbent.improved_by(value)
        if incumbent.matched_by(value):
            incumbent.keep(plan, value)
        return is_best
