"""The vehicles of a workbook, with their shifts and costs."""

from decimal import Decimal
from typing import NamedTuple

from travis.core.numbers import INF, Number, exact, plain
from travis.formats.perishable.day.cells import Cells
from travis.formats.tables import column_values
from travis.formats.tables.own_columns import OwnColumns
from travis.formats.tables.rows import Row
from travis.formats.text.numerals import quoted
from travis.problems.perishable.resources import Vehicle
from travis.problems.speech import HOUR

KILOMETRES_A_MILE = Decimal("1.609344")
_PLACES = 6


class Fleet(NamedTuple):
    capacities: tuple[Number, ...]
    vehicles: tuple[Vehicle, ...]


def read_fleet(cells: Cells, load: str, speed: Number, loading: Number) -> Fleet:
    """`speed` is the mean in km/h. A vehicle whose cell for it is empty gets `loading`."""
    source = cells.source
    own = OwnColumns(cells.layout, set(cells.layout.mapping.values()), from_workbook=True)
    capacities: list[Number] = []
    vehicles: list[Vehicle] = []
    for row in cells.rows():
        opens, closes = cells.hours(row, "the shift")
        own_loading = cells.duration(row, "loading", "the loading time")
        vehicle = Vehicle(
            opens=opens or 0,
            closes=INF if closes is None else closes,
            loading=loading if own_loading is None else own_loading,
            tours=cells.limit(row, "tours", "the number of tours"),
            cost=cells.money(row, "cost", "the cost per day") or 0,
            travel_cost=_travel_cost(cells, row, speed),
            details=own.of(row),
        )
        names = cells.copies(row)
        vehicles += [vehicle._replace(name=name) for name in names]
        capacities += [_capacity(cells, row, load)] * len(names)
    if not vehicles:
        source.refuse("no vehicle is left to drive; add one, or mark one as in use")
    unpriced = [each.name or "a vehicle" for each in vehicles if each.travel_cost is None]
    if 0 < len(unpriced) < len(vehicles):
        source.warn(f"{quoted(unpriced[0])} has no cost of driving, so it will be preferred")
    _explain(cells, speed, own.headers)
    return Fleet(tuple(capacities), tuple(vehicles))


def stated_speed(cells: Cells) -> float | None:
    """The speed in km/h that the table gives. Travel times are the same for every vehicle."""
    what = "the speed"
    given = [(cells.text(row, "speed"), row.line) for row in cells.layout.rows]
    speeds = {
        cells.source.number(cell.rstrip("kKmMpPhH/ ") or cell, line, what, minimum=1)
        * (KILOMETRES_A_MILE if "mph" in f"{cell} {cells.header('speed')}".lower() else 1)
        for cell, line in given[: 1 if cells.table.kind == "plant" else None]
        if cell
    }
    if len(speeds) > 1:
        cells.source.warn(
            f"the vehicles have different speeds, but all drive at the lowest, {min(speeds):g} km/h"
        )
    return float(min(speeds)) if speeds else None


def _capacity(cells: Cells, row: Row, load: str) -> Number:
    if (given := cells.source.options.number("capacity")) is not None:
        return given
    capacity = cells.amount(row, "capacity", "the capacity", load)
    if capacity is None and cells.has("capacity"):
        cells.source.fault(row.line, "the capacity is missing; write inf if there is no limit")
    return INF if capacity is None else capacity


def _travel_cost(cells: Cells, row: Row, speed: Number) -> Number | None:
    """What a minute of driving costs."""
    in_an_hour = {
        "cost_per_km": ("the cost per km", speed),
        "cost_per_mile": ("the cost per mile", speed / KILOMETRES_A_MILE),
        "cost_per_hour": ("the cost per hour", 1),
        "cost_per_minute": ("the cost per minute", HOUR),
    }
    hourly = [
        Decimal(price) * count
        for role, (what, count) in in_an_hour.items()
        if (price := cells.money(row, role, what)) is not None
    ]
    return exact(round(sum(hourly, Decimal()) / HOUR, _PLACES).normalize()) if hourly else None


def _explain(cells: Cells, speed: Number, kept: list[str]) -> None:
    source = cells.source
    for role in filter(cells.has, ("cost_per_km", "cost_per_mile")):
        source.notice(
            f"{quoted(cells.header(role))} became a cost per minute of driving, at a mean speed of"
            f" {plain(exact(round(speed, 1)))} km/h"
        )
    if cells.has("cost_per_hour"):
        source.notice(f"{quoted(cells.header('cost_per_hour'))} is charged for driving time only")
    if not cells.has("capacity") and source.options.capacity is None:
        source.warn(
            "no column holds the capacity, so it is unlimited; name one with --sheet-columns"
            " vehicles.capacity=COLUMN"
        )
    layout = cells.layout
    for column in range(len(layout.header)) if not cells.has("hours") else ():
        is_open = column not in layout.mapping.values() and not layout.chosen
        is_timed = column_values.holds_clock_times(column_values.sample(layout.rows, column))
        if is_open and is_timed and not (cells.has("opens") and cells.has("closes")):
            source.warn(
                f"{layout.title(column)} holds clock times, which are not read; if they limit the"
                " shift, use --sheet-columns vehicles.opens=COLUMN"
            )
    if kept:
        source.notice(f"kept as text: {', '.join(map(quoted, kept))} (--sheet-columns)")
