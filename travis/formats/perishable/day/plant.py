"""The plant, where it has a sheet of its own, and what its hours and its service time mean."""

from dataclasses import replace

from travis.core.numbers import INF, Number, plain
from travis.formats.base import ImportOptions
from travis.formats.perishable.day.cells import Cells
from travis.formats.tables.layout import Layout
from travis.formats.tables.own_columns import OwnColumns
from travis.formats.tables.site_table import plant_line
from travis.formats.text import clock
from travis.formats.text.source import Source
from travis.problems.perishable.site import Site


def with_position(
    source: Source, layout: Layout, options: ImportOptions, cells: Cells
) -> ImportOptions:
    """The options with the plant's place, unless they or the orders already say where it is."""
    row = cells.layout.rows[0]
    axes = ("latitude", "longitude") if "latitude" in layout.roles() else ("x", "y")
    place = [cells.text(row, axis).replace(",", ".") for axis in axes]
    is_settled = options.plant or options.plant_at or plant_line(source, layout, options)
    if is_settled or not all(place):
        return options
    return replace(options, plant_at="; ".join(place))


def described(plant: Site, cells: Cells) -> Site:
    """The plant with what its sheet adds. Its row among the orders wins."""
    row = cells.layout.rows[0]
    if not (plant.opens or plant.closes):
        opens, closes = cells.hours(row, "the plant's day")
        plant = plant._replace(opens=opens or 0, closes=closes or 0)
    taken = {*cells.layout.mapping.values(), *([0] if cells.table.turned else [])}
    return plant._replace(
        name=plant.name or str(cells.text(row, "name")),
        service=plant.service or cells.duration(row, "loading", "the loading time") or 0,
        details=plant.details or OwnColumns(cells.layout, taken, from_workbook=True).of(row),
    )


def usual_lifespan(cells: Cells | None) -> Number:
    stated = cells.duration(cells.layout.rows[0], "lifespan", "the shelf life") if cells else None
    return INF if stated is None else stated


def offer(source: Source, plant: Site, clocked: bool, opens_lines: bool, loads: bool) -> None:
    """Say what could have been made of the plant's hours and its service time, and was not."""
    options = source.options
    takes_time = options.rate is not None or options.rpt is not None or clocked
    if plant.opens and takes_time and not opens_lines and options.lines_open_with_plant is None:
        opens, start = (clock.show(plant.opens), "00:00") if clocked else (plain(plant.opens), "0")
        source.notice(
            f"the plant opens at {opens}, but production may start at {start}; to start it when the"
            " plant opens, use --lines-open-with-plant"
        )
    if plant.service and not loads and options.plant_service_as_loading is None:
        source.notice(
            f"the plant's service time of {plain(plant.service)} has no effect; to load each tour"
            " for that long, use --plant-service-as-loading"
        )
