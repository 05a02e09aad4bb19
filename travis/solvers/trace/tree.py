"""The part of a search tree that a run's steps have revealed."""

from array import array
from bisect import insort
from collections.abc import Iterable
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from travis.solvers.protocol import Node, Outcome

Path = tuple[int, ...]
ROOT = 0
"""The root's number."""
_NEVER = 2**62
_NODE_BYTES = 110
_FORK_BYTES = 300
_VERSION_BYTES = 150
_TEXT_BYTES = 110

# The iteration, label, outcome, reason, value and bound. Plain tuples of plain values cost the
# garbage collector nothing, which matters with 100,000 of them.
_Version = tuple[int, str, str, str, float | None, float | None]
_ITERATION = itemgetter(0)


class Tree:
    """A search tree whose nodes remember the iterations at which they were seen to change.

    Nodes are numbered as they come, each after its parent. A full tree takes no more. One thread
    may read while another adds.
    """

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.size = 0
        self._parents = array("q", [ROOT])
        self._depths = array("q", [0])
        self._since = array("q", [_NEVER])  # when the node, or one below it, was first seen
        self._keys = [0]  # the last element of each path
        self._first: list[_Version | None] = [None]  # None if only nodes below it were seen
        self._later: dict[int, list[_Version]] = {}
        self._children: dict[int, dict[int, int]] = {}  # by parent and key
        self._texts: dict[str, str] = {}

    @property
    def count(self) -> int:
        return len(self._first) if self.size else 0

    @property
    def full(self) -> bool:
        return self.size >= self.budget

    def add(self, iteration: int, nodes: Iterable[Node]) -> None:
        reached: dict[Path, int] = {}  # a step's nodes share their ancestors
        for node in nodes:
            if self.full:
                return
            self._note(self._reach(node.path, iteration, reached), iteration, node)

    def find(self, path: Path) -> int | None:
        """The number of the node at a path."""
        number: int | None = ROOT
        for key in path:
            if number is not None:
                number = self._children.get(number, {}).get(key)
        return number

    def node(self, path: Path, iteration: int) -> Node | None:
        """What was known of a node at an iteration."""
        number = self.find(path)
        if number is None or self._since[number] > iteration:
            return None
        if version := self._as_of(number, iteration):
            return _node(path, version)
        return Node(path, str(path[-1]) if path else "root", Outcome.ACCEPTED)

    def keys(self, path: Path, iteration: int) -> list[int]:
        """What ends the paths of a node's children that were known at an iteration, in order."""
        number = self.find(path)
        children = list(self._children.get(number, {}).items()) if number is not None else []
        return sorted(key for key, child in children if self._since[child] <= iteration)

    def census(self, iteration: int) -> NDArray[np.int64]:
        """By a node's number: how much of its subtree, itself included, was known by then."""
        count = len(self._first)
        # Slices are copies, which leave the arrays free to grow on another thread.
        parents, depths, since = (
            np.array(column[:count]) for column in (self._parents, self._depths, self._since)
        )
        nodes = (since <= iteration).astype(np.int64)
        order = np.argsort(depths, kind="stable")
        levels = np.split(order, np.flatnonzero(np.diff(depths[order])) + 1)
        for level in reversed(levels[1:]):
            np.add.at(nodes, parents[level], nodes[level])
        return nodes

    def history(self) -> list[tuple[int, Node]]:
        """Every node as it was seen, with the iteration."""
        paths: list[Path] = []
        seen = []
        for number, first in enumerate(self._first[:]):
            paths.append((*paths[self._parents[number]], self._keys[number]) if number else ())
            versions = [first, *self._later.get(number, ())] if first else []
            seen += [(version[0], _node(paths[number], version)) for version in versions]
        return seen

    def _reach(self, path: Path, iteration: int, reached: dict[Path, int]) -> int:
        """The node's number. It and its ancestors are known from this iteration on."""
        if path and (above := reached.get(path[:-1])) is not None:
            number, rest = above, path[-1:]
        else:
            number, rest = ROOT, path
        for key in rest:
            self._since[number] = min(self._since[number], iteration)
            above = number
            number = self._child(number, key)
        self._since[number] = min(self._since[number], iteration)
        reached[path] = number
        if path and above is not None:
            reached[path[:-1]] = above
        return number

    def _child(self, above: int, key: int) -> int:
        if (siblings := self._children.get(above)) is None:
            siblings = self._children[above] = {}
            self.size += _FORK_BYTES
        if (number := siblings.get(key)) is None:
            number = len(self._first)
            self._parents.append(above)
            self._depths.append(self._depths[above] + 1)
            self._since.append(_NEVER)
            self._keys.append(key)
            self._first.append(None)  # last, for its length tells readers what is complete
            siblings[key] = number
            self.size += _NODE_BYTES
        return number

    def _note(self, number: int, iteration: int, node: Node) -> None:
        facts = (node.label, node.outcome.value, node.reason, node.value, node.bound)
        if (known := self._as_of(number, iteration)) and known[1:] == facts:
            return
        version = (iteration, self._shared(node.label), facts[1], self._shared(node.reason))
        first = self._first[number]
        whole: _Version = (*version, node.value, node.bound)
        if first is None or iteration < first[0]:
            self._first[number] = whole
            if first and first[1:] == facts:  # a replay has seen the same, but sooner
                return
            if first:
                self._later.setdefault(number, []).insert(0, first)
        else:
            insort(self._later.setdefault(number, []), whole, key=_ITERATION)
        self.size += _VERSION_BYTES

    def _as_of(self, number: int, iteration: int) -> _Version | None:
        for version in reversed(self._later.get(number, ())):
            if version[0] <= iteration:
                return version
        first = self._first[number]
        return first if first and first[0] <= iteration else None

    def _shared(self, text: str) -> str:
        if text not in self._texts:
            self._texts[text] = text
            self.size += _TEXT_BYTES + 2 * len(text)
        return self._texts[text]


def _node(path: Path, version: _Version) -> Node:
    _, label, outcome, reason, value, bound = version
    return Node(path, label, Outcome(outcome), reason, value, bound)
