"""What a file looks like under some options, even while it cannot be read: the content of the
import dialog.
"""

import contextlib
from dataclasses import replace
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.formats import catalogue
from travis.formats.base import ImportOptions, Reading
from travis.formats.detect import detect
from travis.formats.perishable.day.survey import Survey, survey
from travis.formats.tables import position_cells, positions, quantities
from travis.formats.tables.layout import Layout, layout_of
from travis.formats.tables.site_table import plant_line
from travis.formats.text import units
from travis.formats.text.source import File, Source
from travis.problems.catalogue import problem_named
from travis.problems.perishable.instance import Instance


class Spot(NamedTuple):
    """A position as the file has it: x and y, or longitude and latitude.

    `row` counts the rows of data from 0.
    """

    east: float
    north: float
    row: int | None


class Preview(NamedTuple):
    """Either `reading` or `error` is set.

    `format` is empty if it is not known, and `layout` None but for a table.
    """

    format: str
    reading: Reading | None
    error: str
    layout: Layout | None = None
    customers: tuple[Spot, ...] = ()
    plant: Spot | None = None
    sheet: str = ""  # the title of the one that `layout` is of
    survey: Survey | None = None  # of a table of perishable orders

    @property
    def is_day(self) -> bool:
        return self.survey is not None and self.survey.is_day

    @property
    def degrees(self) -> bool:
        return self.layout is not None and positions.in_degrees(self.layout)


def preview(path: File, options: ImportOptions) -> Preview:
    try:
        reading = catalogue.read(path, options)
        shown = Preview(reading.format, reading, "")
    except InputError as error:
        shown = Preview("", None, str(error).removeprefix(f"{path}: "))
    with contextlib.suppress(InputError):
        source = Source.open(path, options)
        shown = shown._replace(format=shown.format or detect(source))
        if catalogue.FORMATS[shown.format].module is None:
            return _with_table(shown, source, options)
    if shown.reading is not None and shown.format == "solomon":
        plant, *customers = (
            Spot(float(site.x), float(site.y), None) for site in shown.reading.instance.sites
        )
        return shown._replace(customers=tuple(customers), plant=plant)
    return shown


def is_for_a_day(options: ImportOptions) -> bool:
    """Whether the problem that they ask for, if any, has a planner's day."""
    name = options.problem
    return name is None or problem_named(name.replace("-", "_")).instance_type is Instance


def _surveyed(source: Source, options: ImportOptions) -> Survey | None:
    """Where a correction no longer fits the file, the guess is shown, to be corrected afresh."""
    for tried in (options, replace(options, sheets=None, sheet_columns=None)):
        with contextlib.suppress(InputError):
            return survey(source, tried)
    return None


def _with_table(shown: Preview, source: Source, options: ImportOptions) -> Preview:
    later = shown.reading is None or isinstance(shown.reading.instance, Instance)
    if later and is_for_a_day(options):
        shown = shown._replace(survey=_surveyed(source, options))
        options = shown.survey.options if shown.survey else options
    layout = layout_of(source, options, later)
    line = None
    plant = None
    degrees = positions.in_degrees(layout)
    with contextlib.suppress(InputError):
        line = plant_line(source, layout, options)
        if options.plant_at is not None:
            point = positions.given_point(options.plant_at, degrees)
            plant = Spot(float(point[degrees]), float(point[not degrees]), None)
    target = positions.plane_unit(layout)

    def value(cell: str) -> Number:
        if degrees:
            return position_cells.degrees_of(cell)
        if target and (unit := quantities.cell_unit(cell, "length")):
            return units.convert(source.numerals.parse(units.split_cell(cell)[0]), unit, target)
        return source.numerals.parse(cell)

    east, north = map(layout.cells, ("longitude", "latitude") if degrees else "xy")
    customers = []
    for index, row in enumerate(layout.rows):
        with contextlib.suppress(InputError):
            spot = Spot(float(value(east[index])), float(value(north[index])), index)
            if row.line == line:
                plant = spot
            else:
                customers.append(spot)
    sheet = source.sheet or ""
    return shown._replace(layout=layout, customers=tuple(customers), plant=plant, sheet=sheet)
