"""A whole window in one cell: '08:00-10:30', '[25,60]', '1-3pm' or 'before 10:00'."""

import re
import unicodedata

from travis.core.errors import InputError
from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, is_placeholder, quoted

Ends = tuple[str, str]
"""The texts of a window's start and end. An empty one is open."""

_LONGEST = 130
_ANY_TIME = re.compile(r"(?i)any ?(time)?|all[ -]day|always|flexible|24 ?h|24/7|ganztags|ganztägig")
_LEAD = re.compile(r"(?i)^(?:from|between|von|zwischen|de|entre) ")
_ONLY_END = re.compile(
    r"(?i)(?:(?:before|by|until|till|up to|no later than|not after|bis|vor|avant) |<=?|≤) ?(.+)"
)
_ONLY_START = re.compile(
    r"(?i)(?:(?:after|from|not before|ab|nach|après) |>=?|≥) ?(.+)|(.+?) ?(?:onwards?|\+)"
)
# In the order of trial: the later ones also occur within a date, a zone or a number.
_SEPARATORS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r" (?:-|to|until|till|til|and|bis|und|à|a|et|tot) |[–—−~〜→]|->|--|\.\.\.?",
        r"(?<=[0-9m])to(?=[0-9])|;|, ",
        r"/",
        r"-",
        r",",
        r" ",
    )
)
_CLOCK = re.compile(r"(?i)[0-9][:h][0-9][0-9]|[0-9] ?(?:[ap]\.?m\b|uhr)|noon|midnight")
_TWO_RANGES = re.compile(
    r"(?i)[0-9].*(?:[-–]|to).*[0-9].*(?:[,;/&+ ]|and|or).*[0-9] ?[a-z]* ?(?:[-–]|to) ?[0-9]"
)
_DATE_ALONE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( 00:00:00)?")
_ISO_WITH_ZONE = re.compile(
    r"[0-9-]{10}(?:T[0-9:.]+| [0-9]{2}:[0-9]{2}:[0-9.]+)-[0-9]{2}:?[0-9]{2}"
)


def is_open(cell: str) -> bool:
    """Whether the cell says that there is no limit."""
    return is_placeholder(cell) or bool(_ANY_TIME.fullmatch(cell))


def ends_of(cell: str) -> Ends:
    """The start and the end.

    What stands once for both, as 'Uhr' or 'min' does, is given to both.
    """
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    if text.startswith(("[", "(", "{")) and text.endswith(("]", ")", "}")):
        text = re.sub(r"(?<!o)['\"]", "", text.strip("[](){} "))
    if is_open(text):
        return "", ""
    if len(text) <= _LONGEST and (ends := _range(_LEAD.sub("", text)) or _one_end(text)):
        return ends
    if len(text) <= _LONGEST and _TWO_RANGES.search(text):
        raise InputError(f"must be one range, not several: {quoted(cell)}; keep one of them")
    if _DATE_ALONE.fullmatch(text):
        raise InputError(
            f"is a date, {quoted(cell)}, which a spreadsheet makes of a range such as 9-10; "
            "write 09:00-10:00"
        )
    raise InputError(f"must have a start and an end, as in 08:00-10:30, not {quoted(cell)}")


def is_range(cell: str) -> bool:
    """Whether the cell has both ends of a window, and cannot be one number or one moment."""
    if (
        is_numeric(cell)
        or _ISO_WITH_ZONE.fullmatch(cell)
        or (_is_time(cell) and not has_clock(cell))
    ):
        return False
    try:
        start, end = ends_of(cell)
    except InputError:
        return False
    is_zoned = start.count(":") > 1 > end.count(":") - 1 and _is_time(cell)
    is_dated = clock.looks_timed(start) and not has_clock(start) and _is_time(cell)
    return bool(start and end) and not is_zoned and not is_dated


def has_clock(cell: str) -> bool:
    return _CLOCK.search(cell[:_LONGEST]) is not None


def _range(text: str) -> Ends | None:
    for separator in _SEPARATORS:
        splits = (
            (text[: match.start()].strip(), text[match.end() :].strip())
            for match in separator.finditer(text)
        )
        fitting = [ends for ends in splits if _fits(*ends, loosely=separator in _SEPARATORS[2:])]
        if len(fitting) == 1:
            return _shared(*fitting[0])
    return None


def _fits(start: str, end: str, loosely: bool) -> bool:
    """`loosely` is for a separator that could as well stand between a date and its time."""
    if loosely and clock.looks_timed(start) and has_clock(end) and not has_clock(start):
        return False
    return bool(start or end) and all(not part or _is_time(part) for part in (start, end))


def _one_end(text: str) -> Ends | None:
    if (match := _ONLY_END.fullmatch(text)) and _is_time(match[1]):
        return "", match[1]
    if (match := _ONLY_START.fullmatch(text)) and _is_time(match[1] or match[2]):
        return match[1] or match[2], ""
    return None


def _is_time(text: str) -> bool:
    digits, unit = units.split_cell(text)
    if is_numeric(text) or (is_numeric(digits) and units.unit_named(unit, "time")):
        return not text.startswith(("-", "+"))
    for order in ("day-first", "month-first"):
        try:
            clock.moment(text, order)
        except InputError:
            continue
        return True
    return False


def _shared(start: str, end: str) -> Ends:
    if has_clock(start) or has_clock(end):
        return clock.from_digits(start) or start, clock.from_digits(end) or end
    if is_numeric(start) and (unit := units.split_cell(end)[1]):
        return f"{start} {unit}", end
    return start, end
