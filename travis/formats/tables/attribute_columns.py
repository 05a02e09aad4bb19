"""Columns of a customer table that follow from the attributes' declarations alone."""

from collections.abc import Sequence
from typing import Any

from travis.core.errors import InputError
from travis.formats.attribute_values import allowed, read_value, typed_value
from travis.formats.tables import quantities
from travis.formats.tables.layout import Layout
from travis.formats.tables.sheets import Cell, as_text
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, is_placeholder
from travis.formats.text.source import Source
from travis.problems.attributes import REQUIRED, Attribute, Unit, attributes_of


def read_column(source: Source, layout: Layout, attribute: Attribute) -> list[Any]:
    """The value in each row, and the default for an empty cell. Times become minutes."""
    is_time = attribute.unit in (Unit.MOMENT, Unit.DURATION)
    unit = quantities.column_unit(source, layout, attribute.name, "time") if is_time else None
    values = []
    for (line, _), cell in zip(layout.rows, layout.cells(attribute.name), strict=True):
        if is_placeholder(cell):
            values.append(attribute.default)
        elif is_time and any(map(str.isdigit, cell)):
            values.append(
                allowed(source, attribute, _minutes(source, attribute, cell, line, unit), line)
            )
        else:
            values.append(
                read_value(source, attribute, cell if attribute.numeric else as_text(cell), line)
            )
    return values


def _minutes(
    source: Source, attribute: Attribute, cell: str, line: int, unit: units.Unit | None
) -> Any:
    if is_numeric(cell):
        return quantities.measure(source, cell, line, attribute.noun, unit, units.MINUTES)
    try:
        return typed_value(attribute, cell)
    except InputError as error:
        source.fault(line, f"{attribute.noun}: {error}")
        return attribute.default


def columns_in_use(kind: type, sites: Sequence[Any]) -> list[Attribute]:
    """The attributes that a table of these sites needs, with the name first."""
    declared = [each for each in attributes_of(kind).values() if each.kind is not object]
    needed = [each for each in declared if each.default is REQUIRED or each.used_by(sites)]
    return sorted(needed, key=lambda each: each.name != "name")


def attribute_rows(attributes: Sequence[Attribute], sites: Sequence[Any]) -> list[list[Cell]]:
    """The header, and a row for each site."""
    columns = [[each.headers[0], *_cells(each, sites)] for each in attributes]
    return [list(row) for row in zip(*columns, strict=True)]


def _cells(attribute: Attribute, sites: Sequence[Any]) -> list[Cell]:
    values = attribute.column(sites)
    return list(map(attribute.text, values)) if attribute.kind is bool else values


def numbered(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    """The rows behind a column of the sites' numbers."""
    header, *body = rows
    return [["number", *header], *([number, *row] for number, row in enumerate(body))]
