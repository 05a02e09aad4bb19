"""The small tables on a sheet: one below the other, upright or on their side."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from travis.formats.tables.layout import is_row_of_units, is_total_word
from travis.formats.tables.rows import Row

_VALUE = re.compile(r"\W{0,3}[0-9]")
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
    tables = [block for block in blocks if block.rows] or blocks[-1:]
    return list(map(_tidied, tables))


def _width(block: Block) -> int:
    return sum(map(bool, block.header))


def _tidied(block: Block) -> Block:
    """With a row of units in the header, and without totals."""
    header = block.header
    rows = [row for row in block.rows if not is_total_word(next(filter(None, row.cells)))]
    if rows and is_row_of_units(rows[0]):
        below = rows.pop(0)
        header = [
            f"{cell} ({below.at(k).strip('()[]')})" if below.at(k).strip("-") else cell
            for k, cell in enumerate(header)
        ]
    width = min(max(len(header), *(len(row.cells) for row in rows), 0), _MOST_COLUMNS)
    return block._replace(header=header + [""] * (width - len(header)), rows=rows)
