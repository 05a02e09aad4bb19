"""An xlsx workbook's table: open the package through openpyxl, choose a sheet, and read it."""

import io
import re
import warnings
import zipfile
from typing import NamedTuple

from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS
from openpyxl.xml.functions import fromstring, iterparse

from travis.core.errors import InputError
from travis.formats.limits import MOST_BYTES
from travis.formats.tables import columns
from travis.formats.tables.rows import HEAD, Row, Suits
from travis.formats.tables.workbook import notices as workbook_notices
from travis.formats.tables.workbook import worksheet
from travis.formats.tables.workbook.merges import unmerged
from travis.formats.tables.workbook.values import TRUE, string_text, styles_in
from travis.formats.tables.workbook.writer import render
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import FileError, Source

__all__ = ["other_sheets", "read_rows", "render"]

_MOST_NAMED = 12
_OTHER_PACKAGES = {
    "content.xml": "this is an OpenDocument file; save it as .xlsx or .csv",
    "xl/workbook.bin": "this is a binary workbook (.xlsb); save it as .xlsx or .csv",
    "Index/Document.iwa": "this is a Numbers file; export it as .xlsx or .csv",
}


class _Tab(NamedTuple):
    """A sheet that has not been read yet."""

    title: str
    part: str  # its file within the package
    visible: bool


class _Fit(NamedTuple):
    """How much a sheet looks like the wanted table. An earlier field outweighs all later ones."""

    named_columns: int  # of those in --columns
    suits: float
    essentials: int  # of positions and demands
    records: int  # none, one or several


class _Book:
    def __init__(self, source: Source) -> None:
        reader = ExcelReader(_package(source), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        self.archive: zipfile.ZipFile = reader.archive
        self.tabs = [
            _Tab(sheet.name, link.target, sheet.state not in ("hidden", "veryHidden"))
            for sheet, link in reader.parser.find_sheets()
            if link.Type.endswith("/worksheet")
        ]
        strings = reader.package.find(SHARED_STRINGS)
        styled = ARC_STYLE in self.archive.namelist()
        self.shared = worksheet.Shared(
            self._strings(strings.PartName[1:]) if strings else [],
            styles_in(fromstring(self.archive.read(ARC_STYLE))) if styled else {},
            reader.wb.epoch,
        )
        # Read directly: openpyxl reports fullCalcOnLoad for every workbook that does not deny it.
        root = fromstring(self.archive.read(reader.parser.workbook_part_name))
        calculation = next((dict(entry.attrib) for entry in root.iterfind("{*}calcPr")), {})
        self.unfinished = calculation.get("fullCalcOnLoad") in TRUE
        self.manual = calculation.get("calcMode") == "manual"

    def sheet(self, tab: _Tab, most_rows: int | None = None) -> worksheet.Worksheet:
        return worksheet.parse(self.archive.read(tab.part), self.shared, most_rows)

    def head(self, tab: _Tab) -> list[Row]:
        sheet = self.sheet(tab, HEAD)
        return unmerged(sheet.rows, sheet.merges)[0]

    def _strings(self, part: str) -> list[str]:
        strings = []
        with self.archive.open(part) as file:
            for _, element in iterparse(file):
                if element.tag.endswith("}si"):
                    strings.append(string_text(element))
                    element.clear()
        return strings


def read_rows(source: Source, suits: Suits) -> list[Row]:
    """The rows of the sheet that the options name, or else of the visible one that suits best."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            source.book = source.book or _Book(source)
            return _read(source, source.book, suits)
    except (FileError, MemoryError):
        raise
    except InputError as error:
        source.refuse(str(error))
    except (
        Exception
    ) as error:  # zipfile, zlib, the XML parser and openpyxl each have errors of their own
        source.refuse(f"the workbook is damaged or cut short: {quoted(str(error))}")


def other_sheets(source: Source, most_bytes: float) -> list[tuple[str, bool]]:
    """Those beside the one that was read, up to a size: each one's title, and whether it shows."""
    book: _Book = source.book
    sizes = {entry.filename: entry.file_size for entry in book.archive.infolist()}
    return [
        (tab.title, tab.visible)
        for tab in book.tabs
        if tab.title != source.sheet and sizes.get(tab.part, 0) <= most_bytes
    ]


def _read(source: Source, book: _Book, suits: Suits) -> list[Row]:
    if not book.tabs:
        source.refuse(
            "no sheet can be read; save the workbook as an ordinary .xlsx, not a strict one"
        )
    wanted = source.options.sheet
    tab = _best(source, book, suits) if wanted is None else _named(source, book.tabs, wanted)
    source.sheet = tab.title
    sheet = book.sheet(tab)
    if book.unfinished:
        workbook_notices.discard_placeholders(sheet)
    workbook_notices.report_formulas(source, sheet, stale=book.unfinished or book.manual)
    rows, doubts = unmerged(sheet.rows, sheet.merges)
    if len(rows) < len(sheet.rows):
        source.notice("the header has several rows with merged cells, which were read as one")
    elif any(merge.bottom > merge.top for merge in sheet.merges):
        source.notice("a merged cell counts for each row that it covers")
    for doubt in doubts:
        source.suspect(doubt)
    workbook_notices.report_looks(source, sheet, rows)
    return rows


def _package(source: Source) -> io.BytesIO:
    content = io.BytesIO(source.packed or b"")
    with zipfile.ZipFile(content) as archive:
        names = archive.namelist()
        if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
            source.refuse(
                f"unpacked, the workbook is larger than the limit of {MOST_BYTES // 10**6} MB"
            )
    for name, cause in _OTHER_PACKAGES.items():
        if name in names:
            source.refuse(cause)
    if not any(name.startswith("xl/") for name in names):
        source.refuse("this is a zip archive or a document, not an xlsx workbook")
    return content


def _named(source: Source, tabs: list[_Tab], wanted: str) -> _Tab:
    for tab in tabs:
        if tab.title.strip().casefold() == wanted.strip().casefold():
            return tab
    source.refuse(f"there is no sheet {quoted(wanted)}; the sheets are {_titles(tabs)}")


def _best(source: Source, book: _Book, suits: Suits) -> _Tab:
    if len(book.tabs) == 1:
        return book.tabs[0]
    visible = [tab for tab in book.tabs if tab.visible] or book.tabs
    fits = {}
    for tab in visible:
        source.sheet = tab.title
        fits[tab] = _fit(source, book.head(tab), suits)
    best = max(visible, key=fits.__getitem__)
    others = [tab for tab in book.tabs if tab != best]
    source.epilogue = f"the workbook also has {_titles(others)}; {source.sheet_advice}"
    said = f"sheet {quoted(best.title)} of {len(book.tabs)} was read"
    if rivals := [tab for tab in others if fits.get(tab) == fits[best]]:
        source.warn(f"{said}, but {_titles(rivals)} would fit too; {source.sheet_advice}")
    else:
        source.sheet_notice = f"{said}; {source.sheet_advice}"
        source.notice(source.sheet_notice)
    return best


def _fit(source: Source, head: list[Row], suits: Suits) -> _Fit:
    header = max((row.cells for row in head), key=columns.header_score, default=[])
    roles = columns.guess(header).keys()
    placed = roles >= {"x", "y"} or roles >= {"latitude", "longitude"}
    cells = {cell.casefold() for row in head for cell in row.cells if not is_numeric(cell)}
    named = re.findall(r"=([^,;]+)", source.options.columns or "")
    records = sum(any(map(is_numeric, row.cells)) for row in head)
    return _Fit(
        named_columns=sum(name.strip().casefold() in cells for name in named),
        suits=suits(head) if head else -1,
        essentials=placed + ("demand" in roles or "period 1" in cells),
        records=min(records, 2),
    )


def _titles(tabs: list[_Tab]) -> str:
    titles = [
        quoted(tab.title) + ("" if tab.visible else " (hidden)") for tab in tabs[:_MOST_NAMED]
    ]
    return ", ".join(titles) + (", …" if len(tabs) > _MOST_NAMED else "")
