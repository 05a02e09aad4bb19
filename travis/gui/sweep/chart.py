"""The chart of a sweep: a curve per model, over the parameter."""

from collections.abc import Iterator, Sequence

from travis.core.numbers import pretty
from travis.gui.scene import Axis, Curve, Layer, Marks, Scene, Shape, nth_dash, series
from travis.gui.sweep.solving import Point, Sweep

_SHAPES: tuple[Shape, ...] = ("circle", "square", "diamond", "triangle")
_LEAST_SPAN = 0.05
"""Of the objective's axis, as a share of the objective."""


def scene(sweep: Sweep, points: Sequence[Point], worth: str, opened: Point | None) -> Scene:
    """`worth` names the objective. A ring marks the point that is `opened` in the window."""
    layers: list[Layer] = []
    for index, curve in enumerate(reversed(sweep.curves)):
        layers += _curve(index, curve, [point for point in points if point.curve == curve], sweep)
    if opened:
        x = float(opened.value)
        layers.append(Marks(x, float(opened.objective), 19, filled=False, colour="selected"))
    solved = [point for point in points if point.state]
    span = float(sweep.values[0]), float(sweep.values[-1])
    whole = all(value == int(value) for value in sweep.values)
    return Scene(
        layers,
        Axis(sweep.dial.label, span=span, whole=whole),
        Axis(worth, span=_least_span(solved)),
        note=_caption(solved, sweep.seconds),
    )


def _least_span(points: Sequence[Point]) -> tuple[float, float] | None:
    """A level curve should look level, and not its rounding like a mountain range."""
    if not points:
        return None
    values = [float(point.objective) for point in points]
    middle = (min(values) + max(values)) / 2
    reach = abs(middle) * _LEAST_SPAN / 2
    return middle - reach, middle + reach


def _caption(points: Sequence[Point], seconds: float) -> str:
    found = f"the best found in {seconds:g} s"
    proved = {point.proved for point in points}
    if len(proved) == 2:
        return f"Filled marks are proved optimal; the others are {found}."
    if proved:
        return "All are proved optimal." if True in proved else f"Each plan is {found}."
    return ""


def _curve(index: int, name: str, points: Sequence[Point], sweep: Sweep) -> Iterator[Layer]:
    """The line breaks where a value has no plan."""
    stretches: list[list[Point]] = [[]]
    for point in points:
        if point.state:
            stretches[-1].append(point)
        else:
            stretches.append([])
    for stretch in filter(None, stretches):
        x, y = _coordinates(stretch)
        yield Curve(x, y, 1.8, colour=series(index), dash=nth_dash(index), legend=name)
    for proved in (False, True):
        marked = [point for point in points if point.state and point.proved == proved]
        tips = [_tip(point, sweep) for point in marked]
        x, y = _coordinates(marked)
        shape = _SHAPES[index % len(_SHAPES)]
        yield Marks(x, y, 8, shape, filled=proved, colour=series(index), tip=tips.__getitem__)


def _coordinates(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    return [float(point.value) for point in points], [float(point.objective) for point in points]


def _tip(point: Point, sweep: Sweep) -> str:
    proof = "proved optimal" if point.proved else "not proved optimal"
    at = f"{sweep.dial.label} {pretty(point.value, 6)}"
    return f"{point.curve}\n{at}: {pretty(point.objective)}, {proof}\nClick to open it."
