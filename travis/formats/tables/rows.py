"""The rows of a table as they are read and written, whatever kind of file holds them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from travis.core.numbers import Number

HEAD = 60
"""The header is among this many first rows."""

Cell = Number | float | str | None


class Row(NamedTuple):
    """A row that is not empty, with its cells trimmed."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """A table to be written, header first, and what it leaves out. None is an empty cell."""

    rows: Sequence[Sequence[Cell]]
    notices: tuple[str, ...] = ()


Suits = Callable[[list[Row]], float]
"""How well a sheet's first rows fit what a reader looks for; 0 or False if not at all."""
