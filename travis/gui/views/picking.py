"""What lies under the pointer, or inside an outline."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from travis.gui.scene import Bars, Floats, Layer, Marks, Paths, Scene, Segments
from travis.gui.views.frame import Frame

REACH = 4.0
_END = 0.1
"""Legs meet at their ends, so this share of either end does not decide which one is meant."""


class Hit(NamedTuple):
    """`part` is "start" or "end" at an end of a resizable bar."""

    layer: Layer
    element: int
    part: str = ""

    @property
    def site(self) -> int | None:
        return None if self.layer.sites is None else int(self.layer.owners[self.element])


def hits(scene: Scene, frame: Frame, x: float, y: float) -> list[Hit]:
    """Everything at a pixel that has a site, a handle or a tip.

    The nearest comes first, and the topmost among equals.
    """
    found = []
    for depth, layer in enumerate(reversed(scene.layers)):
        if isinstance(layer, Marks | Bars) and (
            layer.sites is not None or layer.handle or layer.tip
        ):
            x0, y0, x1, y1 = frame.pixels(layer)
            gap = np.hypot(_outside(x, x0, x1), _outside(y, y0, y1))
            near = np.flatnonzero(
                gap <= (np.maximum(layer.sizes / 2, 2) + 3 if isinstance(layer, Marks) else REACH)
            )
            for k in near.tolist():
                part = _part(x, x0[k], x1[k]) if isinstance(layer, Bars) and layer.resizable else ""
                distance = gap[k] - (REACH if isinstance(layer, Marks) else 0)
                found.append((round(float(distance), 1), depth, Hit(layer, k, part)))
    return [hit for *_, hit in sorted(found, key=lambda entry: entry[:2])]


def _outside(at: float, a: Floats, b: Floats) -> Floats:
    return np.maximum(0, np.maximum(np.minimum(a, b) - at, at - np.maximum(a, b)))


def _part(x: float, left: float, right: float) -> str:
    grip = min(REACH + 1, (right - left) / 4)
    return "end" if x >= right - grip else "start" if x <= left + grip else ""


def sites_within(scene: Scene, frame: Frame, outline: Sequence[tuple[float, float]]) -> set[int]:
    """The sites with an element that touches a polygon of pixels."""
    import shapely

    if len(outline) < 3:
        return set()
    region = shapely.make_valid(shapely.Polygon(outline))
    sites = set()
    for layer in scene.layers:
        if layer.sites is not None and layer.count:
            pixels = frame.pixels(layer)
            shapes = (
                shapely.box(*pixels) if isinstance(layer, Bars) else shapely.points(*pixels[:2])
            )
            sites.update(layer.owners[shapely.intersects(region, shapes)].tolist())
    return sites


def nearest_place(scene: Scene, frame: Frame, x: float, y: float) -> tuple[float, Any]:
    """The pixels to the nearest leg on which a customer can be dropped, and that leg's place."""
    best: tuple[float, Any] = (np.inf, None)
    for layer in scene.layers:
        if isinstance(layer, Segments) and layer.places:
            if isinstance(layer, Paths):
                gaps = _gaps_to_paths(layer, frame, x, y)
            else:
                gaps = _gaps(frame.pixels(layer), x, y, _END, 1 - _END)
            if gaps.min() < best[0]:
                best = float(gaps.min()), layer.places[int(gaps.argmin())]
    return best


def _gaps(ends: Floats, x: float, y: float, low: ArrayLike, high: ArrayLike) -> Floats:
    """From a pixel to each straight line, between two shares of its length."""
    x0, y0, x1, y1 = ends
    dx = x1 - x0
    dy = y1 - y0
    nearest = ((x - x0) * dx + (y - y0) * dy) / np.maximum(dx * dx + dy * dy, 1e-9)
    share = np.clip(nearest, low, high)
    gaps: Floats = np.hypot(x0 + share * dx - x, y0 + share * dy - y)
    return gaps


def _gaps_to_paths(layer: Paths, frame: Frame, x: float, y: float) -> Floats:
    """To each path where it is drawn, which tells apart the legs that share a road."""
    from travis.gui.views.paint.paths import drawn  # not needed to start the window

    lines = drawn(layer, np.arange(layer.count), frame)
    tails = lines.tails
    owners = lines.owners[tails]
    start, end = lines.points[[tails, tails + 1]]
    behind = lines.travelled[tails] - lines.travelled[lines.starts[owners]]
    middle = np.outer((_END, 1 - _END), lines.lengths[owners])
    low, high = (middle - behind) / np.maximum(abs(end - start), 1e-9)
    ends = np.array([start.real, start.imag, end.real, end.imag])
    to_pieces = _gaps(ends, x, y, np.maximum(low, 0), np.minimum(high, 1))
    gaps = np.full(layer.count, np.inf)
    np.minimum.at(gaps, owners, np.where((low <= 1) & (high >= 0), to_pieces, np.inf))
    return gaps
