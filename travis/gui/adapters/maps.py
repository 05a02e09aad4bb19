"""The map that all problems share: spots by demand, the plant as a square, routes as arrows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from travis.core.numbers import Number, pretty
from travis.gui.document.state import Shown
from travis.gui.scene import (
    NO_TOUR,
    SERIES,
    Axis,
    Dash,
    Floats,
    Layer,
    Marks,
    Scene,
    Segments,
    TourTitle,
    nth_dash,
    series,
)

if TYPE_CHECKING:
    from travis.gui.roads.courses import Courses

MOVE = "site"
"""The handle of the sites on a map."""
ROUTE_WIDTH = 1.6
MOST_SKETCHED = 7
"""Without routes, travel is written between all sites if there are no more than this."""
NEAREST = 8
"""With more sites, it is written from the selected one to this many around it."""
_TAG_AT = 0.75
_TRAVEL_AT = 0.4
"""The shares of a leg at which its route's number and its travel time stand."""
Indices = NDArray[np.int64]


class Route(NamedTuple):
    """Routes of one `shade` share a colour, and their `turn` gives each its dash.

    `widths` has one value per leg, the return included.
    """

    customers: Sequence[int]
    title: TourTitle
    tag: str  # what is written on it
    shade: int
    turn: int = 0
    legend: str = ""  # of all the routes of its shade
    widths: Floats | None = None


class Words(NamedTuple):
    """A problem's words for its map."""

    served: str = "served"
    unserved: str = "unserved"
    plant: str = "plant"
    travel: str = "Travel times"
    write_travel: Callable[[Number], str] = pretty


class Sites(NamedTuple):
    """All go by site. The areas of the spots follow `amounts`."""

    positions: Floats
    amounts: ArrayLike
    name: Callable[[int], str]
    detail: Callable[[int], Number | None]  # follows the name where there is room
    tip: Callable[[int], str]
    travel: Callable[[int, int], Number]
    selection: frozenset[int] = frozenset()


class Legs:
    """The legs of all routes, returns included. A leg's place is (route, position): the indices to
    insert at.
    """

    def __init__(self, routes: Sequence[Route]) -> None:
        counts = np.array([len(route.customers) + 1 for route in routes], dtype=np.int64)
        ends = chain.from_iterable((*route.customers, 0) for route in routes)
        self.heads: Indices = np.fromiter(ends, dtype=np.int64)
        self.tails: Indices = np.roll(self.heads, 1)
        self.route: Indices = np.repeat(np.arange(len(routes)), counts)
        self.first: Indices = counts.cumsum() - counts
        self.position: Indices = np.arange(len(self.heads)) - self.first[self.route]
        self.widths = np.full(len(self.heads), ROUTE_WIDTH)
        for route, first in zip(routes, self.first.tolist(), strict=True):
            if route.widths is not None:
                self.widths[first : first + len(route.widths)] = route.widths


def numbered_route(index: int, customers: Sequence[int], widths: Floats | None = None) -> Route:
    """For problems in which each route has a vehicle of its own. Its dash tells it from the routes
    that share its colour.
    """
    title = TourTitle(0, f"route {index + 1}")
    return Route(customers, title, f"R{index + 1}", index, index // SERIES, title.title, widths)


def route_map(
    sites: Sites,
    routes: Sequence[Route],
    words: Words,
    extra: Iterable[Layer] = (),
    shown: Shown | None = None,
    **scene: Any,
) -> Scene:
    """With `shown`, an instance that is driven by road is drawn on its streets."""
    positions = sites.positions
    legs = Legs(routes)
    courses = courses_of(shown, positions, legs) if shown else None
    ends = np.concatenate((positions[legs.tails].T, positions[legs.heads].T))
    sizes = spot_sizes(np.asarray(sites.amounts, dtype=float))
    route_of = np.full(len(positions), NO_TOUR)
    route_of[legs.heads] = legs.route

    def spots(at: Indices, size: ArrayLike, **style: Any) -> Marks:
        x, y = positions[at].T
        return Marks(
            x,
            y,
            size,
            sites=at,
            handle=MOVE,
            anchors=True,
            label=lambda k: _label(sites, int(at[k])),
            brief=lambda k: sites.name(int(at[k])),
            tip=lambda k: sites.tip(int(at[k])),
            **style,
        )

    left = np.flatnonzero(route_of[1:] == NO_TOUR) + 1
    taken = np.flatnonzero(route_of[1:] != NO_TOUR) + 1
    layers = [
        *_route_layers(routes, legs, ends, courses),
        *_tags(routes, legs, ends, courses),
        _travel(sites, legs, words, courses),
        *extra,
        spots(
            left, sizes[left], filled=False, colour="muted", legend=words.unserved, tours=NO_TOUR
        ),
        spots(taken, sizes[taken], legend=words.served, tours=route_of[taken]),
        spots(np.zeros(1, dtype=np.int64), 12, shape="square", legend=words.plant),
    ]
    settings = {"x": Axis("x"), "y": Axis("y"), "equal_aspect": True, **scene}
    made = Scene(layers, tours=[route.title for route in routes], **settings)
    if shown is None or shown.instance.geometry.roads is None:
        return made
    from travis.gui.roads.overlay import on_streets  # not needed to start the window

    return on_streets(made, shown, positions)


def courses_of(shown: Shown, positions: Floats, legs: Legs) -> "Courses | None":
    """The roads that the legs take, if any are at hand."""
    if shown.instance.geometry.roads is None or not len(legs.heads):
        return None
    from travis.gui.roads.courses import along_roads

    return along_roads(shown, positions, legs.tails, legs.heads, legs.widths)


def _label(sites: Sites, site: int) -> str:
    detail = sites.detail(site) if site else None
    return sites.name(site) if detail is None else f"{sites.name(site)} ({pretty(detail)})"


def spot_sizes(amounts: Floats) -> Floats:
    """Diameters whose areas follow the amounts, down to a least size. A crowd gets smaller ones."""
    largest = float(np.clip(85 / np.sqrt(len(amounts)), 4.5, 14))
    least = max(3.5, 0.42 * largest)
    return np.maximum(least, largest * np.sqrt(amounts / (amounts[1:].max(initial=0) or 1)))


def _route_layers(
    routes: Sequence[Route], legs: Legs, ends: Floats, courses: "Courses | None"
) -> Iterator[Segments]:
    """A layer for each colour and dash."""
    styles: dict[tuple[str, Dash], list[int]] = defaultdict(list)
    for index, route in enumerate(routes):
        styles[series(route.shade), nth_dash(route.turn)].append(index)
    style_of = np.empty(len(routes), dtype=np.int64)
    for style, members in enumerate(styles.values()):
        style_of[members] = style
    # Sorted by style, each layer's legs are one slice.
    of_leg = style_of[legs.route]
    order = np.argsort(of_leg, kind="stable")
    cuts = [0, *np.bincount(of_leg).cumsum().tolist()]
    x0, y0, x1, y1 = ends[:, order]
    widths = legs.widths[order]
    tours = legs.route[order]
    places = list(zip(tours.tolist(), legs.position[order].tolist(), strict=True))
    shades = {route.shade for route in routes}
    many_shades = len({shade % SERIES for shade in shades}) < len(shades)  # colours repeat
    for style, ((colour, dash), members) in enumerate(styles.items()):
        at = slice(cuts[style], cuts[style + 1])
        route = routes[members[0]]
        straight = partial(Segments, x0[at], y0[at], x1[at], y1[at])
        yield (partial(courses.layer, order[at]) if courses else straight)(
            widths[at],
            arrows=True,
            places=places[at],
            colour=colour,
            dash=dash,
            legend="routes" if many_shades else route.legend,
            rank=route.shade % SERIES - SERIES,
            group="Routes",
            tours=tours[at],
        )


def _tags(
    routes: Sequence[Route], legs: Legs, ends: Floats, courses: "Courses | None"
) -> Iterator[Layer]:
    """Each route's number on its longest leg, so that colour is not all that tells them apart."""
    if len(routes) < 2:
        return
    lengths = courses.own_lengths if courses else np.hypot(ends[2] - ends[0], ends[3] - ends[1])
    longest = np.lexsort((-lengths, legs.route))[legs.first]
    style: dict[str, Any] = {
        "group": "Route numbers",
        "off": len(routes) > 4 * SERIES,
        "tours": np.arange(len(routes)),
        "label": lambda k: routes[k].tag,
    }
    x0, y0, x1, y1 = ends[:, longest]
    # Off the middle, where the arrowhead and the travel time are, and away from the plant.
    outward = legs.heads[longest] != 0
    if courses:
        yield courses.layer(longest, 0, label_at=np.where(outward, _TAG_AT, 1 - _TAG_AT), **style)
        return
    x = np.where(outward, x1, x0)
    y = np.where(outward, y1, y0)
    yield Segments((x0 + x1) / 2, (y0 + y1) / 2, x, y, 0, **style)


def _travel(sites: Sites, legs: Legs, words: Words, courses: "Courses | None") -> Layer:
    """Travel written on the routes' legs, or on a sketch of arcs while there is no route."""
    sketched = not len(legs.heads)
    tails, heads = _sketch(sites) if sketched else (legs.tails, legs.heads)
    style: dict[str, Any] = {
        "colour": "faint",
        "group": words.travel,
        "off": True,
        "tours": None if sketched else legs.route,
        "label": lambda k: words.write_travel(sites.travel(int(tails[k]), int(heads[k]))),
    }
    if courses:
        return courses.layer(np.arange(len(heads)), 0, label_at=_TRAVEL_AT, **style)
    start = sites.positions[tails]
    end = sites.positions[heads]
    if not sketched:
        end = start + 2 * _TRAVEL_AT * (end - start)  # the text stands before the arrowhead
    width = 0.7 if sketched else 0
    return Segments(start[:, 0], start[:, 1], end[:, 0], end[:, 1], width, **style)


def _sketch(sites: Sites) -> tuple[Indices, Indices]:
    count = len(sites.positions)
    if count <= MOST_SKETCHED:
        pairs = np.array(list(combinations(range(count), 2)), dtype=np.int64).reshape(-1, 2)
        return pairs[:, 0], pairs[:, 1]
    centre = min(sites.selection, default=0)
    gaps = np.hypot(*(sites.positions - sites.positions[centre]).T)
    around = np.setdiff1d([0, *np.argsort(gaps)[: NEAREST + 1]], [centre])
    return np.full(len(around), centre), around
