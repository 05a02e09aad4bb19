"""The part of a search tree that a run's recorded steps have revealed."""

from collections.abc import Iterable

from travis.solvers.protocol import Node

Path = tuple[int, ...]
_NODE_BYTES = 900


class Tree:
    """A search tree: nodes by parent, each with the iterations at which it was seen to change.

    A full tree takes no more nodes.

    One thread may read while another adds.
    """

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.size = 0
        self._children: dict[Path | None, dict[Path, list[tuple[int, Node]]]] = {}

    @property
    def full(self) -> bool:
        return self.size >= self.budget

    def add(self, iteration: int, nodes: Iterable[Node]) -> None:
        for node in nodes:
            if self.full:
                return
            siblings = self._children.setdefault(parent(node.path), {})
            history = siblings.get(node.path, [])
            if _as_of(history, iteration) != node:
                siblings[node.path] = sorted(
                    [*history, (iteration, node)], key=lambda seen: seen[0]
                )
                self.size += (
                    _NODE_BYTES + 16 * len(node.path) + 2 * (len(node.label) + len(node.reason))
                )

    def children(self, path: Path | None, iteration: int) -> list[Node]:
        """What was known of a node's children at an iteration. The root is the child of None."""
        histories = list(self._children.get(path, {}).values())
        return [node for history in histories if (node := _as_of(history, iteration))]

    def history(self) -> list[tuple[int, Node]]:
        """Every node as it was seen, with the iteration."""
        return [
            seen
            for siblings in list(self._children.values())
            for past in list(siblings.values())
            for seen in past
        ]


def parent(path: Path) -> Path | None:
    return path[:-1] if path else None


def _as_of(history: list[tuple[int, Node]], iteration: int) -> Node | None:
    return next((node for seen, node in reversed(history) if seen <= iteration), None)
