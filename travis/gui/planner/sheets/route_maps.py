"""The small map of one tour: the window's map, cut down to it, with its stops numbered."""

from dataclasses import replace

import numpy as np

from travis.gui.adapters import maps
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.gui.scene import Axis, Floats, Layer, Marks, Paths, Scene
from travis.gui.views.switches import Switches

_STOP_SIZE = 10
_PLANT_SIZE = 13
_CROWDED = 0.1
"""Stops this close, as a share of the tour's extent, share a label."""


def route_map(shown: Shown, route: tuple[int, ...]) -> Scene:
    state = shown.state
    problem = shown.problem
    adapter = adapter_for(problem)
    alone = problem.renumbered(state.plan, {customer: customer for customer in route})
    tour = Shown(State(state.instance, state.model, alone), choices=shown.choices)
    whole = adapter.charts[0].scene(tour)
    layers = [
        layer for layer in Switches().layers(whole, whole.layers) if layer.handle != maps.MOVE
    ]
    positions = adapter.positions(state.instance)
    x, y = positions[list(route)].T
    marks = [
        Marks(positions[0, 0], positions[0, 1], _PLANT_SIZE, "square"),
        Marks(x, y, _STOP_SIZE),
    ]
    driven = [layer for layer in layers if layer.tours is not None]
    across, up = _axes([*driven, *marks])
    marks.append(_numbers(x, y, max(np.ptp(across.span or 0), np.ptp(up.span or 0))))
    # On a winding road, arrowheads would be blots. The stops' numbers give the direction.
    layers = [replace(each, arrows=False) if isinstance(each, Paths) else each for each in layers]
    return replace(whole, layers=[*layers, *marks], x=across, y=up, note="")


def _numbers(x: Floats, y: Floats, extent: float) -> Marks:
    """Stops that crowd each other share one label, for theirs would find no room."""
    groups: list[list[int]] = []
    for stop in range(len(x)):
        apart = np.hypot(x - x[stop], y - y[stop])
        near = (group for group in groups if apart[group].max() <= _CROWDED * extent)
        if group := next(near, None):
            group.append(stop)
        else:
            groups.append([stop])
    labels = [_runs([stop + 1 for stop in group]) for group in groups]
    anchors = [group[0] for group in groups]
    return Marks(x[anchors], y[anchors], _STOP_SIZE, label=labels.__getitem__)


def _runs(numbers: list[int]) -> str:
    """Ascending numbers as '3–5, 9'."""
    firsts = [k for k in numbers if k - 1 not in numbers]
    lasts = [k for k in numbers if k + 1 not in numbers]
    spans = zip(firsts, lasts, strict=True)
    return ", ".join(f"{first}–{last}" if first < last else str(first) for first, last in spans)


def _axes(layers: list[Layer]) -> tuple[Axis, Axis]:
    """Without numbers, and just wide enough for these layers."""
    boxes = np.hstack([layer.box for layer in layers])
    across, up = (
        Axis(ticks=(), span=(float(np.nanmin(rows)), float(np.nanmax(rows))), only_span=True)
        for rows in (boxes[0::2], boxes[1::2])
    )
    return across, up
