"""The reading and writing layer under every table: CSV with any usual separator, and workbooks."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

from travis.core.numbers import plain
from travis.formats.base import Writing
from travis.formats.limits import MOST_CELLS, MOST_CUSTOMERS
from travis.formats.tables.escapes import escape, escape_inner_separators, unescape
from travis.formats.tables.rows import HEAD, Cell, Row, Sheet, Suits
from travis.formats.text.decoding import tidy
from travis.formats.text.numerals import Numerals
from travis.formats.text.source import Source

__all__ = [
    "HEAD",
    "SEPARATORS",
    "Cell",
    "Row",
    "Sheet",
    "as_text",
    "delimited",
    "first_rows",
    "read_rows",
    "render",
    "separator_of",
]

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
"""In order of preference: a comma may be a decimal mark, and a space part of a name."""

_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@\t\r＝＋－＠]")
_RULE = re.compile(r"[\s|:+=-]*[-=]{3}[\s|:+=-]*")


def read_rows(source: Source, suits: Suits = bool) -> list[Row]:
    """The rows of a text table, or of the workbook's sheet whose first rows `suits` rates highest.

    From here on, `source.number` reads numbers in the way that these cells show.
    """
    if source.rows is not None:
        return list(source.rows)
    if source.packed is None:
        separator = separator_of(source) or ","
        rows = _text_rows(source, separator)
    else:
        from travis.formats.tables.workbook import reader as workbook

        separator = ""
        rows = workbook.read_rows(source, suits)
    if not rows:
        source.refuse("the table is empty")
    mark = source.options.decimal_mark
    source.numerals = Numerals(
        lambda: (cell for row in rows for cell in row.cells), mark, True, separator == ";"
    )
    source.rows = rows
    return list(rows)


def separator_of(source: Source) -> str | None:
    """The separator that cuts the most lines into the same number of cells."""
    if source.options.separator:
        return SEPARATORS[source.options.separator]
    head = source.text[:100_000]
    if declared := _SEP_LINE.match(head):
        return declared[1] if declared[1] in SEPARATORS.values() or declared[1] == ":" else None
    lines = [
        line for line in head.split("\n") if line.strip(" \t,;|") and not line.startswith("# ")
    ][: 2 * HEAD]
    scores = {separator: _regularity(lines, separator) for separator in SEPARATORS.values()}
    scores[" "] /= 2
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def first_rows(source: Source) -> list[list[str]]:
    """The first rows of a text table, for telling what it is."""
    try:
        return list(
            islice(_split(source.text[:100_000].split("\n"), separator_of(source) or ","), HEAD)
        )
    except csv.Error:
        return []


def as_text(cell: str) -> str:
    """A name from a text table, without the apostrophe that keeps a spreadsheet from running it."""
    return unescape(cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell)


def render(sheet: Sheet, format: str, title: str = "Customers") -> Writing:
    """The sheet as `csv`, `tsv` or `xlsx`. Text stays text: no cell becomes a formula."""
    if format == "xlsx":
        from travis.formats.tables.workbook import writer as workbook_writer

        return Writing(workbook_writer.render(sheet.rows, title), sheet.notices)
    text = delimited(sheet.rows, "\t" if format == "tsv" else ",")
    # Without the mark, Excel reads UTF-8 as the local code page.
    return Writing(text if text.isascii() else "\ufeff" + text, sheet.notices)


def delimited(rows: Iterable[Sequence[Cell]], separator: str) -> str:
    return "".join(separator.join(map(_cell_text, row)) + "\n" for row in rows)


def _cell_text(cell: Cell) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return plain(Decimal(repr(cell)) if isinstance(cell, float) else cell)
    text = escape(cell)
    if _FORMULA.match(text.lstrip(" ")):
        text = "'" + text
    # Quote for every usual separator: a spreadsheet may split on another one than ours.
    return (
        '"' + text.replace('"', '""') + '"'
        if re.search(r'[,;|\t\n\x85\u2028\u2029"]|^#', text)
        else text
    )


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _regularity(lines: list[str], separator: str) -> float:
    try:
        widths = Counter(map(len, _split(lines, separator)))
    except csv.Error:
        return 0
    return max((count * min(width, 3) for width, count in widths.items() if width > 1), default=0)


def _text_rows(source: Source, separator: str) -> list[Row]:
    text = source.text if source.untidy is None else tidy(escape_inner_separators(source.untidy))
    if text.count("\n") > MOST_CUSTOMERS + 2 * HEAD:
        source.refuse(f"the table has more rows than the limit of {MOST_CUSTOMERS:,} customers")
    if separator != " " and text.count(separator) > MOST_CELLS:
        source.refuse(f"the table has more cells than the limit of {MOST_CELLS:,}")
    if declared := _SEP_LINE.match(text[:1000]):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    if "# " in text:
        text = re.sub(r"(?m)^# .*", "", text)
    end = "\x00"  # a last line that only an unclosed quote can swallow
    reader = _split(io.StringIO(f"{text}\n{end}"), separator)
    rows = []
    line = 1
    try:
        for cells in reader:
            cells = list(map(str.strip, cells))
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1  # type: ignore[attr-defined]
    except csv.Error:
        source.refuse("a cell is too long; a quotation mark may be left open", line)
    if (last := rows.pop()).cells != [end]:
        source.refuse("a quotation mark is never closed; the file may be cut short", last.line)
    return [row for row in rows[:HEAD] if not _is_rule(row, separator)] + rows[HEAD:]


def _is_rule(row: Row, separator: str) -> bool:
    """A line drawn under a header.

    A lone dash in each cell is a row without values, except in Markdown.
    """
    drawn = separator == "|" or any(len(cell) > 1 for cell in row.cells)
    return drawn and _RULE.fullmatch("".join(row.cells)[:2000]) is not None
