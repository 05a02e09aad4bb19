"""Which column holds what, once the cells are weighed as well as the headers."""

import re
from collections.abc import Callable, Sequence

from travis.core.spellings import SIMPLE, as_ascii
from travis.formats.tables import columns, headers, order_cells, position_cells
from travis.formats.tables.sheets import HEAD, Row
from travis.formats.tables.windows import window_cells
from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, is_placeholder

SAMPLE = 200
"""This many first rows show what a column holds."""

_WINDOW_IF_RANGES = re.compile(
    r"(delivery|receiving|business|opening|open)?(times?|hours)|when|delivery|availab(le|ility)"
    r"|(uhr|liefer)zeit|horaires?|horario"
)
_SAYS_DEGREES = re.compile(r"(?i)gps|geo(?!m)|lat|deg|°")
_WORD = re.compile(r"[^\W\d_]{3}")
_DIGIT = re.compile(r"\d")
_HHMM = r"(?:[01][0-9]|2[0-4])[0-5][05]"
_HOUR = r"(?:0?[4-9]|1[0-9]|2[0-4])(?:[.,](?:00|15|30|45))?"
_HOUR_RANGE = re.compile(rf"{_HOUR} ?[-–] ?{_HOUR}|{_HHMM} ?[-–] ?{_HHMM}")


def weighed(
    header: Sequence[str], named_units: Sequence[str], body: Sequence[Row], later: bool = True
) -> columns.Mapping:
    """The best column for each role, among those whose cells can be what the header says.

    The later roles are given out only if `later`.
    """
    ranked = []
    for role, column in columns.claims(header):
        cells = sample(body, column)
        if role in ("x", "y") and named_units[column] in units.DEGREE_NOTATIONS:
            role = "longitude" if role == "x" else "latitude"
        if role not in headers.LATER_ROLES and not holds_words(role, cells):
            ranked.append((role, column))
    ranked.sort(key=lambda claim: _is_idle(body, *claim))
    ranked = _with_whole_windows(ranked, header, body)
    if later:
        ranked = _with_later_roles(ranked, header, body)
    mapping = columns.settled(_with_whole_positions(ranked, header, body))
    if (
        "name" in mapping
        and "number" not in mapping
        and "name" not in header[mapping["name"]].lower()
    ):
        names = [row.at(mapping["name"]) for row in body[:HEAD]]
        if _mostly(is_numeric, names):  # 'Customer' heads numbers as often as names
            mapping["number"] = mapping.pop("name")
    return mapping


def sample(body: Sequence[Row], column: int) -> list[str]:
    """The column's first cells that say something."""
    return [cell for row in body[:SAMPLE] if not is_placeholder(cell := row.at(column))]


def holds_words(role: str, cells: Sequence[str]) -> bool:
    """Whether a column has words where its role needs numbers or times, as
    'high' for a priority.
    """
    if role == "priority":
        return any(not is_numeric(cell) for cell in cells)
    if role in ("service", "date"):
        return bool(cells) and not any(map(_DIGIT.search, cells))
    if role in ("opens", "closes"):
        return bool(cells) and all(_WORD.search(cell) and not _may_be_time(cell) for cell in cells)
    return False


def holds_clock_times(cells: Sequence[str]) -> bool:
    """Whether the cells are mostly clock times or ranges of them, rather than remarks that name
    one.
    """
    return _mostly(_is_clock_time, cells)


def holds_clock_digits(cells: Sequence[str]) -> bool:
    """Whether the cells are clock times without colons, such as 0830 or 9-11, rather than codes."""
    if all(re.fullmatch(_HHMM, cell) for cell in cells):
        return any(cell.startswith("0") for cell in cells)
    return all(map(_HOUR_RANGE.fullmatch, cells))


def holds_durations(cells: Sequence[str]) -> bool:
    """Whether the cells are mostly spans of time that name their unit, such as '10 min'."""
    return _mostly(_is_duration, cells)


def has_amounts(body: Sequence[Row], column: int) -> bool:
    """Whether some cell of the column is a number other than 0."""
    numbers = (units.split_cell(row.at(column))[0] for row in body)
    return any(is_numeric(number) and number.strip("0.,") for number in numbers)


def _may_be_time(cell: str) -> bool:
    digits, unit = units.split_cell(cell)
    has_unit = bool(unit) and is_numeric(digits)
    return has_unit or is_numeric(cell) or clock.looks_timed(cell) or window_cells.is_open(cell)


def _is_duration(cell: str) -> bool:
    digits, unit = units.split_cell(cell)
    is_also_a_length = units.unit_named(unit, "length") is not None
    short_unit = units.unit_named(unit, "time") in (units.SECONDS, units.MINUTES)
    return short_unit and not is_also_a_length and is_numeric(digits)


def _is_clock_time(cell: str) -> bool:
    return window_cells.has_clock(cell) and len(_WORD.findall(cell)) <= len(
        re.findall(r"[0-9]+|noon", cell)
    )


def _is_idle(body: Sequence[Row], role: str, column: int) -> bool:
    """An empty or all-zero column yields to any other with a claim to its role."""
    if role == "demand":
        return not has_amounts(body, column)
    return not any(row.at(column) for row in body)


def _with_later_roles(
    ranked: list[tuple[str, int]], header: Sequence[str], body: Sequence[Row]
) -> list[tuple[str, int]]:
    """Only a column that clearly has such a role gets it, since these tables opened without.

    'Prize' stays the demand, and 'Release' the window's start, unless another column can be that.
    """
    for column, cell in enumerate(header[:1000]):
        role = headers.later_role(cell)
        if role is None or order_cells.misfit(role, [row.at(column) for row in body]) is not None:
            continue
        earlier = next((other for other, k in ranked if k == column), None)
        stand_ins = ("opens", "window") if earlier == "opens" else (earlier,)
        others = [(other, k) for other, k in ranked if k != column]
        is_spare = any(other in stand_ins and not _is_idle(body, other, k) for other, k in others)
        if sample(body, column) and (earlier is None or is_spare):
            ranked = [*others, (role, column)]
    return ranked


def _with_whole_windows(
    ranked: list[tuple[str, int]], header: Sequence[str], body: Sequence[Row]
) -> list[tuple[str, int]]:
    """A column of ranges under 'Open', 'Service hours' or 'Time' holds whole windows."""
    roles = {role for role, _ in ranked}
    lone_ends = () if roles >= {"opens", "closes"} else ("opens", "closes")
    result = []
    for role, column in ranked:
        cells = sample(body, column)
        is_candidate = role in lone_ends or (role == "service" and holds_clock_times(cells))
        is_window = is_candidate and any(map(window_cells.is_range, cells))
        result.append(("window" if is_window else role, column))
    if not roles & set(headers.WINDOW_ROLES):
        for column in _headed(header, _WINDOW_IF_RANGES):
            if _mostly(window_cells.is_range, sample(body, column), tie=True):
                result.append(("window", column))
    return result


def _with_whole_positions(
    ranked: list[tuple[str, int]], header: Sequence[str], body: Sequence[Row]
) -> list[tuple[str, int]]:
    """A column of pairs under 'GPS' or 'Location' holds whole positions."""
    for column in _headed(header, headers.POSITION_IF_PAIRS):
        cells = sample(body, column)
        found = (position_cells.coordinates(cell, ("latitude", "longitude")) for cell in cells)
        pairs = [list(pair.values()) for pair in found if pair]
        if 2 * len(pairs) > len(cells):
            role = (
                "latlong" if _SAYS_DEGREES.search(header[column]) or _are_degrees(pairs) else "xy"
            )
            ranked = [*(claim for claim in ranked if claim[1] != column), (role, column)]
    return ranked


def _are_degrees(pairs: Sequence[Sequence[str]]) -> bool:
    """Whether the points have compass signs, or are a small cloud of fractions somewhere on the
    globe.
    """
    if not all(SIMPLE.fullmatch(as_ascii(part)) for pair in pairs for part in pair):
        return True
    axes = [
        [float(as_ascii(part).replace(",", ".")) for part in axis]
        for axis in zip(*pairs, strict=True)
    ]
    span = max(max(axis) - min(axis) for axis in axes)
    away = max(abs(value) for axis in axes for value in axis)
    return 3 * span < away <= 180 and any(value % 1 for axis in axes for value in axis)


def _headed(header: Sequence[str], pattern: re.Pattern[str]) -> list[int]:
    titles = [(cell[:80], units.split_header(cell)[0]) for cell in header[:1000]]
    return [
        k
        for k, pair in enumerate(titles)
        if any(pattern.fullmatch(headers.folded(text)) for text in pair)
    ]


def _mostly(test: Callable[[str], bool], cells: Sequence[str], tie: bool = False) -> bool:
    passed = sum(map(test, cells))
    return passed > 0 and (2 * passed >= len(cells) if tie else 2 * passed > len(cells))
