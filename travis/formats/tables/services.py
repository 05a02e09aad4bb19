"""The service times of a customer table."""

from statistics import median_low

from travis.core.errors import InputError
from travis.core.numbers import Number, plain
from travis.formats.tables import quantities
from travis.formats.tables.layout import Layout
from travis.formats.tables.windows.reader import Windows
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, is_placeholder
from travis.formats.text.source import Source

_WHAT = "the service time"
_LONG_STOP = 180
"""Minutes. If most stops take this long, the column is probably in another unit."""


def read_services(
    source: Source, layout: Layout, default: Number, windows: Windows, minutes: bool
) -> list[Number]:
    """Each row's service time, in minutes wherever a unit is named.

    `minutes` says that travel is in minutes.
    """
    if "service" not in layout.mapping:
        return [default] * len(layout.rows)
    cells = layout.cells("service")
    title = layout.title(layout.mapping["service"])
    minutes = minutes or windows.clocked or windows.unit is not None
    unit = _unit(source, layout, windows, minutes)
    colons_from = units.MINUTES if layout.unit("service") == "mm:ss" else units.HOURS
    values: list[Number] = []
    for (line, _), cell in zip(layout.rows, cells, strict=True):
        if is_placeholder(cell):
            values.append(default)
        elif cell.isdigit() or is_numeric(cell):
            values.append(
                quantities.measure(source, cell, line, _WHAT, unit, units.MINUTES, minimum=0)
            )
        else:
            try:
                values.append(quantities.duration(cell, source.numerals, colons_from))
            except InputError as error:
                source.fault(line, f"{_WHAT} {error}")
                values.append(0)
    usual = median_low([value for value in values if value] or [0])
    if minutes and unit is None and usual >= _LONG_STOP:
        source.warn(
            f"by {title}, a stop takes {plain(int(usual))} minutes or so; "
            "if the column is in another unit, add (s) or (mm:ss) to its header, and else (min)"
        )
    return values


def _unit(source: Source, layout: Layout, windows: Windows, minutes: bool) -> units.Unit | None:
    """The unit of the column's bare numbers; None leaves them as they stand."""
    title = layout.title(layout.mapping["service"])
    unit = quantities.column_unit(source, layout, "service", "time")
    cells = set(layout.cells("service"))
    if not any(is_numeric(cell) and cell.strip("0.,") for cell in cells):
        return None
    if unit is None:
        beside = {windows.unit, *(quantities.cell_unit(cell, "time") for cell in cells)}
        if units.SECONDS in beside or units.MILLISECONDS in beside or windows.unit == units.HOURS:
            source.warn(
                f"{title} has numbers without a unit, which were taken as minutes although other"
                " times are not; add (s), (min) or (h) to its header"
            )
    elif unit != units.MINUTES:
        if not minutes and any(opens or closes for opens, closes in windows.windows):
            source.warn(
                f"{title} is in {unit.name}, but the windows name no unit, so nothing was"
                " converted; add (s), (min) or (h) to their headers"
            )
            return None
        source.notice(f"service times were converted from {unit.name} to minutes")
    return unit
