"""The positions of a customer table, from plane coordinates or from degrees."""

import math
import re
from decimal import Decimal

from travis.core.errors import InputError
from travis.core.numbers import Number, decimals, exact, pretty
from travis.formats import geography
from travis.formats.base import ImportOptions
from travis.formats.layout import Layout
from travis.formats.numerals import Numerals, quoted
from travis.formats.text import Source

SPEED = 50.0
Point = tuple[Number, Number]
_DEGREES = Numerals(tuple, "point")
_COMPASS = re.compile(r"([0-9.,]+)\s*°?\s*([NSEW])|([-+−]?[0-9.,]+)\s*°", re.IGNORECASE)


def in_degrees(layout: Layout) -> bool:
    return "latitude" in layout.mapping or "longitude" in layout.mapping


def degrees_of(cell: str) -> Number:
    """A latitude or longitude, perhaps as 52.5° N. It never has a thousands mark."""
    if match := _COMPASS.fullmatch(cell[:60]):
        cell = match[3] or "-" * (match[2].upper() in "SW") + match[1]
    return _DEGREES.parse(cell.replace(",", "."))


def read_points(source: Source, layout: Layout) -> list[Point]:
    """Each row's x and y, or its latitude and longitude."""
    lines = [row.line for row in layout.rows]
    if in_degrees(layout):
        cells = zip(lines, layout.cells("latitude"), layout.cells("longitude"), strict=True)
        return [(_angle(source, a, at, "latitude"), _angle(source, b, at, "longitude")) for at, a, b in cells]
    if "x" not in layout.mapping:
        return [(0, 0)] * len(lines)
    number, cells = source.number, zip(lines, layout.cells("x"), layout.cells("y"), strict=True)
    return [(number(x, at, "x"), number(y, at, "y")) for at, x, y in cells]


def given_point(text: str, degrees: bool) -> Point:
    """The value of `--plant-at`."""
    words = [word.rstrip(",") for word in text.replace(";", " ").split()]
    words = words[0].split(",") if len(words) == 1 else words
    try:
        first, second = (_DEGREES.parse(word.replace(",", ".")) for word in words)
    except ValueError:
        raise InputError(f"--plant-at takes two numbers, such as '52.5 13.4', not {quoted(text)}") from None
    if degrees and not (-90 <= first <= 90 and -360 <= second <= 360):
        raise InputError(f"--plant-at takes the latitude and then the longitude, not {quoted(text)}")
    return first, second


def on_plane(source: Source, layout: Layout, points: list[Point], options: ImportOptions, timed: bool) -> list[Point]:
    """Coordinates whose distances are travel times, or unless `timed` kilometres. `points[0]` is the plant's."""
    if not in_degrees(layout):
        if not layout.chosen & {"x", "y"}:
            _suspect_degrees(source, layout, points)
        if options.speed is None:
            return points
        source.notice(f"x and y were read as kilometres, and became minutes at {options.speed:g} km/h")
        return [(_scaled(float(x), 60 / options.speed), _scaled(float(y), 60 / options.speed)) for x, y in points]
    centre, speed = (float(points[0][0]), float(points[0][1])), options.speed or (SPEED if timed else None)
    projected = [geography.project((float(lat), float(lon)), centre) for lat, lon in points]
    driven = f", and became minutes at {speed:g} km/h as the crow flies (--speed)" if speed else ""
    source.notice(f"degrees were projected to kilometres around the plant at {geography.whereabouts(centre)}{driven}")
    reach, farthest = max((math.hypot(*point), index) for index, point in enumerate(projected))
    if reach > 1500:
        source.notice(f"customer {farthest} is {reach:,.0f} km from the plant; check its latitude and longitude")
    scale = 60 / speed if speed else 1
    return [(_scaled(x, scale), _scaled(y, scale)) for x, y in projected]


def _angle(source: Source, cell: str, line: int, what: str) -> Number:
    try:
        value = degrees_of(cell)
    except InputError as error:
        source.fault(line, f"the {what} {error}")
        return 0
    if abs(float(value)) > (limit := 90 if what == "latitude" else 360):
        hint = "are latitude and longitude swapped?" if -180 <= value <= 180 else "is its decimal mark lost?"
        source.fault(line, f"the {what} {pretty(value, 6)} is beyond ±{limit}°; {hint}")
    return value


def _scaled(value: float, scale: float) -> Number:
    return exact(Decimal(round(value * scale * 1000)).scaleb(-3))


def _suspect_degrees(source: Source, layout: Layout, points: list[Point]) -> None:
    """A small cloud of finely given points far from the origin is a town on the globe."""
    xs, ys = [float(x) for x, _ in points], [float(y) for _, y in points]
    span, away = max(max(xs) - min(xs), max(ys) - min(ys)), sorted((max(map(abs, xs)), max(map(abs, ys))))
    places = decimals(value for point in points[:50] for value in point)
    if span == 0 or away[0] > 90 or away[1] > 180 or span * 3 > away[1] or places < 3:
        return
    x, y = (layout.mapping[role] + 1 for role in "xy")
    advice = f"if they are, use --columns longitude={x},latitude={y}; if not, --columns x={x},y={y}"
    if span < 1:
        source.refuse(f"x and y look like degrees of longitude and latitude; {advice}", layout.rows[0].line)
    source.notice(f"x and y were read as plane coordinates, but may be degrees; {advice}")
