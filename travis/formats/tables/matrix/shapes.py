"""Where a matrix's cells are: in a square with or without labels, a triangle, or a from-to list."""

import re
from collections.abc import Collection, Container, Iterator
from typing import NamedTuple

from travis.formats.tables.matrix.labels import Labels, key_of, sites_named
from travis.formats.tables.matrix.measure import NO_ROAD, measure_of, words_of
from travis.formats.tables.rows import HEAD, Row
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source
from travis.formats.text.units import Kind

_LABEL = (
    r"(id|no|nr|number|index|idx|code|name|node|site|stop|location|loc|point|customer|zone|place)"
)
_FROM = r"from|origins?|orig|sources?|src|start|input|von|de|desde|origen|origine|van|i"
_TO = r"to|destinations?|dest|targets?|dst|end|nach|ziel|vers|à|hasta|destino|naar|j"
_ENDS = [
    re.compile(rf"{_LABEL}*({words}){_LABEL}*|{_LABEL}+({suffix})")
    for words, suffix in ((_FROM, "1|a"), (_TO, "2|b"))
]
_TRAVEL = re.compile(r"(?i)travel|driv|durat|fahr|dauer")
_LIST_WIDTH = 3
_MOST_COLUMNS = 200


class Entry(NamedTuple):
    """A cell that is not empty, with the sites that it leads from and to."""

    line: int
    start: int
    end: int
    cell: str


class Shape(NamedTuple):
    """`captions` may name the unit, the nearest to the cells first.

    `order` lists the rows' sites.
    """

    entries: Iterator[Entry]
    captions: list[str]
    order: list[int]


def shape_of(source: Source, rows: list[Row], labels: Labels, wanted: Kind) -> Shape:
    """Of a list with several columns of values, the one of the `wanted` kind is read."""
    rows = _without_margin(rows)
    start = _list_header(rows, labels)
    if start is None:
        start = _count_titles(rows, labels)
        rows[start:] = _without_margin(rows[start:])
    titles = [" ".join(row.cells).strip() for row in rows[:start]]
    for row in rows[:start]:
        source.notice(f"line {row.line} was skipped as a title")
    rows = rows[start:]
    if _list_header(rows[:1], labels) == 0:
        shape = _headed_list(source, rows, labels, wanted)
    elif _is_bare_list(rows, labels):
        source.notice("the three columns were read as from, to and the value")
        headed = not any(map(is_numeric, rows[0].cells))
        entries = _listed(source, rows[headed:], labels, (0, 1, 2), _LIST_WIDTH)
        shape = Shape(entries, rows[0].cells[2:] if headed else [], _unlabelled(labels))
    else:
        shape = _square(source, _with_unit_in_corner(source, rows, labels), labels)
    return shape._replace(captions=[*shape.captions, *reversed(titles), source.sheet or ""])


def likeness(head: list[Row], labels: Labels) -> float:
    """How much a sheet's first rows look like a matrix for these sites, from 0 to 1."""
    size = len(labels.ranks)
    known = labels.known()
    if (start := _list_header(head, labels)) is not None:
        ends = _end_columns(head[start])
        last = head[-1]  # a customer table has 'from' and 'to' too, but above times
        return all(any(key_of(last.at(k)) in known for k in columns) for columns in ends)
    rows = _without_margin(head[_count_titles(head, labels) :])
    labelled = sum(key_of(cell) in known for cell in rows[0].cells if cell) >= size
    if labelled:
        return 1
    bare = all(is_numeric(cell) or NO_ROAD.fullmatch(cell) for cell in rows[0].cells[1:] if cell)
    return 1 if bare and (len(rows) == size or len(head) == HEAD) else 0


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop empty columns on the left, and one that only says 'From' beside the labels."""
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    top, *body = rows
    side = {row.cells[margin] for row in body} - {""}
    lone = len(side) == 1 and _ENDS[0].fullmatch("".join(words_of(*side))) is not None
    if lone and not top.at(margin + 1) and all(any(row.cells[margin + 1 :]) for row in rows):
        corner = top.cells[margin]
        rows = [
            top._replace(cells=[*top.cells[: margin + 1], corner, *top.cells[margin + 2 :]]),
            *body,
        ]
        margin += 1
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else list(rows)


def _count_titles(rows: list[Row], labels: Labels) -> int:
    """A title has one or two cells, the first of which is no number and no site."""
    known = labels.known()
    size = len(labels.ranks)
    for index, row in enumerate(rows[: min(HEAD, len(rows) - 1)]):
        cells = [cell for cell in row.cells if cell]
        sited = any(key_of(cell) in known for cell in cells)
        spare = len(rows) - index > size and len(cells) < min(size, _LIST_WIDTH)
        if sited or is_numeric(cells[0]) or not (spare or len(cells) == 1):
            return index
    return min(HEAD, len(rows) - 1)


def _end_columns(header: Row) -> list[list[int]]:
    """The columns that may hold the origin, and those that may hold the destination."""
    names = ["".join(words_of(cell)) for cell in header.cells[:_MOST_COLUMNS]]
    return [[k for k, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS]


def _list_header(rows: list[Row], labels: Labels) -> int | None:
    known = labels.known()
    for index, row in enumerate(rows[:HEAD]):
        starts, ends = _end_columns(row)
        # Sites may be called I and J, and 'From' and 'To' may caption a square.
        unknown = [k for k, cell in enumerate(row.cells) if cell and key_of(cell) not in known]
        if starts and ends and any(k not in (*starts, *ends) for k in unknown):
            return index
        if starts == [0] and ends == [1] and len(rows) > index + 1 and not any(row.cells[2:]):
            return index if len(rows[index + 1].cells) == _LIST_WIDTH else None
    return None


def _is_bare_list(rows: list[Row], labels: Labels) -> bool:
    """Three columns under no header or an unknown one, where they cannot be a square."""
    if any(len(row.cells) != _LIST_WIDTH for row in rows):
        return False
    known = labels.known()
    top = rows[0].cells
    headed = not any(is_numeric(cell) or key_of(cell) in known for cell in top)
    sited = all(key_of(cell) in known for row in rows[1:HEAD] for cell in row.cells[:2])
    return sited and len(rows) > 1 and (headed or len(rows) > _LIST_WIDTH + 1)


def _is_row_of_units(row: Row, label_columns: Collection[int], known: Container[object]) -> bool:
    """Whether the row has units in place of values, and names no site."""
    values = [cell for k, cell in enumerate(row.cells) if cell and k not in label_columns]
    is_sited = any(key_of(row.at(k)) in known for k in label_columns if row.at(k))
    return bool(values) and all(map(units.is_unit, values)) and not is_sited


def _with_unit_in_corner(source: Source, rows: list[Row], labels: Labels) -> list[Row]:
    """A square's rows, with a row of units moved into the corner."""
    size = len(labels.ranks)
    if len(rows) != size + 2 or not _is_row_of_units(rows[1], (0,), labels.known()):
        return rows
    top, row, *body = rows
    named = [cell.strip("()[]").lower() for cell in row.cells[1:] if cell]
    if len(set(named)) > 1:
        source.refuse("the row of units names several; give each cell its unit instead", row.line)
    heads = [cell for cell in top.cells if cell]
    corner = " ".join(heads[:-size])
    return [top._replace(cells=[f"{corner} ({named[0]})".strip(), *heads[-size:]]), *body]


def _headed_list(source: Source, rows: list[Row], labels: Labels, wanted: Kind) -> Shape:
    header, *body = rows
    titles = [*header.cells, *[""] * (_LIST_WIDTH - len(header.cells))]
    starts, ends = _end_columns(header)
    known = labels.known()
    if body and _is_row_of_units(body[0], (*starts, *ends), known):
        row = body.pop(0)
        titles = [
            f"{title} ({row.at(k).strip('()[]')})" if row.at(k) else title
            for k, title in enumerate(titles)
        ]

    def sites_in(column: int) -> int:
        return sum(key_of(row.at(column)) in known for row in body[:HEAD])

    others = [k for k in range(len(titles)) if k not in (*starts, *ends)]
    value = _value_column(source, header.line, {k: titles[k] for k in others}, wanted)
    used = max(starts, key=sites_in), max(ends, key=sites_in), value
    return Shape(
        _listed(source, body, labels, used, len(titles)), [titles[value]], _unlabelled(labels)
    )


def _value_column(source: Source, line: int, titles: dict[int, str], wanted: Kind) -> int:
    titles = {k: title for k, title in titles.items() if title} or titles
    kinds = {k: measure_of(title).kind for k, title in titles.items()}
    fitting = [k for k in titles if kinds[k] == wanted] or [k for k in titles if kinds[k]]
    if not fitting and len(titles) != 1:
        found = ", ".join(map(quoted, titles.values()))
        source.refuse(
            f"none of the columns {found} is known to hold times or distances; head one 'time'",
            line,
        )
    fitting = [k for k in fitting if _TRAVEL.search(titles[k])] or fitting or list(titles)
    chosen, *rivals = fitting
    if others := [quoted(title) for k, title in titles.items() if k != chosen]:
        tell = source.warn if rivals else source.notice
        tell(f"the column {quoted(titles[chosen])} was read, and not {', '.join(others)}")
    return chosen


def _listed(
    source: Source, rows: list[Row], labels: Labels, used: tuple[int, int, int], width: int
) -> Iterator[Entry]:
    start, end, value = used
    ends = sites_named(
        source, [(row.line, row.at(k)) for row in rows for k in (start, end)], labels
    )
    seen: dict[tuple[int, int], str] = {}
    for row, i, j in zip(rows, ends[::2], ends[1::2], strict=True):
        cell = row.at(value)
        if seen.setdefault((i, j), cell) != cell:
            way = f"from {quoted(row.at(start))} to {quoted(row.at(end))}"
            source.fault(row.line, f"the time {way} is given twice")
        elif any(row.cells[width:]):
            source.fault(
                row.line, f"the row has {len(row.cells)} cells, but the header has {width}"
            )
        elif source.packed is None and len(row.cells) <= value:
            source.fault(
                row.line, f"the row is cut short: it has {len(row.cells)} of {width} cells"
            )
        elif cell:
            yield Entry(row.line, i, j, cell)


def _unlabelled(labels: Labels) -> list[int]:
    return sorted(range(len(labels.ranks)), key=labels.ranks.__getitem__)


def _square(source: Source, rows: list[Row], labels: Labels) -> Shape:
    size = len(labels.ranks)
    top = rows[0]
    heads = [cell for cell in top.cells if cell]
    headed = len(rows) == size + 1 and len(heads) in (size, size + 1)
    if len(rows) != size + headed:
        wanted = f"the plant and {size - 1:,} customers need {size:,} rows of {size:,} times"
        found = f"the matrix has {len(rows):,} rows, any header included"
        source.refuse(
            f"{found}, but {wanted}, or a list under the header from,to,time", rows[-1].line
        )
    body = rows[headed:]
    sided = any(any(row.cells[size:]) for row in body) or _has_side(
        body, top if headed else None, size
    )
    captions = heads[:-size] if headed else []
    across = down = None
    if headed:
        names, unit = _without_unit(heads[-size:], labels)
        captions += [f"({unit})"] if unit else []
        across = sites_named(source, [(top.line, name) for name in names], labels, size)
    if sided:
        down = sites_named(source, [(row.line, row.at(0)) for row in body], labels, size)
    order = down or across or _unlabelled(labels)

    def entries() -> Iterator[Entry]:
        for i, (line, cells) in zip(order, body, strict=True):
            if any(cells[size + sided :]):
                source.fault(line, f"the row has more than {size:,} times")
            for j, cell in zip(across or order, cells[sided:], strict=False):
                if cell:
                    yield Entry(line, i, j, cell)
        _require_whole_rows(source, body, size + sided)

    return Shape(entries(), captions, order)


def _without_unit(heads: list[str], labels: Labels) -> tuple[list[str], str]:
    """The labels of 'Depot (s)' and 'Fern (s)', and the unit that all of them have."""
    parts = list(map(units.split_header, heads))
    stated = {unit for _, unit in parts}
    if len(stated) == 1 and units.is_unit(*stated) and key_of(heads[0]) not in labels.known():
        return [name for name, _ in parts], stated.pop()
    return heads, ""


def _has_side(body: list[Row], top: Row | None, size: int) -> bool:
    """Whether the rows start with labels although none is longer than the
    matrix, as in a triangle.
    """
    corner = top is not None and (not top.cells[0] or sum(map(bool, top.cells)) > size)
    return corner or not any(_may_be_value(row.cells[0]) for row in body)


def _may_be_value(cell: str) -> bool:
    timed = ":" in cell and cell[0].isdigit()
    return (
        not cell or timed or is_numeric(units.split_cell(cell)[0]) or bool(NO_ROAD.fullmatch(cell))
    )


def _require_whole_rows(source: Source, body: list[Row], width: int) -> None:
    """A row may end early only in a lower triangle."""
    lengths = [len(row.cells) for row in body]
    if source.packed is None and lengths != list(range(lengths[0], lengths[0] + len(body))):
        for row in body:
            if len(row.cells) < width:
                source.fault(
                    row.line, f"the row is cut short: it has {len(row.cells)} of {width} cells"
                )
