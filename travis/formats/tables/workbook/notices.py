"""What a sheet shows otherwise than it stores: formulas, errors, and what is
hidden or struck out.
"""

from collections.abc import Sequence

from openpyxl.utils import get_column_letter

from travis.formats.tables.rows import HEAD, Row
from travis.formats.tables.workbook.worksheet import Finding, Worksheet
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source

_MOST_NAMED = 5
_RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"


def discard_placeholders(sheet: Worksheet) -> None:
    """Programs that cannot calculate store 0 for every formula. Treat those as having no value."""
    if sheet.calculated or not sheet.zeros:
        return
    rows = {row.line: row for row in sheet.rows}
    for line, column, formula in sheet.zeros:
        rows[line].cells[column] = formula
    sheet.uncalculated += sheet.zeros
    sheet.zeros = []


def report_formulas(source: Source, sheet: Worksheet, stale: bool) -> None:
    """`stale` says that the workbook itself does not vouch for its formulas' values."""
    if sheet.uncalculated:
        source.suspect(
            f"formulas were never calculated, in {_cells(sheet.uncalculated)}; {_RECALCULATE}"
        )
    if sheet.zeros and (stale or not sheet.calculated):
        cause = f"formulas are stored as 0, in {_cells(sheet.zeros)}"
        source.suspect(f"{cause}; if they were never calculated, {_RECALCULATE}")
    elif sheet.calculated and stale:
        source.notice(f"the values stored for formulas may be out of date; if so, {_RECALCULATE}")
    if sheet.errors:
        source.suspect(
            f"the spreadsheet shows errors, in {_cells(sheet.errors)}; correct them there"
        )


def report_looks(source: Source, sheet: Worksheet, rows: list[Row]) -> None:
    for lines, look in ((sheet.hidden_rows, "hidden"), (sheet.struck_rows, "struck-out")):
        if lines:
            source.notice(
                f"{len(lines):,} {look} row(s) were read like the others: {_some(lines)}; delete"
                " them to leave them out"
            )
    head = rows[:HEAD]
    used = sorted({k for row in head for k, cell in enumerate(row.cells) if cell})
    if hidden := [k for k in used if any(k in span for span in sheet.hidden_columns)]:
        titles = [_column_title(head, k) for k in hidden]
        source.notice(f"{len(hidden):,} hidden column(s) count like the others: {_some(titles)}")
    for column, cell in sheet.units.items():
        if not any(cell.text in row.at(column) and not row.at(column).isalpha() for row in head):
            source.warn(
                f"the number format of {cell.address} shows the unit {quoted(cell.text)}, which is "
                f"not read; put it in the column's header, as ({cell.text})"
            )


def _column_title(head: list[Row], column: int) -> str:
    first = next(row.at(column) for row in head if row.at(column))
    letter: str = get_column_letter(column + 1)
    return letter if is_numeric(first) else f"{letter} ({quoted(first)})"


def _cells(findings: Sequence[Finding]) -> str:
    named = [f"{finding.address} ({quoted(finding.text)})" for finding in findings[:_MOST_NAMED]]
    return _some(named, len(findings))


def _some(items: Sequence[object], count: int = 0) -> str:
    named = ", ".join(map(str, items[:_MOST_NAMED]))
    more = (count or len(items)) - _MOST_NAMED
    return f"{named} and {more:,} more" if more > 0 else named
