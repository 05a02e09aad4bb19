"""The user's own columns of a table, such as an address or a phone number. They stay text."""

from collections.abc import Collection, Sequence

from travis.formats.tables import headers
from travis.formats.tables.layout import Layout
from travis.formats.tables.sheets import Cell, Row, as_text
from travis.formats.text.numerals import Formatted
from travis.problems.details import Detailed, Details, detail_headers

_MOST_COLUMNS = 50
_OWN = "Own: "
"""Written before a header that would be read back as a role, such as 'Priority'."""


class OwnColumns:
    """The columns that are not `taken` by a role. A table without a header has none."""

    def __init__(self, layout: Layout, taken: Collection[int], from_workbook: bool) -> None:
        self._from_workbook = from_workbook
        self._columns: dict[str, int] = {}
        free = [k for k in range(len(layout.header)) if k not in taken and any(layout.header)]
        for column in free[:_MOST_COLUMNS]:
            if any(row.at(column) for row in layout.rows):
                title = " ".join(self._text(layout.header[column]).split()).removeprefix(_OWN)
                title = title or f"Column {column + 1}"
                self._columns[f"{title} ({column + 1})" if title in self._columns else title] = (
                    column
                )

    @property
    def headers(self) -> list[str]:
        return list(self._columns)

    def of(self, row: Row) -> Details:
        cells = ((header, row.at(column)) for header, column in self._columns.items())
        return tuple((header, self._text(cell)) for header, cell in cells if cell)

    def _text(self, cell: str) -> str:
        if isinstance(cell, Formatted):
            return cell.shown
        return str(cell) if self._from_workbook else as_text(cell)


def with_own_columns(
    rows: Sequence[Sequence[Cell]], records: Sequence[Detailed]
) -> list[list[Cell]]:
    """A header and a row for each record, followed by the records' own columns."""
    own = detail_headers(records)
    header, *body = rows
    texts = (dict(record.details) for record in records)
    return [
        [*header, *map(_written, own)],
        *([*row, *map(text.get, own)] for row, text in zip(body, texts, strict=True)),
    ]


def _written(header: str) -> str:
    claim = headers.claim_of(header)
    has_role = (claim and claim.role != "number") or headers.later_role(header)
    return _OWN + header if has_role else header
