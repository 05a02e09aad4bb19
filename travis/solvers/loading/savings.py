"""The savings method of Clarke and Wright under the loading cost: a rival in Tang, Zhang and Pan, section 4.2.

A saving is the whole change in cost, over both orders of the two routes and both directions of each.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count

from travis.core import options as base
from travis.core.numbers import pretty
from travis.problems.loading.plan import Plan
from travis.solvers.loading.run import Run, listed
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.network import Network, cost
from travis.solvers.routing.savings import Merge, Merger


@dataclass(frozen=True)
class Options(base.Options):
    """The method has no options."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """An iteration is a merge."""
    run = Run(task, "savings")
    if (network := (yield from run.begin())) is not None:
        merger = Merger(network, run.instance.customers)
        yield from run.prepare("Price every pair of customers", merger.rank)
        yield from run.sliced(_merges(run, network, merger), control)


def _merges(run: Run, network: Network, merger: Merger) -> Iterator[Callable[[], Step]]:
    for iteration in count(1):
        yield partial(_step, run, network, merger, iteration, merge := merger.merge())
        if merge is None:
            return


def _step(run: Run, network: Network, merger: Merger, iteration: int, merge: Merge | None) -> Step:
    plan = Plan(merger.routes)
    value = cost(network, plan.routes)
    best = run.offer(plan, value, ties=True)
    if merge is None:
        reason = "no two routes that fit one vehicle save anything"
        return run.step(iteration, "Look for a merge", Outcome.REJECTED, reason, current=plan, current_value=value)
    head, tail = listed(merge.head, "-"), listed(merge.tail, "-")
    row = (head, tail, round(merge.saving, 2), len(plan.routes))
    return run.step(
        iteration, f"Join {head} and {tail}", Outcome.BEST if best else Outcome.ACCEPTED,
        f"it saves {pretty(merge.saving)}, the most of any merge", moved=(merge.head[-1], merge.tail[0]),
        current=plan, current_value=value, state=(Table("Merge", ("first", "then", "saving", "routes left"), (row,)),),
    )  # fmt: skip
