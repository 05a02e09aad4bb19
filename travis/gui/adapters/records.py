"""What an adapter supplies for the parts of a problem that most instances do without."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from travis.gui.document.state import State


class Cell(NamedTuple):
    """`inherited` is shown faintly in an empty cell: the value that holds in its place."""

    text: str
    inherited: str = ""


class RecordColumn(NamedTuple):
    """Records count from 1. `change` gets a record's number and what the user typed."""

    title: str
    help: str
    cell: Callable[[int], Cell]
    change: Callable[[State, int, str], State]
    is_text: bool = False


class RecordTable(NamedTuple):
    """A list that an instance has beside its sites, such as its vehicles."""

    title: str
    noun: str  # for one record
    size: int
    columns: Sequence[RecordColumn]
    add: Callable[[State], State]
    remove: Callable[[State, Collection[int]], State]


class Extras(NamedTuple):
    """These tables, and the columns and fields that are `extra`, show once they are switched on."""

    title: str
    help: str
    in_use: Callable[[State], bool]
    tables: Callable[[State], Sequence[RecordTable]]
