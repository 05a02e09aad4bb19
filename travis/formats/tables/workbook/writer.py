"""A table as an xlsx workbook, through openpyxl."""

import io
import math
from collections.abc import Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from travis.core.numbers import jsonable
from travis.formats.tables.escapes import escape
from travis.formats.tables.rows import Cell


def render(rows: Sequence[Sequence[Cell]], title: str) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for column, cells in enumerate(zip(*rows[:200], strict=False), 1):
        width = max(len(str(cell or "")) for cell in cells)
        sheet.column_dimensions[get_column_letter(column)].width = min(max(width, 6) + 3, 40)
    for index, row in enumerate(rows):
        sheet.append([_written(sheet, cell, bold=index == 0) for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _written(sheet: Any, value: Cell, bold: bool) -> Any:
    if value is None or value == "":
        return None
    if not isinstance(value, str):
        return "inf" if math.isinf(value) else jsonable(value)
    cell = WriteOnlyCell(sheet)
    hold_text(cell, value)
    if bold:
        cell.font = Font(bold=True)
    return cell


def hold_text(cell: Any, text: str) -> None:
    """Put text in openpyxl's cell, so that no spreadsheet takes it for a formula or an error."""
    cell.value = escape(text)
    cell.data_type = "s"
    cell.quotePrefix = text[0] in "=+-@"
