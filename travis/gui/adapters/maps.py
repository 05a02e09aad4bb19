"""The map that all problems share: spots by demand, the plant as a square, routes as arrows."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from travis.gui.scene import SERIES, Axis, Floats, Layer, Marks, Scene, Segments, series

MOVE = "site"
"""The handle of the sites on a map."""


class Route(NamedTuple):
    """Routes of one `group` share a colour and a legend entry.

    `widths` has one value per leg, the return included.
    """

    customers: Sequence[int]
    group: int
    legend: str
    widths: Sequence[float] | None = None


def route_map(
    positions: Floats,
    demands: ArrayLike,
    routes: Sequence[Route],
    label: Callable[[int], str],
    tip: Callable[[int], str],
    *,
    unserved: str = "unserved",
    plant: str = "plant",
    extra: Iterable[Layer] = (),
    **scene: Any,
) -> Scene:
    """`demands`, `label` and `tip` go by site.

    A leg's place is (route, position): the indices to insert at.
    """
    sizes = spot_sizes(np.asarray(demands, dtype=float))
    served = np.zeros(len(positions), dtype=bool)
    served[[customer for route in routes for customer in route.customers]] = True
    customers = np.arange(1, len(positions))

    def spots(sites: Any, size: ArrayLike, **style: Any) -> Marks:
        x, y = positions[sites].T
        return Marks(
            x,
            y,
            size,
            sites=sites,
            handle=MOVE,
            anchors=True,
            label=lambda k: label(int(sites[k])),
            tip=lambda k: tip(int(sites[k])),
            **style,
        )

    left = customers[~served[1:]]
    taken = customers[served[1:]]
    layers = [
        *legs(positions, routes),
        *extra,
        spots(left, sizes[left], filled=False, colour="muted", legend=unserved),
        spots(taken, sizes[taken], legend="served (area: demand)"),
        spots([0], 14, shape="square", legend=plant),
    ]
    return Scene(layers, **{"x": Axis("x"), "y": Axis("y"), "equal_aspect": True, **scene})


def spot_sizes(demands: Floats) -> Floats:
    """Diameters whose areas follow the demands, smaller on a crowded map."""
    largest = float(np.clip(130 / np.sqrt(len(demands)), 5, 15))
    return np.maximum(3.0, largest * np.sqrt(demands / (demands[1:].max(initial=0) or 1)))


def legs(positions: Floats, routes: Sequence[Route]) -> list[Segments]:
    """One layer per colour.

    Past the palette's size, colours repeat and the legend names no single group.
    """
    crowded = len({route.group for route in routes}) > SERIES
    layers = []
    for shade in sorted({route.group % SERIES for route in routes}):
        members = [
            (index, route) for index, route in enumerate(routes) if route.group % SERIES == shade
        ]
        tails = [site for _, route in members for site in (0, *route.customers)]
        heads = [site for _, route in members for site in (*route.customers, 0)]
        widths = [
            w
            for _, r in members
            for w in ([1.5] * (len(r.customers) + 1) if r.widths is None else r.widths)
        ]
        places = [(index, at) for index, route in members for at in range(len(route.customers) + 1)]
        legend = (
            "routes" if crowded else ", ".join(dict.fromkeys(route.legend for _, route in members))
        )
        x0, y0 = positions[tails].T
        x1, y1 = positions[heads].T
        layers.append(
            Segments(
                x0,
                y0,
                x1,
                y1,
                widths,
                arrows=True,
                places=places,
                colour=series(shade),
                legend=legend,
            )
        )
    return layers
