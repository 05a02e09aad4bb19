"""Cells that hold a number and perhaps its unit: '12 kg', '500 m', '90 s' or '1 h 30 min'."""

import re

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.formats.tables.layout import Layout
from travis.formats.text import units
from travis.formats.text.numerals import Numerals, is_numeric, quoted
from travis.formats.text.source import Source
from travis.formats.text.units import Kind, Unit

_NO_UNITS = {
    "x",
    "y",
    "optional",
    "required",
    "local",
    "local time",
    "utc",
    "gmt",
    "cet",
    "text",
    "number",
    "#",
}
"""What stands in a header's brackets or in a row of units, and is not meant as a unit."""

_EXAMPLES = {"time": "s, min or h", "length": "m, km or mi"}
_PART = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?(['′]|[^\W\d_]*)\.? ?")
_COLONS = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))? ?([^\W\d_]*)")
_LONGEST = 60


def column_unit(source: Source, layout: Layout, role: str, kind: Kind) -> Unit | None:
    """The unit that the role's column names. One that is not known for this kind gets a note."""
    text = layout.unit(role)
    unit = units.unit_named(text, kind)
    is_notation = text in (units.CLOCK_NOTATIONS if kind == "time" else units.DEGREE_NOTATIONS)
    if text and unit is None and not is_notation and text not in _NO_UNITS:
        source.notice(
            f"the unit {quoted(text)} of {layout.title(layout.mapping[role])} is unknown as a"
            f" {kind}, so the numbers were taken as they stand; write {_EXAMPLES[kind]}"
        )
    return unit


def cell_unit(cell: str, kind: Kind) -> Unit | None:
    return None if cell[-1:].isdigit() else units.unit_named(units.split_cell(cell)[1], kind)


def measure(
    source: Source,
    cell: str,
    line: int,
    what: str,
    unit: Unit | None,
    target: Unit,
    minimum: Number | None = None,
) -> Number:
    """The cell's value in the target unit.

    Without a unit of its own it is in `unit`, or else stays as it is.
    """
    if not cell.isdigit() and (own := cell_unit(cell, target.kind)):
        cell = units.split_cell(cell)[0]
        unit = own
    value = source.number(cell, line, what, minimum=minimum)
    return units.convert(value, unit, target) if unit else value


def duration(text: str, numerals: Numerals, colons_from: Unit = units.HOURS) -> Number:
    """The minutes of '0:15', '90 s', '1h30', '1 h 30 min' or 'PT10M'. `colons_from` is the unit
    before a lone colon.
    """
    cell = text.removeprefix("PT") if len(text) <= _LONGEST else ""
    if match := _COLONS.fullmatch(cell):
        first = units.unit_named(match[4], "time") if match[4] else colons_from
        if first in (units.HOURS, units.MINUTES):
            seconds = int(match[1]) * 60 + int(match[2])
            if match[3] or first == units.HOURS:
                return seconds + units.convert(exact(match[3] or 0), units.SECONDS, units.MINUTES)
            return units.convert(seconds, units.SECONDS, units.MINUTES)
    parts = list(_PART.finditer(cell))
    named = [
        units.MINUTES if part[2] in ("'", "′") else units.unit_named(part[2], "time")
        for part in parts
    ]
    if len(parts) == 2 and named[0] == units.HOURS and not parts[1][2] and len(parts[1][1]) == 2:
        named[1] = units.MINUTES
    known = [unit for unit in named if unit]
    sizes = [unit.size for unit in known]
    is_whole = (
        bool(parts) and "".join(part[0] for part in parts) == cell and len(known) == len(parts)
    )
    if not is_whole or sizes != sorted(set(sizes), reverse=True):
        raise InputError(f"is not a number, nor a duration such as 10 min or 0:10: {quoted(text)}")
    values = (numerals.parse(part[1]) for part in parts)
    return exact(
        sum(
            units.convert(value, unit, units.MINUTES)
            for value, unit in zip(values, known, strict=True)
        )
    )


def split_amount(cell: str) -> tuple[str, str]:
    """The number and the known unit of '12 kg' or '3 trays', or else the cell itself and ''."""
    digits, unit = units.split_cell(cell)
    return (digits, unit) if units.is_unit(unit) and is_numeric(digits) else (cell, "")


class Amounts:
    """Reads demands, all in one unit: the header's, or else that of the first
    cell that names one.
    """

    def __init__(self, source: Source, header_unit: str = "") -> None:
        self._source = source
        self._header_unit = header_unit if units.is_unit(header_unit) else ""
        self._unit = self._header_unit
        self._bare_line: int | None = None
        self._converted = False

    def read(self, cell: str, line: int, what: str, column_unit: str = "") -> Number:
        """`column_unit` is for a table with several columns of demands."""
        digits, unit = (cell, "") if cell.isdigit() else split_amount(cell)
        if not unit and column_unit and units.is_unit(column_unit):
            unit = column_unit
        value = self._source.number(digits, line, what, minimum=0)
        if value and unit:
            self._unit = self._unit or unit
            value = self._in_own_unit(value, unit, line, what)
        elif value and not self._header_unit:
            self._bare_line = self._bare_line or line
        if self._converted and self._bare_line:
            self._source.fault(
                self._bare_line, "the demand has no unit, but the others have several; add one"
            )
            self._bare_line = None
        return value

    def report(self) -> None:
        """After the last cell: beside 120 and 80, '2 t' is hardly 2."""
        if not (self._bare_line and self._unit) or self._converted:
            return
        if isinstance(unit := units.measure_of(self._unit), Unit):
            self._source.warn(
                f"some demands are in {unit.name}, so those without a unit were taken as"
                f" {unit.name} too, the first on line {self._bare_line}; put their unit in the"
                " header"
            )

    def _in_own_unit(self, value: Number, text: str, line: int, what: str) -> Number:
        unit = units.measure_of(text)
        target = units.measure_of(self._unit)
        if unit == target:
            return value
        if isinstance(unit, Unit) and isinstance(target, Unit) and unit.kind == target.kind:
            self._converted = True
            self._source.notice(
                f"demands were converted to {target.name}; give the capacity in {target.name} too"
            )
            return units.convert(value, unit, target)
        self._source.fault(
            line,
            f"{what} is in {quoted(text)}, but others are in {quoted(self._unit)}; use one unit",
        )
        return value
