"""xlsx workbooks, through openpyxl."""

import datetime
import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from travis.core.errors import InputError
from travis.core.numbers import jsonable
from travis.formats.decoding import tidy
from travis.formats.limits import MOST_BYTES, MOST_CELLS, MOST_CUSTOMERS
from travis.formats.numerals import Stored, quoted
from travis.formats.tables import HEAD, Cell, Row
from travis.formats.text import Source

_DAY_ZERO = datetime.datetime(1899, 12, 31)


def read_rows(source: Source, suits: Callable[[list[Row]], bool]) -> list[Row]:
    """The rows of the sheet that the options name, or else of the first visible one that suits."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = _open(source)
            sheet = _choose(source, book.worksheets, suits)
            if len(book.worksheets) > 1 and source.options.sheet is None:
                source.notice(f"sheet {quoted(sheet.title)} of {len(book.worksheets)} was read (--sheet)")
            return list(_rows(source, sheet))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have errors of their own
        source.refuse(f"the workbook is damaged or cut short: {quoted(str(error))}")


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
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value).replace("\ufffe", " ").replace("\uffff", " "))
    cell.data_type = "s"
    cell.quotePrefix = value[0] in "=+-@"
    if bold:
        cell.font = Font(bold=True)
    return cell


def _open(source: Source) -> Any:
    content = io.BytesIO(source.packed or b"")
    with zipfile.ZipFile(content) as archive:
        names = archive.namelist()
        if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
            source.refuse(f"unpacked, the workbook is larger than the limit of {MOST_BYTES // 10**6} MB")
    if "content.xml" in names:
        source.refuse("this is an OpenDocument file; save it as .xlsx or .csv")
    if not any(name.startswith("xl/") for name in names):
        source.refuse("this is a zip archive or a document, not an xlsx workbook")
    return openpyxl.load_workbook(content, read_only=True, data_only=True)


def _choose(source: Source, sheets: list[Any], suits: Callable[[list[Row]], bool]) -> Any:
    if (wanted := source.options.sheet) is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        offer = ", ".join(quoted(sheet.title) for sheet in sheets)
        source.refuse(f"there is no sheet {quoted(wanted)}; the sheets are {offer}")
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if len(visible) == 1:
        return visible[0]
    heads = [(sheet, head) for sheet in visible if (head := list(islice(_rows(source, sheet), HEAD)))]
    return next((sheet for sheet, head in heads if suits(head)), heads[0][0] if heads else visible[0])


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the declared size is often wrong
    cells = rows = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > MOST_CELLS or rows > MOST_CUSTOMERS + HEAD or line > 2**20:
            source.refuse(f"the sheet is past the limit of {MOST_CUSTOMERS:,} customers or {MOST_CELLS:,} cells")
        if any(texts := list(map(_text, values))):
            rows += 1
            yield Row(line, texts)


def _text(value: object) -> str:
    """A cell as a text table would hold it. Fifteen digits are what a spreadsheet shows of a number."""
    if value is None:
        return ""
    if type(value) is int or (isinstance(value, float) and math.isfinite(value)):
        short = f"{value:.15g}"
        return Stored(short if isinstance(value, float) and len(short) < 12 else repr(value))
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value = value - _DAY_ZERO  # a time of 24:00 or later
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return tidy(str(value)).strip()
