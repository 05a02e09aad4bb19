"""A table as strips: its columns' widths, its header, and a strip for each line of each row.

Qt's own text tables would end a page in the middle of a row.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from travis.gui.planner.sheets.strips import Mark, Rule, Strip, Text, TickBox, glued
from travis.gui.planner.sheets.typesetting import BODY, LINE, Style, Typesetter
from travis.planner.sheets.contents import Cell, Column, Table

GAP = 8.0
"""Between columns."""
_PADDING = 2.0
_BOX = 9.0
_LONGEST_WORD = 0.22
"""A word that is wider than this share of the table is broken."""
_LONG_REMARK = 22 * BODY
"""Some two lines of a column."""
_SLACK = 0.5
"""Added to a measured width, so that rounding breaks no line."""
_HALVINGS = 20


class Paragraph(NamedTuple):
    text: str
    style: Style


def wrapped(
    setter: Typesetter, text: str, style: Style, room: float, x: float = 0, line: float = LINE
) -> list[Strip]:
    """A strip for each line."""
    baseline = line - (LINE - BODY + 1) * line / LINE
    return [
        Strip(line, (Text(x, baseline, part, style),)) for part in setter.lines(text, style, room)
    ]


def warning_strips(setter: Typesetter, text: str, room: float, x: float = 0) -> list[Strip]:
    """Bold and behind a sign, since the paper may have no colour."""
    direction = "\N{LEFT-TO-RIGHT MARK}" if _has_right_to_left(text) else ""  # it is English
    return wrapped(setter, f"{direction}► {text}", Style.STRONG, room - x, x)


class TableLayout:
    def __init__(self, table: Table, width: float, setter: Typesetter) -> None:
        self._table = table
        self._width = width
        self._setter = setter
        self._groups = _grouped(table.columns)
        self._figures = [table.columns[group[0]].figure for group in self._groups]
        firsts = [group[0] for group in self._groups]
        self._header = [Paragraph(table.columns[k].title, Style.SMALL_STRONG) for k in firsts]
        self._body = [[self._paragraph(k, row.cells) for k in firsts] for row in table.rows]
        self._indent = _BOX + GAP / 2 if table.ticked else 0
        self._widths = self._fitted(width - self._indent - GAP * (len(self._groups) - 1))
        self._lefts = list(accumulate((each + GAP for each in self._widths), initial=self._indent))

    def strips(self, continued: Sequence[Strip] = ()) -> list[Strip]:
        """`continued` goes above the header on each further page."""
        title = wrapped(self._setter, self._table.title, Style.STRONG, self._width)
        header = [*self._lines(self._header), self._rule(heavy=True)]
        strips = glued([*title, Strip(_PADDING), *header])
        repeated = (*continued, *title, Strip(_PADDING), *header)
        for row, cells in zip(self._table.rows, self._body, strict=True):
            lines = self._lines(cells) or [Strip(LINE)]
            if self._table.ticked:
                box = TickBox(0, (LINE - _BOX) / 2, _BOX)
                lines[0] = lines[0]._replace(marks=(box, *lines[0].marks))
            lines += self._under([cell.text for cell in row.cells]) + self._across(row.cells)
            for warning in row.warnings:
                lines += warning_strips(self._setter, warning, self._width, self._indent)
            whole = [*glued(lines), self._rule()]
            strips += [strip._replace(repeated=repeated) for strip in whole]
        return strips

    def _rule(self, heavy: bool = False) -> Strip:
        return Strip(2 * _PADDING, (Rule(0, self._width, _PADDING, heavy),))

    def _paragraph(self, index: int, cells: Sequence[Cell]) -> Paragraph:
        column = self._table.columns[index]
        cell = cells[index]
        text = "" if self._goes_across(column, cell) else cell.text
        return Paragraph(text, Style.STRONG if column.strong or cell.strong else Style.PLAIN)

    def _under(self, texts: Sequence[str]) -> list[Strip]:
        """The small print that starts under a column, and may run on to the table's edge."""
        return [
            strip
            for left, (_, *under) in zip(self._lefts, self._groups, strict=False)
            for strip in self._small_print([texts[index] for index in under], left)
        ]

    def _small_print(self, texts: Sequence[str], left: float) -> list[Strip]:
        """Several texts to a line, but none is broken that need not be.

        Next to a script that runs from right to left, a phone number would be turned round.
        """
        room = self._width - left
        lines: list[str] = []
        for text in filter(None, texts):
            joined = f"{lines[-1]} · {text}" if lines else ""
            fits = joined and self._setter.width(joined, Style.SMALL) <= room
            if fits and not _has_right_to_left(joined):
                lines[-1] = joined
            else:
                lines.append(text)
        return [
            strip
            for line in lines
            for strip in wrapped(self._setter, line, Style.SMALL, room, left)
        ]

    def _goes_across(self, column: Column, cell: Cell) -> bool:
        is_long = column.is_remark and self._setter.width(cell.text, Style.PLAIN) > _LONG_REMARK
        return bool(cell.text) and (column.across or is_long)

    def _across(self, cells: Sequence[Cell]) -> list[Strip]:
        """The small print under a row."""
        room = self._width - self._indent
        strips = []
        plain = []
        for column, cell in zip(self._table.columns, cells, strict=True):
            if self._goes_across(column, cell):
                text = f"{column.title}: {cell.text}"
                if column.strong or cell.strong:
                    strips += wrapped(self._setter, text, Style.STRONG, room, self._indent)
                else:
                    plain.append(text)
        return strips + self._small_print(plain, self._indent)

    def _fitted(self, room: float) -> list[float]:
        """Each gets what it wants, up to one limit for all, and at least its longest word."""
        measured = [self._measured(k) for k in range(len(self._groups))]
        least = [each for each, _ in measured]
        wanted = [each for _, each in measured]
        if sum(least) >= room:
            return [each * room / sum(least) for each in least]
        if sum(wanted) <= room:
            return [each * room / sum(wanted) for each in wanted]

        def limited(limit: float) -> list[float]:
            return [max(low, min(high, limit)) for low, high in measured]

        fits = 0.0
        fails = room
        for _ in range(_HALVINGS):
            limit = (fits + fails) / 2
            if sum(limited(limit)) <= room:
                fits = limit
            else:
                fails = limit
        return limited(fits)

    def _measured(self, column: int) -> tuple[float, float]:
        """The least width of a column, and that at which no cell is broken."""
        setter = self._setter
        body = {row[column] for row in self._body}
        titles = setter.longest_word(*self._header[column])
        wanted = max(titles, *(setter.unbroken(*paragraph) for paragraph in body)) + _SLACK
        words = max(titles, *(setter.longest_word(*paragraph) for paragraph in body)) + _SLACK
        least = wanted if self._figures[column] else words
        return min(least, _LONGEST_WORD * self._width), wanted

    def _lines(self, cells: Sequence[Paragraph]) -> list[Strip]:
        lines: list[list[Mark]] = []
        for column, paragraph in enumerate(cells):
            for index, text in enumerate(self._placed(column, *paragraph)):
                if index == len(lines):
                    lines.append([])
                lines[index].append(text)
        return [Strip(LINE, tuple(marks)) for marks in lines]

    def _placed(self, column: int, text: str, style: Style) -> Iterator[Text]:
        room = self._widths[column]
        for line in self._setter.lines(text, style, room):
            spare = room - self._setter.width(line, style) if self._figures[column] else 0
            yield Text(self._lefts[column] + spare, BODY - 1, line, style)


def _has_right_to_left(text: str) -> bool:
    return not text.isascii() and not {"R", "AL"}.isdisjoint(map(unicodedata.bidirectional, text))


def _grouped(columns: Sequence[Column]) -> list[list[int]]:
    """The columns that share a column on paper."""
    groups: list[list[int]] = []
    for index, column in enumerate(columns):
        if column.under and groups:
            groups[-1].append(index)
        elif not column.across:
            groups.append([index])
    return groups
