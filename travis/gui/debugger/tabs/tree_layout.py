"""Which nodes of a search tree are drawn, and where: a column per depth and a row per leaf."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from travis.solvers.protocol import Node, Outcome, Step
from travis.solvers.trace.tree import Path, Tree

MOST_ROWS = 1_500
"""Unfolding everything stops here. More could neither be read nor be drawn in time."""
_MORE_AT_A_CLICK = 100


@dataclass
class Folding:
    """What the user has asked for. The rest is chosen to fill the rows that there are."""

    opened: dict[Path, bool] = field(default_factory=dict)
    shown: dict[Path, int] = field(default_factory=dict)  # how many children, where not all fit
    everything: bool = False

    def toggle(self, spot: "Spot") -> None:
        path = spot.node.path
        if spot.siblings:
            self.shown[path] = spot.beside + _MORE_AT_A_CLICK
        elif spot.below:
            self.opened[path] = spot.folded


class Spot(NamedTuple):
    """A node in the drawing. One with `siblings` stands for so many more children of its `node`."""

    node: Node
    depth: int
    row: float
    parent: int | None  # the index of its spot
    below: int = 0  # how many nodes
    folded: bool = False
    siblings: int = 0
    beside: int = 0  # how many of those children are drawn


def current_path(step: Step) -> Path | None:
    """The node that a step is about: the last that shares its outcome."""
    alike = [node for node in step.nodes if node.outcome is step.outcome] or step.nodes
    named = [node for node in alike if node.reason and node.reason in step.reason] or alike
    return named[-1].path if named else None


class TreeLayout:
    """The tree as it was known at a step. The path to the step's node is unfolded."""

    def __init__(self, tree: Tree, step: Step, folding: Folding, rows: int) -> None:
        self.here = current_path(step)
        self._tree = tree
        self._iteration = step.iteration
        self._own = {node.path: node for node in step.nodes}  # a full tree has not taken them
        self._own_keys: dict[Path, set[int]] = {}
        for path in self._own:
            for depth in range(len(path) - 1, -1, -1):
                keys = self._own_keys.setdefault(path[:depth], set())
                if path[depth] in keys:
                    break
                keys.add(path[depth])
        self._census = tree.census(step.iteration)
        self._folding = folding
        self.count = max(int(self._census[0]), len(self._own))
        self._open = self._choose(MOST_ROWS if folding.everything else rows)
        self.spots: list[Spot] = []
        self.rows = 0
        if self.count:
            self._place()

    def on_path(self, path: Path) -> bool:
        return self.here is not None and self.here[: len(path)] == path

    def _keys(self, path: Path) -> list[int]:
        return sorted({*self._tree.keys(path, self._iteration), *self._own_keys.get(path, ())})

    def _below(self, path: Path) -> int:
        number = self._tree.find(path)
        known = number is not None and number < len(self._census)
        count = int(self._census[number]) - 1 if known else 0
        return max(count, len(self._own_keys.get(path, ())))

    def _choose(self, rows: int) -> dict[Path, tuple[list[int], int]]:
        """Each unfolded node, with the keys of the children drawn and the number of the others."""
        folding = self._folding
        here = self.here or ()
        trail = [here[:depth] for depth in range(len(here) + 1)]
        keys = {path: self._keys(path) for path in trail}
        fair = _fair_share([len(own) for own in keys.values()], rows)
        chosen: dict[Path, tuple[list[int], int]] = {}
        used = 1
        optional: deque[Path] = deque()
        wanted: deque[Path] = deque([()])
        while wanted or optional:
            path = (wanted or optional).popleft()
            asked = folding.opened.get(path)
            own = keys[path] if path in keys else self._keys(path)
            fits = used + len(own) - 1 <= rows and len(chosen) < 2 * rows
            if not own or asked is False or not (asked or path in keys or fits):
                continue
            most = folding.shown.get(path, fair if path in keys else max(rows, _MORE_AT_A_CLICK))
            nearest = here[len(path)] if path in keys and path != here else own[-1]
            drawn = _around(own, nearest, most)
            chosen[path] = (drawn, len(own) - len(drawn))
            used += len(drawn) - (len(drawn) == len(own))
            for child in ((*path, key) for key in reversed(drawn)):
                if child in keys or folding.opened.get(child):
                    wanted.append(child)
                elif self._below(child):
                    optional.append(child)
        return chosen

    def _place(self) -> None:
        """Leaves take the rows in order, and a parent stands midway between its children."""
        spots = self.spots
        stack: list[tuple[Path, int | None]] = [((), None)]
        while stack:
            path, parent = stack.pop()
            node = self._node(path)
            below = self._below(path)
            unfolded = path in self._open
            spots.append(
                Spot(node, len(path), self.rows, parent, below, below > 0 and not unfolded)
            )
            index = len(spots) - 1
            drawn, others = self._open.get(path, ([], 0))
            if others:
                spots.append(
                    Spot(node, len(path) + 1, self.rows, index, 0, True, others, len(drawn))
                )
            self.rows += bool(others) or not unfolded
            stack += [((*path, key), index) for key in reversed(drawn)]
        spans: dict[int, tuple[float, float]] = {}
        for index in reversed(range(len(spots))):
            if index in spans:
                spots[index] = spots[index]._replace(row=sum(spans[index]) / 2)
            row = spots[index].row
            if (parent := spots[index].parent) is not None:
                spans[parent] = (row, spans.get(parent, (row, row))[1])

    def _node(self, path: Path) -> Node:
        known = self._own.get(path) or self._tree.node(path, self._iteration)
        return known or Node(path, str(path[-1]) if path else "root", Outcome.ACCEPTED)


def _fair_share(counts: list[int], rows: int) -> int:
    """How many children each node of the path may show, for all to fit in the rows."""
    most = min(rows, max(counts))
    while most > 1 and 1 + sum(min(count - 1, most) for count in counts if count) > rows:
        most -= 1
    return max(1, most)


def _around(keys: list[int], nearest: int, most: int) -> list[int]:
    """So many keys that end with `nearest` if they can. One more saves a row for the rest."""
    if len(keys) <= most + 1:
        return keys
    first = max(0, keys.index(nearest) + 1 - most)
    return keys[first : first + most]
