"""Two plans on one map: the arcs and customers that only one of them has."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.gui.document.state import Shown
from travis.gui.scene import Floats, Layer, Marks, Segments

FEW_ARCS = 100
FEW_RINGS = 50


def differences(shown: Shown, positions: Floats) -> Iterator[Layer]:
    """The legend names each plan's method and value."""
    ours = shown.problem.arcs(shown.plan)
    theirs = shown.problem.arcs(shown.other)
    here, there = ({site for arc in arcs for site in arc} - {0} for arcs in (ours, theirs))
    worth = shown.problem.objective_name(shown.instance).lower()
    values = shown.report.objective if shown.report else None, shown.other_value
    for arcs, sites, colour, name, value in zip(
        (ours - theirs, theirs - ours),
        (here - there, there - here),
        ("added", "removed"),
        shown.names,
        values,
        strict=True,
    ):
        legend = f"only {name}" if value is None else f"only {name}, {worth} {pretty(value)}"
        style: dict[str, Any] = {"colour": colour, "legend": legend, "group": "Differences"}
        # A plan with no arc of its own is still named, by an arc of no length.
        ends = positions[np.array(sorted(arcs) or [(0, 0)])].reshape(-1, 4)
        few = len(arcs) < FEW_ARCS
        x0, y0, x1, y1 = ends.T
        yield Segments(x0, y0, x1, y1, 2.5 if few else 1, arrows=few, **style)
        x, y = positions[sorted(sites)].T
        yield Marks(x, y, 23 if len(sites) < FEW_RINGS else 9, filled=False, **style)
