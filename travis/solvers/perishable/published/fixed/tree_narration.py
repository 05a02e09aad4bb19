"""The search tree of branch and bound, as steps."""

from types import SimpleNamespace
from typing import cast

import numpy as np

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.wording import listed, variables
from travis.solvers.perishable.model.gains import Gains, ceiling
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.perishable.published.fixed import tree_search
from travis.solvers.perishable.published.fixed.tree_search import BOUNDED, OPEN, Tree, TreeNode
from travis.solvers.protocol import Node, Outcome, Step, Table

_SHOWN = 40
_DEEPEST = 100
"""Deeper nodes are not revealed: describing them would take longer than the search."""

_KINDS = {
    "long": "cut by production time",
    "late": "cut by a window",
    "spoilt": "cut by the lifespan",
    "bound": "cut by the bound",
    "keep": "branch",
    "descend": "branch",
}


class TreeNarrator:
    """Describes the branch that was tried last, and the nodes around it."""

    def __init__(self, data: ProblemData, gains: Gains, tree: Tree, flawed: bool) -> None:
        self._data = data
        self._gains = gains
        self._tree = tree
        self._flawed = flawed
        self._bound_name = "the flawed bound" if flawed else "the bound"
        self._best = Incumbent[Plan](maximises=True)
        # By customer: what was last said of its node, and the record and path that it was said of.
        self._said: dict[int, tuple[object, Node]] = {}
        self._rows: dict[int, tuple[object, tuple[int | str, ...]]] = {}  # likewise

    def step(self) -> Step:
        state = self._tree.state
        if self._best.improved_by(state.best_value):
            self._best.keep(plan_of(self._tree.best[: state.best_count].tolist()), state.best_value)
        self._best.bound = None if self._flawed else self._bound()
        last = int(state.last)
        parents = self._tree.nodes["parent"][: last + 1].tolist()
        path = _path_to(last, parents, {})
        shown = set(path[:_DEEPEST])
        if len(path) <= _DEEPEST:
            shown.update(range(max(1, last - _SHOWN), last))
        read = sorted({*shown, *path[-_SHOWN - 1 :]})
        records = dict(zip(read, np.asarray(self._tree.nodes)[read].tolist(), strict=True))
        paths: dict[int, tuple[int, ...]] = {}
        for j in sorted(shown):
            paths[j] = _path_to(j, parents, paths)
        node = self._node(path, records[last])
        plan = plan_of(path)
        at, used = self._line(last)
        move = f"Append customer {last} to the selection ({listed(path[:-1])})"
        return self._best.step(
            int(state.iteration),
            move if len(path) > 1 else f"Begin a selection with customer {last}",
            node.outcome,
            self._why_cut(last) if node.outcome is Outcome.PRUNED else node.reason,
            inserted=(last,),
            current=plan,
            current_value=node.value,
            state=(
                self._path_table(path, records),
                *([self._cuts_table()] if self._flawed else []),
            ),
            nodes=tuple(self._node(paths[j], records[j]) for j in paths),
            at=at,
            variables=variables(customer=last, **used, best=state.best_value),
            kind=_KINDS[at],
            tried=plan if node.outcome is Outcome.PRUNED else None,
        )

    def _line(self, j: int) -> tuple[str, dict[str, float]]:
        """The line of the pseudocode that decided on a node, and what it compared."""
        node = self._read(j)
        site = self._data.sites[j]
        scale = self._data.time_scale
        if node.verdict == tree_search.TOO_LONG:
            room = self._read(node.parent).room
            return "long", {"making_time": site.production / scale, "can_wait": room / scale}
        if node.verdict == tree_search.SPOILT:
            return "spoilt", {"lifespan": self._data.lifespan / scale}
        if node.verdict not in (OPEN, BOUNDED):
            return "late", {"closes": site.closes / scale}
        used = {"value": node.value, "bound": node.bound}
        if node.improved:
            return "keep", used
        return ("descend" if node.verdict == OPEN else "bound"), used

    def _bound(self) -> float:
        """The best that any branch not yet tried allows."""
        nodes = self._tree.nodes
        state = self._tree.state
        table, cell = self._gains
        path = self._tree.path[: state.depth]
        # The next child of the root, and of each node of the path.
        following = np.append(path + 1, state.next)
        columns = np.minimum(np.maximum(nodes["room"][path] + EPS, 0) / cell, table.shape[1] - 1)
        below = nodes["value"][path] + table[following[1:], columns.astype(int)]
        bound = max(ceiling(self._data, self._gains, following[0]), float(below.max(initial=0)))
        return bound if bound > state.best_value + EPS else float(state.best_value)

    def _node(self, path: tuple[int, ...], record: object) -> Node:
        """Most nodes around a step are those of the step before, and are not described again."""
        j = path[-1]
        facts = (record, path)
        if j not in self._said or self._said[j][0] != facts:
            self._said[j] = (facts, self._describe(path))
        return self._said[j][1]

    def _describe(self, path: tuple[int, ...]) -> Node:
        j = path[-1]
        node = self._read(j)
        if node.verdict not in (OPEN, BOUNDED):
            return Node(path, str(j), Outcome.PRUNED, self._cut_in_brief(j, node))
        if node.verdict == OPEN:
            outcome = Outcome.BEST if node.improved else Outcome.ACCEPTED
            wait = f"the departure can wait {self._time(node.room)} time units more"
            reason = f"{wait}, so {self._bound_name} is {pretty(node.bound)}"
        elif node.improved:
            outcome = Outcome.BEST
            reason = f"{self._bound_name} shows that nothing can be gained below it"
        else:
            outcome = Outcome.PRUNED
            reason = self._cut_in_brief(j, node)
        if node.improved:
            reason = f"it beats {pretty(node.incumbent)}; {reason}{_if_wrongly_bounded(node)}"
        return Node(path, str(j), outcome, reason, float(node.value), float(node.bound))

    def _cut_in_brief(self, j: int, node: TreeNode) -> str:
        """What fits beside a leaf of the tree. The step that cut it says the rest."""
        if node.verdict == tree_search.NO_ROAD:
            return "no road leads there"
        if node.verdict == tree_search.LATE:
            return "misses its window"
        if node.verdict == tree_search.SPOILT:
            return "would expire"
        if node.verdict == BOUNDED:
            reason = f"bound {pretty(node.bound)} ≤ best {pretty(node.incumbent)}"
        else:
            making = self._time(self._data.sites["production"][j])
            room = self._time(self._tree.nodes["room"][node.parent])
            reason = f"takes {making}, {'slack is' if self._flawed else 'can wait'} {room}"
        return f"wrong cut: {reason}" if node.wrong else reason

    def _why_cut(self, j: int) -> str:
        node = self._read(j)
        verdict = node.verdict
        if verdict == BOUNDED:
            bound = f"{self._bound_name} {pretty(node.bound)}"
            best = f"the best value {pretty(node.incumbent)}"
            return f"{bound} does not beat {best}{_if_wrongly_bounded(node)}"
        if verdict == tree_search.NO_ROAD:
            start = f"customer {node.parent}" if node.parent else "the plant"
            return f"there is no road from {start} to customer {j}"
        if verdict == tree_search.LATE:
            return f"the vehicle cannot reach customer {j} before its window closes"
        if verdict == tree_search.SPOILT:
            return f"order {j} would expire before its delivery"
        parent = self._read(node.parent)
        takes = f"order {j} takes {self._time(self._data.sites['production'][j])} to make"
        if not self._flawed:
            return f"{takes}, but the departure can wait only {self._time(parent.room)}"
        reason = f"{takes}, but Armstrong's slack is {self._time(parent.room)}"
        if node.wrong:
            reason += (
                f"; a wrong cut, for the departure can really wait {self._time(parent.true_room)}"
                f", and this branch may be worth up to {pretty(node.true_bound)}"
            )
        return reason

    def _path_table(self, path: tuple[int, ...], records: dict[int, object]) -> Table:
        verdicts = self._tree.nodes["verdict"]
        rated = [j for j in path if verdicts[j] in (OPEN, BOUNDED)]
        rows = [self._row(j, records[j]) for j in rated[-_SHOWN:]]
        delays = ("Armstrong's slack", "true delay") if self._flawed else ("delay",)
        return Table("Search path", ("customer", "value", *delays, "bound"), tuple(rows))

    def _row(self, j: int, record: object) -> tuple[int | str, ...]:
        if j not in self._rows or self._rows[j][0] != record:
            node = self._read(j)
            rooms = (node.room, node.true_room) if self._flawed else (node.room,)
            row = (pretty(node.value), *map(self._time, rooms), pretty(node.bound))
            self._rows[j] = (record, (j, *row))
        return self._rows[j][1]

    def _cuts_table(self) -> Table:
        count = int(self._tree.state.wrong_count)
        kept = self._tree.wrong_cuts[:count]
        selections = [row[row > 0].tolist() for row in kept[:, 1:]]
        rows = tuple(zip(kept[:, 0].tolist(), map(listed, selections), strict=True))
        title = "Wrong cuts"
        if count > len(kept):
            title += f" (the first {len(kept)} of {count:,})"
        return Table(title, ("step", "selection"), rows, tuple(map(plan_of, selections)))

    def _read(self, j: int) -> TreeNode:
        """A plain copy of a node. In Python, the attributes of a numpy record are slow."""
        record = cast(np.void, self._tree.nodes[j])
        fields = zip(record.dtype.names or (), record.item(), strict=True)
        return cast(TreeNode, SimpleNamespace(**dict(fields)))

    def _time(self, scaled: float) -> str:
        return pretty(scaled / self._data.time_scale)


def _if_wrongly_bounded(node: TreeNode) -> str:
    if not node.wrong:
        return ""
    return f"; a wrong cut, for the corrected bound is {pretty(node.true_bound)}"


def _path_to(
    customer: int, parents: list[int], known: dict[int, tuple[int, ...]]
) -> tuple[int, ...]:
    rest = []
    while customer and customer not in known:
        rest.append(customer)
        customer = parents[customer]
    return (*known.get(customer, ()), *reversed(rest))
