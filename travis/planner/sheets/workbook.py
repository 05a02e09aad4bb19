"""The sheets as an Excel workbook, with a worksheet for each. Text stays text; times are times."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import Any

import openpyxl
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter

from travis.formats.tables.workbook.writer import hold_text
from travis.planner.sheets.contents import Cell, Column, Section, Sheet, Sheets, Table
from travis.problems.speech import DAY

MapDrawer = Callable[[tuple[int, ...]], bytes]
"""Gives the map of a route as a PNG, in the proportions of `MAP_PIXELS`."""
MAP_PIXELS = 330, 220
"""A map's size on the worksheet."""
_ROW_PIXELS = 20
_WIDTHS = 6, 34
"""The least and the greatest width of a column, in characters."""
_LONGEST_TITLE = 31
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]\x00-\x1f\ufffe\uffff]")
_RULED = Border(bottom=Side("thin"))
_BOLD = Font(bold=True)


def render(sheets: Sheets, draw_map: MapDrawer) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.active)
    titles = worksheet_titles(sheet.title for sheet in sheets.sheets)
    for title, sheet in zip(titles, sheets.sheets, strict=True):
        _Writer(book.create_sheet(title), draw_map).write(sheet, sheets.day)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def worksheet_titles(wanted: Iterable[str]) -> Iterator[str]:
    """Excel takes short, distinct titles without certain signs, and keeps "History" for itself."""
    taken = {"history"}
    for text in wanted:
        stem = " ".join(_NOT_IN_TITLES.sub(" ", text).split())
        title = _cut(stem, _LONGEST_TITLE)
        count = 1
        while title.casefold() in taken:
            count += 1
            title = f"{_cut(stem, _LONGEST_TITLE - len(str(count)) - 1)} {count}"
        taken.add(title.casefold())
        yield title


def _cut(title: str, length: int) -> str:
    """Excel counts in UTF-16."""
    kept = title.encode("utf-16-le", "ignore")[: 2 * length].decode("utf-16-le", "ignore")
    return kept.strip("' ") or "Sheet"


class _Writer:
    def __init__(self, worksheet: Any, draw_map: MapDrawer) -> None:
        self.worksheet = worksheet
        self.draw_map = draw_map
        self.row = 1
        self.widths: dict[int, int] = {}

    def write(self, sheet: Sheet, day: str) -> None:
        self._line(sheet.title, Font(bold=True, size=16))
        self._line(day)
        self._line(" · ".join(sheet.facts))
        self._warn(sheet.warnings)
        for section in sheet.sections:
            self._section(section)
        worksheet = self.worksheet
        for column, width in self.widths.items():
            worksheet.column_dimensions[get_column_letter(column)].width = width + 2
        worksheet.page_setup.orientation = "landscape"
        worksheet.page_setup.fitToHeight = 0
        worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        worksheet.print_title_rows = "1:2"

    def _section(self, section: Section) -> None:
        self.row += 1
        self._line(" · ".join(filter(None, (section.heading, section.remark))), _BOLD)
        self._warn(section.warnings)
        for index, table in enumerate(section.tables):
            top = self.row
            self._table(table)
            if index == 0 and section.route:
                self._map(section.route, top, len(table.columns) + 2)
            self.row += 1

    def _map(self, route: tuple[int, ...], row: int, column: int) -> None:
        image = Image(io.BytesIO(self.draw_map(route)))
        image.width, image.height = MAP_PIXELS
        self.worksheet.add_image(image, f"{get_column_letter(column)}{row + 1}")
        self.row = max(self.row, row + 1 + math.ceil(image.height / _ROW_PIXELS))

    def _table(self, table: Table) -> None:
        self._line(table.title, _BOLD)
        columns = list(table.columns)
        if warned := any(row.warnings for row in table.rows):
            columns.append(Column("Warning", strong=True))
        for number, column in enumerate(columns, 1):
            header = self._cell(number, column._replace(strong=True), Cell(column.title))
            header.border = _RULED
        self.row += 1
        for row in table.rows:
            cells = (*row.cells, Cell(" ".join(row.warnings))) if warned else row.cells
            for number, (column, cell) in enumerate(zip(columns, cells, strict=True), 1):
                self._cell(number, column, cell)
            self.row += 1

    def _cell(self, number: int, column: Column, cell: Cell) -> Any:
        written = self.worksheet.cell(self.row, number)
        if cell.number is not None and not cell.is_clock and math.isfinite(cell.number):
            written.value = round(float(cell.number), 6)
        elif cell.number is not None and 0 <= cell.number < DAY - 1:
            # Excel would cut the seconds off, where the window rounds them.
            written.value = timedelta(minutes=math.floor(float(cell.number) + 0.5))
            written.number_format = "hh:mm"
        elif cell.text:
            hold_text(written, cell.text)
            written.number_format = "@"  # so that an edit keeps a leading zero too
        side = "right" if column.figure else "left"
        written.alignment = Alignment(side, vertical="top", wrap_text=not column.figure)
        if column.strong or cell.strong:
            written.font = _BOLD
        least, most = _WIDTHS
        self.widths[number] = max(self.widths.get(number, least), min(len(cell.text), most))
        return written

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self._line(f"⚠ {warning}", _BOLD)

    def _line(self, text: str, font: Font | None = None) -> None:
        if text:
            written = self.worksheet.cell(self.row, 1)
            hold_text(written, text)
            if font:
                written.font = font
            self.row += 1
