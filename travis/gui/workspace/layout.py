"""Where the panes are, as plain data: a tree of splits with groups of tabs as its leaves.

A layout names panes by key. It may name some that are absent, such as the charts of another
problem, and keeps their places for when they come.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

Rectangle = tuple[int, int, int, int]
"""Left, top, width and height on the screen."""


class Side(Enum):
    """Where a pane goes, seen from a group."""

    LEFT = "left"
    RIGHT = "right"
    ABOVE = "above"
    BELOW = "below"
    INSIDE = "inside"


@dataclass(eq=False)
class Tabs:
    """A group of panes, of which one shows."""

    keys: list[str]
    size: float = 1.0  # a share of the split, or pixels if `fixed`
    fixed: bool = False  # it keeps its size when the window grows
    current: str = ""


@dataclass(eq=False)
class Split:
    """Parts side by side (`across`), or one above the other."""

    across: bool
    parts: list["Tabs | Split"]
    size: float = 1.0
    fixed: bool = False


Node = Tabs | Split


def groups(node: Node) -> Iterator[Tabs]:
    if isinstance(node, Tabs):
        yield node
    else:
        for part in node.parts:
            yield from groups(part)


@dataclass(eq=False)
class Layout:
    """A pane that is closed or floats keeps its place in the tree, and returns there."""

    root: Node
    closed: set[str] = field(default_factory=set)
    floating: dict[str, Rectangle] = field(default_factory=dict)
    steps: bool = False  # the debugger's bar stands above the panes
    large: bool = False  # the text is for an audience
    day: bool = False  # the player of the day stands below the panes

    def group_of(self, key: str) -> Tabs | None:
        return next((group for group in groups(self.root) if key in group.keys), None)

    def docked(self, node: Node, present: Container[str]) -> list[str]:
        """The panes that have a tab in this part of the tree."""
        return [
            key
            for group in groups(node)
            for key in group.keys
            if key in present and key not in self.closed and key not in self.floating
        ]

    def place(self, key: str, target: Tabs, side: Side) -> None:
        """Put a pane into a group, or give it half of that group's room."""
        self.closed.discard(key)
        self.floating.pop(key, None)
        if target.keys == [key]:
            return
        self.remove(key)
        if side is Side.INSIDE:
            target.keys.append(key)
            target.current = key
            return
        parts: list[Node] = [target, Tabs([key])]
        if side in (Side.LEFT, Side.ABOVE):
            parts.reverse()
        across = side in (Side.LEFT, Side.RIGHT)
        self.root = _replaced(self.root, target, Split(across, parts, target.size, target.fixed))
        target.size = 1.0
        target.fixed = False

    def remove(self, key: str) -> None:
        """Forget the pane's place."""
        self.closed.discard(key)
        self.floating.pop(key, None)
        if group := self.group_of(key):
            group.keys.remove(key)
            self.root = _without_empty(self.root) or Tabs([])

    def as_data(self) -> dict[str, Any]:
        return {
            "root": _node_data(self.root),
            "closed": sorted(self.closed),
            "floating": dict(self.floating),
            "steps": self.steps,
            "large": self.large,
            "day": self.day,
        }

    @classmethod
    def from_data(cls, data: Any) -> "Layout | None":
        """None if the data is damaged."""
        try:
            layout = cls(
                _node(data["root"]),
                set(map(str, data["closed"])),
                {
                    str(key): (int(left), int(top), int(width), int(height))
                    for key, (left, top, width, height) in data["floating"].items()
                },
                bool(data["steps"]),
                bool(data["large"]),
                bool(data["day"]),
            )
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            return None
        keys = [key for group in groups(layout.root) for key in group.keys]
        return layout if len(keys) == len(set(keys)) else None


def _replaced(node: Node, old: Node, new: Node) -> Node:
    if node is old:
        return new
    if isinstance(node, Split):
        node.parts = [_replaced(part, old, new) for part in node.parts]
    return node


def _without_empty(node: Node) -> Node | None:
    if isinstance(node, Tabs):
        return node if node.keys else None
    node.parts = [kept for part in node.parts if (kept := _without_empty(part))]
    if len(node.parts) != 1:
        return node if node.parts else None
    (only,) = node.parts
    only.size = node.size
    only.fixed = node.fixed
    return only


def _node_data(node: Node) -> dict[str, Any]:
    data = {"size": round(node.size, 4), "fixed": node.fixed}
    if isinstance(node, Tabs):
        return data | {"keys": list(node.keys), "current": node.current}
    return data | {"across": node.across, "parts": list(map(_node_data, node.parts))}


def _node(data: Any) -> Node:
    size = float(data["size"])
    fixed = bool(data["fixed"])
    if not 0 < size < 1e6:
        raise ValueError(size)
    if "keys" in data:
        return Tabs(list(map(str, data["keys"])), size, fixed, str(data["current"]))
    return Split(bool(data["across"]), list(map(_node, data["parts"])), size, fixed)
