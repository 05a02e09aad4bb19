"""The small tables on a sheet: one below the other, upright or on their side."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from travis.formats.perishable.day import words
from travis.formats.tables.layout import is_row_of_units, is_total_word
from travis.formats.tables.rows import Row
from travis.formats.text.rates import pace_of

_VALUE = re.compile(r"\W{0,3}[0-9]")
_FIRST_HEADER = rf"^({words.VEHICLES}|{words.LINES}|{words.PRODUCTS})( name)?$"
_MOST_COLUMNS = 200


class Block(NamedTuple):
    """`heading` is the text above the header. If `turned`, a row's line is its column's number."""

    heading: str
    header: list[str]
    rows: list[Row]
    turned: bool = False

    def on_its_side(self) -> "Block":
        """The same table with its first column as the header."""
        grid = [self.header, *(row.cells for row in self.rows[:_MOST_COLUMNS])]
        columns = enumerate(map(list, zip_longest(*grid, fillvalue="")), 1)
        header, *rows = (Row(number, cells) for number, cells in columns if any(cells))
        return Block(self.heading, header.cells, rows, turned=True)

    def ways(self) -> Iterator["Block"]:
        """The ways to read it: as it stands, on its side, and with a header in two tiers."""
        yield self
        yield self.on_its_side()
        if len(self.rows) > 1 and not any(map(_VALUE.match, self.rows[0].cells)):
            below, *rows = self.rows
            header = [f"{cell} {below.at(k)}".strip() for k, cell in enumerate(self.header)]
            yield _tidied(Block(self.heading, header, rows))


def blocks_of(rows: Sequence[Row]) -> list[Block]:
    """A further table starts with a row of words, after an empty row or a heading."""
    blocks: list[Block] = []
    lone: list[Row] = []  # rows of one cell since the last fuller one
    previous = 0
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        follows_gap = row.line > previous + 1
        previous = row.line
        if len(set(filled)) == 1 and not _VALUE.match(filled[0]):
            if blocks and not (follows_gap or lone):
                blocks[-1].rows.append(row)
            else:
                lone.append(row)
            continue
        is_words = not any(map(_VALUE.match, filled))
        only_a_title = bool(blocks) and not blocks[-1].rows and len(filled) > _width(blocks[-1])
        if not blocks or (is_words and (follows_gap or lone or only_a_title)):
            heading = " ".join(cell for each in lone for cell in dict.fromkeys(each.cells) if cell)
            blocks.append(Block(heading, list(row.cells[:_MOST_COLUMNS]), []))
        else:
            blocks[-1].rows.extend((*lone, row))
        lone = []
    if not blocks and len(lone) > 1:  # a single column
        blocks.append(Block("", lone[0].cells[:_MOST_COLUMNS], lone[1:]))
    tables = [block for block in blocks if block.rows] or blocks[-1:]
    return [_tidied(part) for block in tables for part in _side_by_side(block)]


def _side_by_side(block: Block) -> list[Block]:
    """A table ends at an empty column, if the next is headed 'Oven' or the like."""
    header = block.header
    starts = [
        k
        for k in range(2, len(header))
        if any(header[: k - 1])
        and not header[k - 1]
        and not any(row.at(k - 1) for row in block.rows)
        and words.says(_FIRST_HEADER, header[k])
    ]
    if not starts:
        return [block]
    parts = []
    for left, right in pairwise([0, *starts, _MOST_COLUMNS]):
        rows = [Row(line, cells[left:right]) for line, cells in block.rows]
        parts.append(Block("", header[left:right], [row for row in rows if any(row.cells)]))
    return parts


def _width(block: Block) -> int:
    return sum(map(bool, block.header))


def _is_row_of_paces(row: Row) -> bool:
    return not any(map(_VALUE.match, row.cells)) and any(map(pace_of, row.cells))


def _tidied(block: Block) -> Block:
    """With a row of units in the header, and without totals."""
    header = block.header
    rows = [row for row in block.rows if not is_total_word(next(filter(None, row.cells)))]
    if rows and (is_row_of_units(rows[0]) or _is_row_of_paces(rows[0])):
        below = rows.pop(0)
        header = [
            f"{cell} ({below.at(k).strip('()[]')})" if below.at(k).strip("-") else cell
            for k, cell in enumerate(header)
        ]
    width = min(max(len(header), *(len(row.cells) for row in rows), 0), _MOST_COLUMNS)
    return block._replace(header=header + [""] * (width - len(header)), rows=rows)
