"""One pass over a sheet's XML: its rows, and all else that bears on what they mean.

openpyxl gives values or formulas, never both, and merges and hidden rows only by building an object
for every cell. A large sheet would take it several passes, each slower than this one.
"""

import datetime
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.xml.functions import iterparse

from travis.core.errors import InputError
from travis.formats.limits import MOST_CELLS, MOST_CUSTOMERS
from travis.formats.tables.rows import HEAD, Row
from travis.formats.tables.workbook import values
from travis.formats.tables.workbook.values import TRUE, Style

TOO_LARGE = f"the sheet is past the limit of {MOST_CUSTOMERS:,} customers or {MOST_CELLS:,} cells"
_MERGE = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([$A-Za-z]+[$0-9]+:[$A-Za-z]+[$0-9]+)["']""")
_NO_SIZE = ("0", "0.0")


class Shared(NamedTuple):
    """What the sheets of a workbook have in common."""

    strings: list[str]
    styles: dict[str, Style]
    epoch: datetime.datetime


class Finding(NamedTuple):
    """A cell, with what is special about it: its formula, its error or its unit."""

    line: int
    column: int  # from 0
    text: str

    @property
    def address(self) -> str:
        return f"{get_column_letter(self.column + 1)}{self.line}"


class Merge(NamedTuple):
    """A block of cells that show one value. Rows count from 1 and columns from 0, ends included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Worksheet:
    """A formula without a value has its own text in `rows`, so it cannot pass for an empty cell."""

    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck_rows: list[int] = field(default_factory=list)
    uncalculated: list[Finding] = field(default_factory=list)
    zeros: list[Finding] = field(default_factory=list)  # formulas whose stored value is 0
    calculated: int = 0  # formulas with any other stored value
    errors: list[Finding] = field(default_factory=list)
    units: dict[int, Finding] = field(default_factory=dict)  # by column; shown by a number format


def parse(xml: bytes, shared: Shared, most_rows: int | None = None) -> Worksheet:
    """The sheet, or its first rows that are not empty."""
    parser = _Parser(shared)
    for row in parser.rows(xml):
        parser.sheet.rows.append(row)
        if len(parser.sheet.rows) == most_rows:
            break
    # Merges follow the cells, and the first rows need them too.
    for match in _MERGE.finditer(xml, max(xml.rfind(b"sheetData>"), 0)):
        left, top, right, bottom = range_boundaries(match[1].decode())
        parser.sheet.merges.append(Merge(top, bottom, left - 1, right - 1))
    return parser.sheet


class _Parser:
    def __init__(self, shared: Shared) -> None:
        self.shared = shared
        self.sheet = Worksheet()
        self.line = 0
        self.struck = 0  # cells of the current row

    def rows(self, xml: bytes) -> Iterator[Row]:
        size = 0
        for _, element in iterparse(io.BytesIO(xml)):
            if element.tag.endswith("}row"):
                self.line = int(float(element.get("r", self.line + 1)))
                cells = self._cells(element)
                size += len(cells) + 1
                if size > MOST_CELLS or len(self.sheet.rows) > MOST_CUSTOMERS + HEAD:
                    raise InputError(TOO_LARGE)
                if cells:
                    self._note_looks(element)
                    yield Row(self.line, cells)
                element.clear()
            elif element.tag.endswith("}col") and _is_hidden(element, "width"):
                first = int(element.get("min", 1))
                self.sheet.hidden_columns.append(range(first - 1, int(element.get("max", first))))

    def _note_looks(self, row: Element) -> None:
        if _is_hidden(row, "ht"):
            self.sheet.hidden_rows.append(self.line)
        if self.struck:
            self.sheet.struck_rows.append(self.line)

    def _cells(self, row: Element) -> list[str]:
        namespace = row.tag.removesuffix("row")
        cells: list[str] = []
        column = -1
        self.struck = 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) - 1 if letters else column + 1
            if len(cell) and (text := self._text(cell, column, namespace)):
                if column != len(cells):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = text
                else:
                    cells.append(text)
        return cells

    def _text(self, cell: Element, column: int, namespace: str) -> str:
        kind = cell.get("t", "n")
        style = self.shared.styles.get(cell.get("s", "0"))
        stored = cell.findtext(namespace + "v")
        if style and style.struck:
            self.struck += 1
        if kind == "inlineStr" and (string := cell.find(namespace + "is")) is not None:
            return values.string_text(string)
        if (formula := cell.findtext(namespace + "f")) is not None:
            finding = Finding(self.line, column, f"={formula or '…'}")
            # A formula may well have the empty text as its result.
            if stored is None or (not stored and kind != "str"):
                self.sheet.uncalculated.append(finding)
                return finding.text
            if stored == "0" and kind in ("n", "str"):
                self.sheet.zeros.append(finding)
            else:
                self.sheet.calculated += 1
        if not stored:
            return ""
        if kind == "n":
            if style and style.unit and column not in self.sheet.units:
                self.sheet.units[column] = Finding(self.line, column, style.unit)
            return values.number_text(stored, style, self.shared.epoch)
        if kind == "s":
            return self.shared.strings[int(stored)]
        if kind == "d":
            return values.iso_text(stored, style, self.shared.epoch)
        if kind == "b":
            return str(stored in TRUE)
        if kind == "e":
            self.sheet.errors.append(Finding(self.line, column, stored))
        return values.trimmed(stored)


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in TRUE or element.get(size) in _NO_SIZE
