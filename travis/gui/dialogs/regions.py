"""The generator's regions to fill and to avoid: from an outline to WKT, and on to layers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from travis.generator.layouts import polygons
from travis.gui.scene import Curve

_COLOURS = {"fill": "good", "avoid": "warning"}
_DETAIL = 200
"""An outline is kept to this fraction of its own size, so that a file's record stays short."""


def with_outline(text: str, outline: Sequence[tuple[float, float]], verb: str) -> str:
    """The region in `text` with the outline added.

    An outline that encloses nothing changes nothing.
    """
    if len(outline) < 3:
        return text
    drawn = shapely.make_valid(shapely.Polygon(outline))
    drawn = shapely.set_precision(
        drawn.simplify(float(np.ptp(outline, axis=0).max()) / _DETAIL), 0.1
    )
    parts = [part for part in shapely.get_parts(shapely.get_parts(drawn)) if part.area > 0]
    if not parts:
        return text
    known = polygons(text, f"the region to {verb}") if text.strip() else []
    return str(shapely.to_wkt(shapely.MultiPolygon([*known, *parts]), rounding_precision=6))


def region_layers(values: Mapping[str, Any]) -> list[Curve]:
    """Each polygon shaded, with its holes outlined. A region to avoid is dashed."""
    layers = []
    for verb, colour in _COLOURS.items():
        style = {
            "colour": colour,
            "dash": "dashed" if verb == "avoid" else "solid",
            "legend": f"region to {verb}",
        }
        for polygon in (
            polygons(values[verb], f"the region to {verb}") if values[verb].strip() else ()
        ):
            for hole, ring in enumerate(shapely.get_rings(polygon)):
                x, y = shapely.get_coordinates(ring).T
                layers.append(Curve(x, y, closed=not hole, **style))  # type: ignore[arg-type]
    return layers
