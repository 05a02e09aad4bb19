"""Travel times from a table: a square with or without labels, a triangle, or rows of from, to and time."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from travis.core.numbers import Number
from travis.formats import tables
from travis.formats.base import ImportOptions
from travis.formats.numerals import is_numeric, label_number, quoted
from travis.formats.tables import Row
from travis.formats.text import File, Source
from travis.problems.perishable.instance import Site, TravelTimes

_FROM = re.compile(r"(?i)from|origin|source|von|i")
_TO = re.compile(r"(?i)to|destination|target|nach|j")
Times = dict[tuple[int, int], Number]


class Labels(NamedTuple):
    """Each of `namings` has a label for every site. In a table without labels, site i comes at `ranks[i]`."""

    namings: Sequence[Sequence[str]]
    ranks: Sequence[int]


def labels_of(sites: Sequence[Site], keys: Sequence[str] = (), ranks: Sequence[int] = ()) -> Labels:
    ranks = ranks or range(len(sites))
    counted = [[str(rank + first) for rank in ranks] for first in (0, 1)]
    return Labels([keys, [site.name for site in sites], *counted], ranks)


def read(path: File, labels: Labels, options: ImportOptions) -> tuple[TravelTimes, tuple[str, ...]]:
    """The times, and notices. A row holds the times from its site; an empty cell has the time of the way back."""
    source = Source.open(path, replace(options, separator=None, sheet=None))
    rows, size = tables.read_rows(source), len(labels.ranks)
    while len(rows) > 1 and size > 2 and not any(rows[0].cells[1:]) and not is_numeric(rows[0].cells[0]):
        source.notice(f"line {rows.pop(0).line} was skipped as a title")
    listed = _FROM.fullmatch(rows[0].at(0)) and _TO.fullmatch(rows[0].at(1))
    times = _listed(source, rows[1:], labels) if listed else _square(source, rows, labels)
    source.check()
    if lacking := size * (size - 1) // 2 - sum(i < j or (j, i) not in times for i, j in times):
        source.notice(f"{lacking:,} pair(s) of sites have no time, and keep their distance on the map")
    kept = {(i, j): time for (i, j), time in times.items() if i < j or times.get((j, i)) != time}
    return TravelTimes(kept), tuple(f"{source.name}: {notice}" for notice in source.notices)


def _square(source: Source, rows: list[Row], labels: Labels) -> Times:
    size, top = len(labels.ranks), rows[0]
    unlabelled = sorted(range(size), key=labels.ranks.__getitem__)
    heads = [cell for cell in top.cells if cell]
    headed = len(rows) == size + 1 and len(heads) in (size, size + 1)
    if len(rows) != size + headed:
        wanted = f"the plant and {size - 1:,} customers need {size:,} rows of {size:,} times"
        source.refuse(f"the matrix has {len(rows):,} rows, any header included, but {wanted}", rows[-1].line)
    body = rows[headed:]
    sided = any(any(row.cells[size:]) for row in body) or _has_side(body, top if headed else None, size)
    across = _sites(source, [(top.line, cell) for cell in heads[-size:]], labels, size) if headed else None
    down = _sites(source, [(row.line, row.at(0)) for row in body], labels, size) if sided else None
    times: Times = {}
    for i, (line, cells) in zip(down or across or unlabelled, body, strict=True):
        if any(cells[size + sided :]):
            source.fault(line, f"the row has more than {size:,} times")
        for j, cell in zip(across or down or unlabelled, cells[sided:], strict=False):
            if cell and i != j:
                times[i, j] = source.number(cell, line, "the travel time", minimum=0, infinite=True)
            elif i == j and cell not in ("", "-") and not is_numeric(cell):
                source.fault(line, f"the time from a site to itself is not a number: {quoted(cell)}")
    _require_whole_rows(source, body, size + sided)
    return times


def _has_side(body: list[Row], top: Row | None, size: int) -> bool:
    """Whether the rows start with labels although none is longer than the matrix, as in a triangle."""
    corner = top is not None and (not top.cells[0] or sum(map(bool, top.cells)) > size)
    return corner or all(row.cells[0] not in ("", "-") and not is_numeric(row.cells[0]) for row in body)


def _require_whole_rows(source: Source, body: list[Row], width: int) -> None:
    """A row may end early only in a lower triangle."""
    lengths = [len(row.cells) for row in body]
    if source.packed is None and lengths != list(range(lengths[0], lengths[0] + len(body))):
        for row in body:
            if len(row.cells) < width:
                source.fault(row.line, f"the row is cut short: it has {len(row.cells)} of {width} cells")


def _listed(source: Source, rows: list[Row], labels: Labels) -> Times:
    ends = _sites(source, [(row.line, row.at(k)) for row in rows for k in (0, 1)], labels)
    times: Times = {}
    for row, i, j in zip(rows, ends[::2], ends[1::2], strict=True):
        if (i, j) in times:
            source.fault(row.line, f"the time from {quoted(row.at(0))} to {quoted(row.at(1))} is given twice")
        if any(row.cells[3:]):
            source.fault(row.line, "a row must have three cells: from, to and the time")
        if i != j:
            times[i, j] = source.number(row.at(2), row.line, "the travel time", minimum=0, infinite=True)
    return times


def _sites(source: Source, cells: list[tuple[int, str]], labels: Labels, each: int = 0) -> list[int]:
    """The site of each label, under the naming that fits best. With `each`, that many different ones."""
    wanted = [_key(cell) for _, cell in cells]
    namings = [{_key(label): i for i, label in enumerate(naming) if label} for naming in labels.namings]
    naming = max(namings, key=lambda naming: sum(key in naming for key in wanted))
    naming = {"plant": 0, "depot": 0, **naming}
    seen: set[int] = set()
    for (line, cell), key in zip(cells, wanted, strict=True):
        if key not in naming:
            size = f"; without labels, the matrix must be {each} by {each}" * bool(each)
            source.refuse(f"the label {quoted(cell)} is not the number or the name of one site{size}", line)
        if each and naming[key] in seen:
            source.refuse(f"the label {quoted(cell)} is given twice", line)
        seen.add(naming[key])
    return [naming[key] for key in wanted]


def _key(label: str) -> str:
    number = label_number(label)
    return tables.as_text(label).casefold() if number is None else str(number)
