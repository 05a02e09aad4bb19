"""Pictures as plain data. An adapter builds a scene; one painter draws it on screen and in figures.

Coordinates are in the scene's own units, as sequences or arrays of equal length; a single number
holds for every element. An infinite one reaches the edge of the view, which makes a band or a rule.
Sizes and widths are in pixels. A colour is a meaning in `theme.COLOURS`, or `series(k)`; it brings
its own symbol and dash, so that it can be told apart in grey.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from travis.gui.roads.polylines import Polylines
    from travis.gui.roads.street_map import StreetMap

Floats = NDArray[np.float64]
Integers = Sequence[int] | NDArray[np.int64]
Shape = Literal[
    "circle", "square", "diamond", "triangle", "cross", "tick", "star", "check",
    "plus", "minus", "arrow", "barred",  # rings with a badge or a bar
    "pie", "pointer",  # these read `Marks.turn`
]  # fmt: skip
Dash = Literal[
    "solid", "dashed", "dotted", "dash-dot",
    "long-dashed", "dash-dot-dot", "short-dashed", "dot-pairs",  # only in grey
]  # fmt: skip
Fill = Literal["solid", "light", "hatched", "none", "wash"]
"""A wash is light with no outline."""
SERIES = 8
NO_TOUR = -1
_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted", "dash-dot")
_SHAPE_OF: dict[str, Shape] = {
    "lss": "diamond",
    "added": "plus",
    "removed": "minus",
    "moved": "arrow",
    "tabu": "barred",
    "pinned": "square",
    "expiry": "triangle",
    "binding": "star",
    "bad": "cross",
}
_DASH_OF: dict[str, Dash] = {"lss": "dashed", "removed": "dashed", "rejected": "dotted"}


def series(index: int) -> str:
    """The colour of the k-th vehicle, run or curve, counting from 0."""
    return f"series{index % SERIES}"


def nth_dash(index: int) -> Dash:
    """The dash of a vehicle's k-th tour, counting from 0."""
    return _DASHES[index % len(_DASHES)]


def _rows(*values: ArrayLike) -> Floats:
    rows = np.empty((len(values), np.broadcast(*values).size))
    for index, value in enumerate(values):
        rows[index] = value
    return rows


@dataclass(frozen=True, kw_only=True, eq=False)
class Layer:
    """Elements of one kind and colour.

    `sites` gives each element's customer (0 is the plant): such elements select it when clicked,
    and light up when it is selected. `handle` makes them draggable, and tells the chart what was
    dragged. On a layer with `anchors`, the solver's last move and the plan's violations are marked.
    `label` and `tip` take an element's index. `brief` replaces `label` where room is short.
    """

    colour: str = "ink"
    dash: Dash | None = None  # of lines and outlines; None is the colour's own
    legend: str = ""
    rank: int = 0  # a legend lists lower ranks first, and drops them last
    group: str = ""  # the switch that hides it, such as "Routes"
    off: bool = False  # its group is hidden until the user asks for it
    faded: bool | NDArray[np.bool_] = False  # in the background and without a label; all, or each
    sites: Integers | None = None
    tours: Integers | int | None = None  # each element's index in `Scene.tours`, or `NO_TOUR`
    needs: float = 0  # a detail, drawn only while a unit of y has this many pixels
    handle: str = ""
    anchors: bool = False
    label: Callable[[int], str] | None = None
    brief: Callable[[int], str] | None = None
    tip: Callable[[int], str] | None = None

    @cached_property
    def box(self) -> Floats:
        """The rows x0, y0, x1 and y1, with a column per element."""
        raise NotImplementedError

    @cached_property
    def owners(self) -> NDArray[np.int64]:
        return np.asarray(() if self.sites is None else self.sites, dtype=np.int64)

    def owned_by(self, sites: Collection[int]) -> NDArray[np.bool_]:
        """For each element, whether it belongs to one of these sites."""
        if self.sites is None or not sites:
            return np.zeros(self.count, dtype=bool)
        return self.owners == min(sites) if len(sites) == 1 else np.isin(self.owners, list(sites))

    @cached_property
    def count(self) -> int:
        return int(self.box.shape[1])

    @property
    def stroke(self) -> Dash:
        return self.dash or _DASH_OF.get(self.colour, "solid")


@dataclass(frozen=True, eq=False)
class Marks(Layer):
    """Symbols. Their labels stand beside them, and thin out where they would overlap.

    `turn` is a share of a full turn: how much of a pie is filled, or where a pointer points,
    anticlockwise from the right. With `headroom`, a label stands only above its mark, and only if
    that many units of the scene hold it. With `off_lines`, it turns brief or stands further away
    before it crosses a line.
    """

    x: ArrayLike
    y: ArrayLike
    size: ArrayLike = 8
    shape: Shape | None = None  # None is the colour's own
    filled: bool = True
    turn: ArrayLike = 0
    headroom: float = 0
    off_lines: bool = False

    @property
    def symbol(self) -> Shape:
        return self.shape or _SHAPE_OF.get(self.colour, "circle")

    @cached_property
    def box(self) -> Floats:
        return _rows(self.x, self.y, self.x, self.y)

    @cached_property
    def sizes(self) -> Floats:
        return np.full(self.count, self.size, dtype=float)


@dataclass(frozen=True, eq=False)
class Texts(Layer):
    """Each element's `label` at its point. One that would cover another text is left out.

    `align` says which part of the text is at the point.
    """

    x: ArrayLike
    y: ArrayLike
    align: Literal["left", "centre", "right"] = "centre"

    @cached_property
    def box(self) -> Floats:
        return _rows(self.x, self.y, self.x, self.y)


@dataclass(frozen=True, eq=False)
class Segments(Layer):
    """Straight lines. A label stands at the middle, if there is room; width 0 draws only that.

    A customer dropped on the k-th goes to `places[k]`, which only the adapter interprets.
    """

    x0: ArrayLike
    y0: ArrayLike
    x1: ArrayLike
    y1: ArrayLike
    width: ArrayLike = 1.5
    arrows: bool = False
    places: Sequence[Any] | None = None

    @cached_property
    def box(self) -> Floats:
        return _rows(self.x0, self.y0, self.x1, self.y1)

    @cached_property
    def widths(self) -> Floats:
        return np.full(self.count, self.width, dtype=float)


@dataclass(frozen=True, kw_only=True, eq=False)
class Paths(Segments):
    """Segments with bends. The coordinates are those of the box around each of the `lines`.

    `asides` moves each point to the right of its line, by so many pixels. A label stands at the
    share `label_at` of a line's length.
    """

    lines: "Polylines"
    asides: Floats | None = None
    label_at: ArrayLike = 0.5

    @classmethod
    def along(cls, lines: "Polylines", width: ArrayLike, **style: Any) -> "Paths":
        x0, y0, x1, y1 = lines.boxes
        return cls(x0, y0, x1, y1, width, lines=lines, **style)

    @cached_property
    def label_points(self) -> NDArray[np.complex128]:
        distances = np.multiply(self.lines.lengths, self.label_at)
        return self.lines.along(np.arange(self.count), distances)


@dataclass(frozen=True, eq=False)
class Streets(Layer):
    """The streets behind a map. They are one element, which fills any view and widens none."""

    map: "StreetMap"

    @cached_property
    def box(self) -> Floats:
        return _rows(-np.inf, -np.inf, np.inf, np.inf)


@dataclass(frozen=True, eq=False)
class Curve(Layer):
    """A line through points.

    A stepped one holds each value until the next; a closed one is a shaded region.
    """

    x: ArrayLike
    y: ArrayLike
    width: float = 1.5
    stepped: bool = False
    closed: bool = False

    @cached_property
    def box(self) -> Floats:
        return _rows(self.x, self.y, self.x, self.y)


@dataclass(frozen=True, eq=False)
class Bars(Layer):
    """Rectangles. A label shows where it fits inside.

    With `resizable`, the left and right ends can be dragged too. Where most bars are too narrow for
    a label, neighbours that touch and have the same number in `batches` are drawn as one bar.
    `batch_label` takes that number and how many they are, and gives a label and a brief one.
    """

    x0: ArrayLike
    y0: ArrayLike
    x1: ArrayLike
    y1: ArrayLike
    fill: Fill = "solid"
    resizable: bool = False
    batches: NDArray[np.int64] | None = None
    batch_label: Callable[[int, int], tuple[str, str]] | None = None

    @cached_property
    def box(self) -> Floats:
        return _rows(self.x0, self.y0, self.x1, self.y1)


class Axis(NamedTuple):
    """`ticks` replaces the numbers by (position, text) pairs.

    `span` is always in view. `whole` has no fractions. A horizontal axis of the `clock` gets the
    cursor while the day is played. With `only_span`, the view need not hold what lies beyond that.
    """

    title: str = ""
    ticks: Sequence[tuple[float, str]] | None = None
    span: tuple[float, float] | None = None
    inverted: bool = False
    whole: bool = False
    clock: bool = False
    hours: bool = False  # it counts minutes since midnight, and its ticks read 10:30
    only_span: bool = False
    row_lines: float = 1  # the lines of text that a figure allows for each row
    staggers: bool = False  # a row's name cannot be told from its neighbours', so none should go
    brief: Sequence[tuple[float, str]] = ()  # fewer ticks, for where not all `ticks` have room

    @property
    def has_rows(self) -> bool:
        """Whether it counts rows, one to a unit, from the top down."""
        return self.inverted and (self.whole or bool(self.ticks))


class TourTitle(NamedTuple):
    """A tour that a view can single out. Vehicles count from 1; 0 is none in particular."""

    vehicle: int
    title: str


class Box(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float


@dataclass(frozen=True, eq=False)
class Scene:
    """Layers from back to front.

    `note` is a caption; `period`, if set, hides other periods' violations.
    """

    layers: Sequence[Layer] = ()
    x: Axis = Axis()  # noqa: RUF009
    y: Axis = Axis()  # noqa: RUF009
    equal_aspect: bool = False
    note: str = ""
    period: int | None = None
    tours: Sequence[TourTitle] = ()
    hint: str = ""  # what the user can do, which a figure leaves out
    kilometres: float = 0  # the length of a unit, on a map with a scale bar
    credit: str = ""  # whose data a map shows; no figure leaves it out

    @cached_property
    def bounds(self) -> Box:
        """What must be in view to see everything."""
        boxes = np.hstack([np.empty((4, 0)), *(layer.box for layer in self.layers)])
        x0, x1 = _extent(boxes[0::2], self.x)
        y0, y1 = _extent(boxes[1::2], self.y)
        return Box(x0, y0, x1, y1)

    @property
    def is_empty(self) -> bool:
        return not any(layer.count for layer in self.layers)

    @property
    def legend(self) -> list[Layer]:
        """The first layer with something to show under each legend text."""
        named: dict[str, Layer] = {}
        for layer in self.layers:
            if layer.legend and layer.count:
                named.setdefault(layer.legend, layer)
        return sorted(named.values(), key=lambda layer: layer.rank)


def _extent(rows: Floats, axis: Axis) -> tuple[float, float]:
    values = np.concatenate(
        [*(() if axis.only_span else rows), np.asarray(axis.span or (), dtype=float)]
    )
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = 0.0 if high > low else max(1.0, abs(low) * 1e-3)
    return low - margin, high + margin
