"""A search tree as a picture: from the root at the left, with each leaf's fate beside it."""

from collections.abc import Callable, Iterator
from textwrap import shorten
from typing import Any

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui.debugger.tabs.tree_layout import Spot, TreeLayout
from travis.gui.scene import Axis, Layer, Marks, Scene, Segments, Texts
from travis.solvers.protocol import Node, Outcome
from travis.solvers.trace.record import Trace

_WORDS = {
    Outcome.BEST: "new best",
    Outcome.ACCEPTED: "kept",
    Outcome.REJECTED: "rejected",
    Outcome.PRUNED: "cut",
}
_STYLES: dict[Outcome, dict[str, Any]] = {
    Outcome.ACCEPTED: {"shape": "circle", "colour": "ink"},
    Outcome.BEST: {"shape": "star", "colour": "good"},
    Outcome.PRUNED: {"shape": "cross", "colour": "rejected"},
    Outcome.REJECTED: {"shape": "circle", "colour": "rejected", "filled": False},
}
_TREE_SHARE = 0.42
"""Of the width. The leaves' words get the rest."""
_WIDEST_LEVEL = 70
_TEXT_GAP = 11
_TEXT_RISE = 11
_ROOT_ROOM = 14
_FEW_ROWS = 120
_LEAST_ROWS = 8
_PAGE = (760, 460)
_PAGE_TEXT = 80

Fit = Callable[[str, float], str]
"""Shortens a text to the room at the right of an x."""


def about(spot: Spot) -> str:
    """All that is known of a node."""
    node = spot.node
    if spot.siblings:
        return f"{counted(spot.siblings, 'more child', 'more children')} of {node.label}"
    numbers = [("value", node.value), ("bound", node.bound)]
    figures = ", ".join(f"{name} {pretty(value)}" for name, value in numbers if value is not None)
    fate = ", ".join(filter(None, (_WORDS[node.outcome], node.reason)))
    below = f" {counted(spot.below, 'node')} below it." if spot.below else ""
    return f"{node.label}{f' ({figures})' if figures else ''}: {fate}.{below}"


def tree_scene(layout: TreeLayout, maximises: bool, pixels: tuple[float, float], fit: Fit) -> Scene:
    """A fork has its label above it and its bound below, where there is room."""
    if not layout.spots:
        return Scene(x=Axis(ticks=()), y=Axis(ticks=()), note="The tree has no node yet.")
    width, height = pixels
    rows = max(layout.rows, _LEAST_ROWS)
    rise = _TEXT_RISE * rows / height
    spots = layout.spots
    deepest = max(spot.depth for spot in spots)
    level = min(_WIDEST_LEVEL, _TREE_SHARE * width / max(1, deepest))
    gap = _TEXT_GAP / level
    size = 9 if layout.rows < _FEW_ROWS else 4
    parents = {spot.parent for spot in spots}
    leaves = [spot for index, spot in enumerate(spots) if index not in parents]
    forks = [spot for index, spot in enumerate(spots) if index in parents]
    trail = [spot for spot in spots if not spot.siblings and layout.on_path(spot.node.path)]
    here = [spot for spot in trail if spot.node.path == layout.here]

    def beside_forks(down: float, text: Callable[[Node], str], colour: str) -> Texts:
        own = sorted(forks, key=lambda spot: (not layout.on_path(spot.node.path), -spot.depth))
        x = [spot.depth for spot in own]
        y = [spot.row + down for spot in own]
        return Texts(x, y, colour=colour, label=lambda k: text(own[k].node))

    layers = [
        _edges(spots, spots, width=1, colour="faint"),
        _edges(spots, trail, width=2.5, colour="accent", legend="current path"),
        _marks(here, size + 9, filled=False, colour="accent"),
        *_nodes(spots, size),
        beside_forks(rise, lambda node: _bound(node, maximises), "muted"),
        beside_forks(-rise, lambda node: node.label, "ink"),
        Texts(
            [spot.depth + gap for spot in leaves],
            [spot.row for spot in leaves],
            "left",
            label=lambda k: fit(_leaf_text(leaves[k], maximises), leaves[k].depth + gap),
        ),
    ]
    ticks = [(depth, str(depth)) for depth in range(0, deepest + 1, 1 + int(24 / level))]
    across = Axis("depth", ticks, span=(-_ROOT_ROOM / level, (width - _ROOT_ROOM) / level))
    down = Axis(ticks=(), span=(-0.7, rows - 0.3), inverted=True)
    return Scene(layers, across, down)


def figure_of(layout: TreeLayout, trace: Trace) -> Scene:
    """The picture for a page."""
    maximises = trace.problem.maximises_on(trace.request.task.instance)
    return tree_scene(
        layout, maximises, _PAGE, lambda text, _: shorten(text, _PAGE_TEXT, placeholder="…")
    )


def _bound(node: Node, maximises: bool) -> str:
    return "" if node.bound is None else f"{'≤' if maximises else '≥'}{pretty(node.bound)}"


def _leaf_text(spot: Spot, maximises: bool) -> str:
    node = spot.node
    if spot.siblings:
        return f"{spot.siblings:,} more"
    name = " ".join(filter(None, (node.label, _bound(node, maximises))))
    if spot.folded:
        return f"{name}: {counted(spot.below, 'node')}"
    if node.outcome is Outcome.BEST and node.value is not None:
        return f"{name}: new best, {pretty(node.value)}"
    if node.outcome is Outcome.ACCEPTED or not node.reason:
        return name
    return f"{node.label}: {node.reason}"


def _nodes(spots: list[Spot], size: float) -> Iterator[Layer]:
    folded = [spot for spot in spots if spot.folded]
    yield _marks(folded, size + 3, shape="triangle", colour="muted", legend="folded")
    for outcome, style in _STYLES.items():
        own = [
            spot
            for spot in spots
            if spot.node.outcome is outcome and not spot.siblings
            if outcome is Outcome.BEST or not spot.folded
        ]
        larger = 4 if outcome is Outcome.BEST else 0
        yield _marks(own, size + larger, legend=_WORDS[outcome], **style)


def _marks(spots: list[Spot], size: float, **style: Any) -> Marks:
    x = [spot.depth for spot in spots]
    y = [spot.row for spot in spots]
    return Marks(x, y, size, tip=lambda k: about(spots[k]), **style)


def _edges(spots: list[Spot], children: list[Spot], **style: Any) -> Segments:
    """Elbows: out of the parent, along a trunk that its children share, and into each child."""
    lines: list[tuple[float, float, float, float]] = []
    trunks: dict[int, list[float]] = {}
    for child in children:
        if child.parent is not None:
            lines.append((child.depth - 0.5, child.row, child.depth, child.row))
            trunks.setdefault(child.parent, [spots[child.parent].row]).append(child.row)
    for index, rows in trunks.items():
        x = spots[index].depth
        lines += [(x, rows[0], x + 0.5, rows[0]), (x + 0.5, min(rows), x + 0.5, max(rows))]
    x0, y0, x1, y1 = ([line[column] for line in lines] for column in range(4))
    return Segments(x0, y0, x1, y1, **style)
