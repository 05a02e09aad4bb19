"""The positions of a customer table, from plane coordinates or from degrees."""

import math
from contextlib import suppress

from travis.core.errors import InputError
from travis.core.numbers import Number, decimals, pretty
from travis.formats import geography
from travis.formats.base import ImportOptions
from travis.formats.tables import columns, quantities
from travis.formats.tables.headers import PAIR_ROLES, WINDOW_ROLES
from travis.formats.tables.layout import Layout
from travis.formats.tables.position_cells import coordinates, degrees_of
from travis.formats.tables.sheets import Row
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source
from travis.problems.geometry.globe import Degrees, Georeference, Point, scaled

SPEED = 50.0
_FAR = 1500
"""Kilometres from the plant at which a position is probably a mistake."""


def in_degrees(layout: Layout) -> bool:
    return bool(layout.roles() & {"latitude", "longitude"})


def in_minutes(layout: Layout, options: ImportOptions) -> bool:
    """Whether a speed turns the distances into minutes."""
    return in_degrees(layout) or options.speed is not None


def read_points(source: Source, layout: Layout) -> list[Point]:
    """Each row's x and y, both in the unit of `plane_unit`, or its latitude and longitude."""
    axes = ("latitude", "longitude") if in_degrees(layout) else ("x", "y")
    if axes[0] not in layout.roles():
        return [(0, 0)] * len(layout.rows)
    first, second = (layout.cells(axis) for axis in axes)
    for role in PAIR_ROLES.keys() & layout.mapping.keys():
        example = "3, 4" if role == "xy" else "48.1, 11.5"
        for k, cell in enumerate(layout.cells(role)):
            if not first[k]:
                source.fault(
                    layout.rows[k].line,
                    f"the position is not two numbers, as in '{example}': {quoted(cell)}",
                )
                first[k] = second[k] = "0"
    read = _angles if in_degrees(layout) else _lengths
    return list(
        zip(
            read(source, layout, first, axes[0]), read(source, layout, second, axes[1]), strict=True
        )
    )


def plane_unit(layout: Layout) -> units.Unit | None:
    """The unit of length that a header of x or y names, or else the first of their cells that has
    one.
    """
    cells = [*layout.cells("x"), *layout.cells("y")]
    worded = cells if "".join(cells).strip("0123456789.,+-") else []
    in_cells = (quantities.cell_unit(cell, "length") for cell in worded)
    return _header_unit(layout) or next(filter(None, in_cells), None)


def given_point(text: str, degrees: bool) -> Point:
    """The value of `--plant-at`."""
    axes = ("latitude", "longitude") if degrees else ("x", "y")
    found = coordinates(text, axes) or coordinates(text, ("x", "y"))
    try:
        first, second = (degrees_of(found[axis]) for axis in (axes if axes[0] in found else "xy"))
    except (KeyError, ValueError):
        raise InputError(
            f"--plant-at takes two numbers, such as '52.5 13.4', not {quoted(text)}"
        ) from None
    if degrees and not (-90 <= first <= 90 and -360 <= second <= 360):
        raise InputError(
            f"--plant-at takes the latitude and then the longitude, not {quoted(text)}"
        )
    return first, second


def on_plane(
    source: Source,
    layout: Layout,
    points: list[Point],
    options: ImportOptions,
    timed: bool,
    clocked: bool,
) -> tuple[list[Point], Georeference | None]:
    """Coordinates whose distances are travel times, or unless `timed` lengths, and what ties them
    to the globe.

    `points[0]` is the plant's.
    """
    if not in_degrees(layout):
        return _from_plane(source, layout, points, options, timed, clocked), None
    centre = (float(points[0][0]), float(points[0][1]))
    speed = options.speed or (SPEED if timed else None)
    georeference, placed = Georeference.projecting([Degrees(*point) for point in points], speed)
    driven = ""
    if speed and not options.by_road:
        driven = f", and became minutes at {speed:g} km/h as the crow flies (--speed)"
    source.notice(
        "degrees were projected to kilometres around the plant at"
        f" {geography.whereabouts(centre)}{driven}"
    )
    reach, farthest = max((math.hypot(*point), index) for index, point in enumerate(placed))
    reach *= speed / 60 if speed else 1
    if reach > _FAR:
        source.warn(
            f"customer {farthest} is {reach:,.0f} km from the plant; check its latitude and"
            " longitude"
        )
    return placed, georeference


def degrees_beside(layout: Layout) -> dict[str, int]:
    """The columns of latitude and longitude in a table whose positions come from x and y."""
    best = dict(reversed(columns.claims(layout.header)))
    spare = {
        role: best[role] for role in Degrees._fields if role in best and role not in layout.chosen
    }
    unused = not set(spare.values()) & set(layout.mapping.values())
    return spare if len(spare) == 2 and unused and not in_degrees(layout) else {}


def described(layout: Layout, rows: list[Row], points: list[Point]) -> Georeference | None:
    """What `degrees_beside` says of these rows.

    It only describes them, so a bad cell is passed over.
    """
    spare = degrees_beside(layout)
    known: dict[Point, Degrees] = {}
    for row, point in zip(rows, points, strict=True) if spare else ():
        with suppress(InputError):
            place = Degrees(*(degrees_of(row.at(column), role) for role, column in spare.items()))
            if -90 <= place.latitude <= 90 and -360 <= place.longitude <= 360:
                known.setdefault(point, place)
    return Georeference(known) if known else None


def _from_plane(
    source: Source,
    layout: Layout,
    points: list[Point],
    options: ImportOptions,
    timed: bool,
    clocked: bool,
) -> list[Point]:
    unit = plane_unit(layout)
    if unit is None and "x" in layout.mapping and not layout.chosen & {"x", "y"}:
        _suspect_degrees(source, layout, points)
    travels = timed and not options.matrix
    minutes = clocked or any(
        units.unit_named(layout.unit(role), "time") for role in (*WINDOW_ROLES, "service")
    )
    if unit is None and travels and (minutes or options.speed):
        _suspect_metres(source, points)
    kilometres = float((unit or units.KILOMETRES).size)
    if options.speed is not None:
        name = (unit or units.KILOMETRES).name
        source.notice(f"x and y were read as {name}, and became minutes at {options.speed:g} km/h")
        scale = kilometres * 60 / options.speed
        return [scaled((float(x), float(y)), scale) for x, y in points]
    if unit is None or not travels:
        return points
    if not minutes:
        source.warn(
            f"x and y are in {unit.name}, and their distances count as travel times; give a --speed"
        )
        return points
    source.warn(
        f"x and y are in {unit.name}, and a kilometre was taken to need one minute; give a --speed"
    )
    return [
        (units.convert(x, unit, units.KILOMETRES), units.convert(y, unit, units.KILOMETRES))
        for x, y in points
    ]


def _header_unit(layout: Layout) -> units.Unit | None:
    named = (units.unit_named(layout.unit(role), "length") for role in ("x", "y", "xy"))
    return next(filter(None, named), None)


def _lengths(source: Source, layout: Layout, cells: list[str], axis: str) -> list[Number]:
    lines = [row.line for row in layout.rows]
    role = axis if axis in layout.mapping else "xy"
    unit = quantities.column_unit(source, layout, role, "length") or _header_unit(layout)
    if (target := plane_unit(layout)) is None:
        return [source.number(cell, line, axis) for cell, line in zip(cells, lines, strict=True)]
    values = []
    for cell, line in zip(cells, lines, strict=True):
        values.append(quantities.measure(source, cell, line, axis, unit, target))
        if unit is None and values[-1] and is_numeric(cell):
            source.fault(
                line, f"{axis} has no unit, but other positions have one: {quoted(cell)}; add it"
            )
    return values


def _angles(source: Source, layout: Layout, cells: list[str], axis: str) -> list[Number]:
    """A header such as 'Longitude (°W)' or 'lat (rad)' says something that its cells must say
    instead.
    """
    unit = layout.unit(axis)
    if unit.strip("° ") in ("s", "w", "south", "west", "rad", "radians") or units.unit_named(
        unit, "length"
    ):
        source.warn(
            f"{layout.title(layout.mapping[axis])} was read as degrees north or east, not as"
            f" {quoted(unit)}; write degrees, with a minus sign for south and west"
        )
    return [
        _angle(source, cell, row.line, axis) for cell, row in zip(cells, layout.rows, strict=True)
    ]


def _angle(source: Source, cell: str, line: int, what: str) -> Number:
    try:
        value = degrees_of(cell, what)
    except InputError as error:
        source.fault(line, f"the {what} {error}")
        return 0
    if abs(float(value)) > (limit := 90 if what == "latitude" else 360):
        hint = (
            "are latitude and longitude swapped?"
            if -180 <= value <= 180
            else "is its decimal mark lost?"
        )
        source.fault(line, f"the {what} {pretty(value, 6)} is beyond ±{limit}°; {hint}")
    return value


def _suspect_metres(source: Source, points: list[Point]) -> None:
    plant = [float(value) for value in points[0]]
    reach = max(math.dist(plant, (float(x), float(y))) for x, y in points)
    if reach > _FAR:
        source.warn(
            f"a customer is {reach:,.0f} from the plant, and x and y name no unit; "
            "if they are metres, add (m) to their headers and give a --speed"
        )


def _suspect_degrees(source: Source, layout: Layout, points: list[Point]) -> None:
    """A small cloud of finely given points far from the origin is a town on the globe."""
    xs = [float(x) for x, _ in points]
    ys = [float(y) for _, y in points]
    span = max(max(xs) - min(xs), max(ys) - min(ys))
    away = sorted((max(map(abs, xs)), max(map(abs, ys))))
    places = decimals(value for point in points[:50] for value in point)
    if span == 0 or away[0] > 90 or away[1] > 180 or span * 3 > away[1] or places < 3:
        return
    x, y = (layout.mapping[role] + 1 for role in "xy")
    advice = f"if they are, use --columns longitude={x},latitude={y}; if not, --columns x={x},y={y}"
    if span < 1:
        source.refuse(
            f"x and y look like degrees of longitude and latitude; {advice}", layout.rows[0].line
        )
    source.warn(f"x and y were read as plane coordinates, but may be degrees; {advice}")
