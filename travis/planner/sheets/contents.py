"""What the sheets say, whether on paper or in a workbook. All text in them is plain text."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from travis.core.numbers import Number


class Cell(NamedTuple):
    """A spreadsheet gets the `number`, if there is one, and paper the `text`."""

    text: str = ""
    number: Number | None = None
    is_clock: bool = False  # the number counts minutes since midnight
    strong: bool = False  # even if its column is not


class Column(NamedTuple):
    title: str
    strong: bool = False
    figure: bool = False  # a number or a time, which is not broken across lines
    under: bool = False  # on paper, it is small print under the column before it
    across: bool = False  # on paper, it is small print under the whole row, after its title
    is_remark: bool = False  # on paper, a long text of it goes across too


Filled = tuple[Column, Sequence[Cell]]
"""A column with its cells."""


class Row(NamedTuple):
    cells: tuple[Cell, ...]
    warnings: tuple[str, ...] = ()


class Table(NamedTuple):
    title: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    ticked: bool = False  # each row has a box to tick

    @classmethod
    def of(
        cls,
        title: str,
        columns: Iterable[Filled],
        warnings: Sequence[Iterable[str]] = (),
        ticked: bool = False,
    ) -> "Table":
        """From columns, of which the empty ones are left out. `warnings` go by row."""
        used = [(column, cells) for column, cells in columns if any(cell.text for cell in cells)]
        across = zip(*(cells for _, cells in used), strict=True)
        rows = tuple(
            Row(cells, tuple(warnings[index]) if warnings else ())
            for index, cells in enumerate(across)
        )
        return cls(title, tuple(column for column, _ in used), rows, ticked)


class Section(NamedTuple):
    """With a `route`, its map stands beside the first table."""

    heading: str
    tables: tuple[Table, ...] = ()
    remark: str = ""
    warnings: tuple[str, ...] = ()
    route: tuple[int, ...] = ()  # the customers, in the order of driving


class Sheet(NamedTuple):
    """What one person is handed. It starts on a new page."""

    title: str
    facts: tuple[str, ...]
    sections: tuple[Section, ...]
    warnings: tuple[str, ...] = ()

    def texts(self) -> Iterator[str]:
        """All that it says."""
        yield from (self.title, *self.facts, *self.warnings)
        for section in self.sections:
            yield from (section.heading, section.remark, *section.warnings)
            for table in section.tables:
                yield from (table.title, *(column.title for column in table.columns))
                for row in table.rows:
                    yield from (*(cell.text for cell in row.cells), *row.warnings)


class Sheets(NamedTuple):
    day: str  # says on every page which day it is for
    sheets: tuple[Sheet, ...]
