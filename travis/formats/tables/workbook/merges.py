"""Merged cells as a person reads them: a value holds for all it covers, and headers have tiers."""

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise

from travis.core.errors import InputError
from travis.formats.limits import MOST_CELLS
from travis.formats.tables import columns
from travis.formats.tables.rows import HEAD, Row
from travis.formats.tables.workbook.worksheet import TOO_LARGE, Merge
from travis.formats.text import units
from travis.formats.text.numerals import is_numeric, quoted

_MOMENT = re.compile(r"(?i)(\d{4}-\d\d-\d\d ?)?(\d{1,3}(:\d\d){1,2} ?([ap]\.?m\.?)?)?")
_NO_VALUE = re.compile(r"(?i)#?n/?a|null|[-–—]|[=#].*")
_PERIOD = re.compile(r"(?i)(period|day|week|month)s?")
_PAIR = re.compile(r"\s*(?:[/,;&]|\s-\s)\s*")
_POSITION = re.compile(r"(?i)position|coordinates|coords")


def unmerged(rows: list[Row], merges: list[Merge]) -> tuple[list[Row], list[str]]:
    """The rows with the merges spread out and one row for the header, and what remains doubtful."""
    if not merges or not rows:
        return rows, []
    used = sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})
    lines = [row.line for row in rows]
    blocks: dict[int, list[Merge]] = {}
    size = 0
    for merge in sorted(merges):
        covered = range(bisect_left(lines, merge.top), bisect_right(lines, merge.bottom))
        if not covered or lines[covered[0]] != merge.top or not rows[covered[0]].at(merge.left):
            continue
        blocks.setdefault(merge.top, []).append(merge)
        # A column that only widens its neighbour stays empty.
        across = used[bisect_left(used, merge.left) : bisect_right(used, merge.right)]
        size += len(covered) * len(across)
        if size > MOST_CELLS:
            raise InputError(TOO_LARGE)
        _spread(rows[covered.start : covered.stop], across)
    return _with_one_header(rows, blocks, set(used))


def _spread(rows: list[Row], across: list[int]) -> None:
    """Words spread only downwards: across, they are a title, a group's header or a long name."""
    first = rows[0]
    value = first.at(across[0])
    if len(across) > 1 and (
        _is_title(first) or not (_is_value(value) or _NO_VALUE.fullmatch(value))
    ):
        across = across[:1]
    for row in rows:
        for column in across:
            _put(row, column, value)


def _with_one_header(
    rows: list[Row], blocks: dict[int, list[Merge]], used: set[int]
) -> tuple[list[Row], list[str]]:
    dropped = set()
    doubts: list[str] = []
    for index, (upper, lower) in enumerate(pairwise(rows[:HEAD])):
        if sum(map(_is_value, upper.cells)) > 1:
            break
        own = blocks.get(upper.line, [])
        groups = [merge for merge in own if merge.right > merge.left and merge.bottom < lower.line]
        if _is_tier(upper, lower, own, groups):
            _join(upper, lower, groups)
            if not _is_title(upper):
                dropped.add(index)
        elif columns.is_header(upper.cells):
            for group in groups:
                across = [k for k in range(group.left, group.right + 1) if k in used]
                doubts += _divide(upper, across)
            if any(map(_is_value, lower.cells)) or not columns.is_header(lower.cells):
                break
    return [row for index, row in enumerate(rows) if index not in dropped], doubts


def _is_tier(upper: Row, lower: Row, merges: list[Merge], groups: list[Merge]) -> bool:
    """Whether the lower row goes on with the header, rather than being data or below a title."""
    if not any(merge.bottom + 1 >= lower.line for merge in merges):
        return False
    grouped = {k for group in groups for k in range(group.left, group.right + 1)}
    if _is_title(upper):
        return bool(groups) and any(lower.cells[: groups[0].left])
    outside = [
        (upper.at(k), cell) for k, cell in enumerate(lower.cells) if cell and k not in grouped
    ]
    if any(_is_value(cell) for _, cell in outside):
        return False
    if any(merge.bottom >= lower.line for merge in merges):
        return True
    if not outside and all(k in grouped for k, cell in enumerate(upper.cells) if cell):
        return not any(map(_is_value, lower.cells))
    return all(not above or units.is_unit(cell) for above, cell in outside)


def _join(upper: Row, lower: Row, groups: list[Merge]) -> None:
    above = dict(enumerate(upper.cells))
    for group in groups:
        for k in range(group.left, min(group.right + 1, len(lower.cells))):
            if lower.at(k):
                above[k] = upper.at(group.left)
    grouped = {k for group in groups for k in range(group.left, group.right + 1)}
    for k, text in above.items():
        if text and (lower.at(k) or not _is_title(upper)):
            _put(lower, k, _header(text, lower.at(k), k in grouped))


def _header(upper: str, lower: str, grouped: bool) -> str:
    """One header for two tiers: 'Window (s)' above 'start' is 'Window start (s)'."""
    if not lower or lower == upper:
        return upper
    title, unit = units.split_header(upper)
    if is_numeric(lower):
        period = _PERIOD.search(title)
        return f"{period[1].lower()} {lower}" if period else lower
    if units.is_unit(lower) and not (grouped and columns.guess([lower])):
        return f"{upper} ({lower.strip('()[]')})"
    suffix = f" ({unit})" if units.is_unit(unit) and not units.split_header(lower)[1] else ""
    whole = f"{title} {lower}"
    alone = columns.guess([lower]).keys()
    together = columns.guess([whole]).keys()
    # 'Demand' above 'Mon' is a period's column, not the demand's.
    agree = together == alone if alone else together != columns.guess([title]).keys()
    return (whole if (together and agree) or not (grouped or alone) else lower) + suffix


def _divide(header: Row, across: list[int]) -> list[str]:
    """Give a header of its own to each of the columns that share one, or say that this failed."""
    text = header.at(across[0])
    if len(across) < 2 or header.at(across[1]):
        return []
    title, unit = units.split_header(text)
    parts = _PAIR.split(title)
    if len(columns.guess(parts)) != len(across):
        parts = ["x", "y"] if _POSITION.fullmatch(title) else []
        if "window" in columns.guess([title]):
            parts = ["window start", "window end"]
    if len(parts) != len(across):
        cause = f"the header {quoted(text)} is merged over {len(across)} columns"
        return [f"{cause}, and was taken for the first only; give each column a header of its own"]
    for column, part in zip(across, parts, strict=True):
        _put(header, column, f"{part} ({unit})" if unit else part)
    return []


def _is_value(cell: str) -> bool:
    return bool(cell) and (is_numeric(cell) or _MOMENT.fullmatch(cell) is not None)


def _is_title(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _put(row: Row, column: int, text: str) -> None:
    row.cells.extend([""] * (column + 1 - len(row.cells)))
    row.cells[column] = text
