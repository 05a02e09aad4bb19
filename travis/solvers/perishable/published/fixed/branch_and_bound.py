"""The solver `branch-and-bound`: Armstrong, Gao and Lei's method, with the corrections of Viergutz
and Knust.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from travis.core import options as settings
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.published.fixed import tree_search as search
from travis.solvers.perishable.published.fixed.chain import (
    EPS,
    Chain,
    chain_of,
    listed,
    plan_of,
    prepared,
)
from travis.solvers.perishable.published.fixed.deletion import deletions
from travis.solvers.perishable.published.fixed.gains import Gains, ceiling, gains_of
from travis.solvers.perishable.published.fixed.opening import quick_start
from travis.solvers.protocol import Control, Node, Outcome, Step, Table, Task

_MOST_FOR_DELETION = 200
_SHOWN = 40
_DEEPEST = 100
"""Deeper nodes are not revealed: describing them would take longer than the search."""


@dataclass(frozen=True)
class Options(settings.Options):
    bound: Literal["corrected", "flawed"] = option(
        "corrected",
        "How much more a selection may produce. Armstrong's flawed slack can cut off the optimum,"
        " and proves nothing.",
    )
    heuristic: Literal["deletion", "none"] = option(
        "deletion",
        f"Where the first lower bound comes from. Deletion is skipped above {_MOST_FOR_DELETION}"
        " customers.",
        label="Starting heuristic",
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    first = None if options.heuristic == "none" else quick_start(task)
    chain, gains = yield from prepared(
        task, lambda: (made := chain_of(task), gains_of(made)), first
    )
    flawed = options.bound == "flawed"
    n = task.instance.n
    root = None if flawed else ceiling(chain, gains)
    move = "Start from the empty selection"
    selection = np.zeros(0, np.int64)
    value = 0.0
    if options.heuristic == "deletion" and n <= _MOST_FOR_DELETION:
        move = "Start from the deletion heuristic"
        selection, value = yield from _by_deletion(chain, root)
    elif first is not None:
        move = first.move
        selection = np.array(first.best.served, np.int64)
        value = first.best_value or 0.0
    tree = search.tree_of(chain, selection, value)
    plan = plan_of(selection.tolist())
    yield Step(
        0,
        move,
        Outcome.BEST if value else Outcome.ACCEPTED,
        f"worth {pretty(value)}",
        inserted=plan.served,
        current=plan,
        current_value=value,
        best=plan,
        best_value=value,
        bound=root,
        nodes=(Node((), "nobody", Outcome.ACCEPTED, "the root", 0.0, root),),
    )
    story = _Story(chain, gains, tree, flawed)
    while tree.state[0]["next"] <= n:
        search.branch(chain, gains, tree, flawed, control.budget)
        yield story.step()


def _by_deletion(
    chain: Chain, bound: float | None
) -> Generator[Step, None, tuple[np.ndarray, float]]:
    for count, deletion in enumerate(deletions(chain)):
        if deletion is not None and deletion.value > 0:
            return deletion.selection, deletion.value
        if deletion is None or (count and len(deletion.selection) > 40):
            yield Step(
                0,
                "Run the deletion heuristic",
                Outcome.ACCEPTED,
                best=Plan(),
                best_value=0.0,
                bound=bound,
            )
    return np.zeros(0, np.int64), 0.0


def _path_to(j: int, parents: list[int]) -> tuple[int, ...]:
    path = []
    while j:
        path.append(j)
        j = parents[j]
    return tuple(reversed(path))


class _Story:
    """Reads the kernel's tree as steps."""

    def __init__(self, chain: Chain, gains: Gains, tree: search.Tree, flawed: bool) -> None:
        self._chain = chain
        self._gains = gains
        self._tree = tree
        self._flawed = flawed
        self._best = Plan()

    def step(self) -> Step:
        tree = self._tree
        state = self._tree.state[0]
        last = int(state["last"])
        parents = tree.node["parent"][: last + 1].tolist()
        path = _path_to(last, parents)
        shown = {
            *path[:_DEEPEST],
            *(range(max(1, last - _SHOWN), last) if len(path) <= _DEEPEST else ()),
        }
        nodes = tuple(self._node(_path_to(j, parents)) for j in sorted(shown))
        node = self._node(path)
        if (best := tuple(tree.best[: state["best_count"]].tolist())) != self._best.served:
            self._best = plan_of(best)
        move = f"Append {last} to ({listed(path[:-1])})" if len(path) > 1 else f"Begin with {last}"
        return Step(
            int(state["iteration"]),
            move,
            node.outcome,
            node.reason,
            inserted=(last,),
            current=plan_of(path),
            current_value=node.value,
            best=self._best,
            best_value=float(state["value"]),
            bound=self._bound(),
            state=self._tables(path),
            nodes=nodes,
        )

    def _bound(self) -> float | None:
        """The best that any branch not yet tried allows."""
        if self._flawed:
            return None
        tree = self._tree
        table, cell = self._gains
        state = self._tree.state[0]
        path = tree.path[: state["depth"]]
        following = np.append(
            path + 1, state["next"]
        )  # the next child of the root, and of each node of the path
        columns = np.minimum(
            np.maximum(tree.node["room"][path] + EPS, 0) / cell, table.shape[1] - 1
        ).astype(int)
        below = tree.node["value"][path] + table[following[1:], columns]
        bound = max(ceiling(self._chain, self._gains, following[0]), float(below.max(initial=0)))
        return bound if bound > state["value"] + EPS else float(state["value"])

    def _node(self, path: tuple[int, ...]) -> Node:
        j = path[-1]
        node = self._tree.node[j]
        verdict = node["verdict"]
        bound = float(node["bound"])
        if verdict in (search.TOO_LONG, search.NO_ROAD, search.LATE, search.SPOILT):
            return Node(path, str(j), Outcome.PRUNED, self._why_infeasible(j))
        name = "the flawed bound" if self._flawed else "the bound"
        if verdict == search.BOUNDED:
            outcome = Outcome.PRUNED
            reason = f"{name} {pretty(bound)} does not beat {pretty(node['incumbent'])} (2.6)"
        else:
            outcome = Outcome.ACCEPTED
            reason = (
                f"{self._time(node['room'])} more can be produced, so {name} is {pretty(bound)}"
            )
        if node["improved"]:
            outcome = Outcome.BEST
            reason = (
                f"{name} shows that nothing can be gained below it (2.6)"
                if verdict == search.BOUNDED
                else reason
            )
        if node["wrong"]:
            reason += f"; a wrong cut, for the corrected bound is {pretty(node['true_bound'])}"
        return Node(path, str(j), outcome, reason, float(node["value"]), bound)

    def _why_infeasible(self, j: int) -> str:
        node = self._tree.node[j]
        parent = self._tree.node[node["parent"]]
        takes = self._time(self._chain.site["production"][j])
        if node["verdict"] == search.NO_ROAD:
            return f"there is no road from {node['parent'] or 'the plant'} to {j}"
        if node["verdict"] == search.LATE:
            return f"the vehicle cannot reach {j} before its window closes (2.3)"
        if node["verdict"] == search.SPOILT:
            return f"order {j} would expire before its delivery (3.2)"
        if not self._flawed:
            return (
                f"order {j} takes {takes} to make, but the departure can wait only"
                f" {self._time(parent['room'])} (2.4′)"
            )
        reason = (
            f"order {j} takes {takes} to make, but Armstrong's slack is"
            f" {self._time(parent['room'])} (2.4)"
        )
        if node["wrong"]:
            reason += (
                "; a wrong cut, for the departure can really wait"
                f" {self._time(parent['true_room'])}"
            )
            reason += f", and this branch may hold up to {pretty(node['true_bound'])}"
        return reason

    def _tables(self, path: tuple[int, ...]) -> tuple[Table, ...]:
        tree = self._tree
        flawed = self._flawed
        timed = [
            j for j in path if tree.node[j]["verdict"] in (search.OPEN, search.BEST, search.BOUNDED)
        ][-_SHOWN:]
        rooms = ("room", "true_room") if flawed else ("room",)
        rows: tuple[tuple[int | str, ...], ...] = tuple(
            (
                j,
                pretty(node["value"]),
                *(self._time(node[room]) for room in rooms),
                pretty(node["bound"]),
            )
            for j, node in zip(timed, tree.node[timed], strict=True)
        )
        delays = ("Armstrong's slack", "true delay") if flawed else ("delay",)
        tables = [Table("Search path", ("customer", "value", *delays, "bound"), rows)]
        if flawed:
            count = int(tree.state[0]["wrong_count"])
            cuts = [
                (int(row[0]), tuple(row[1:][row[1:] > 0].tolist())) for row in tree.wrong[:count]
            ]
            title = (
                f"Wrong cuts (the first {len(cuts)} of {count:,})"
                if count > len(cuts)
                else "Wrong cuts"
            )
            listing = tuple((iteration, listed(selection)) for iteration, selection in cuts)
            tables.append(
                Table(title, ("step", "selection"), listing, tuple(plan_of(cut[1]) for cut in cuts))
            )
        return tuple(tables)

    def _time(self, scaled: float) -> str:
        return pretty(scaled / self._chain.unit)
