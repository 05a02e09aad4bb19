"""Which format a file is in, by its content alone."""

import re

from travis.formats.tables import columns, sheets
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Source, is_blank

PERISHABLE_SECTIONS = (
    "TIME_WINDOW_SECTION",
    "RELEASE_TIME_SECTION",
    "PRIZE_SECTION",
    "VEHICLES_RELOAD_DEPOT_SECTION",
)
"""A VRPLIB file with any of these also opens as a perishable instance."""

_FLAGS = re.IGNORECASE | re.MULTILINE
_SPACE = r"[^\S\n]"
_VRPLIB = re.compile(
    rf"^{_SPACE}*(?:(?:NODE_COORD|EDGE_WEIGHT|DEMAND|DEPOT)_SECTION\b|(?:DIMENSION|EDGE_WEIGHT_TYPE){_SPACE}*[:\s])",
    _FLAGS,
)
_VRPLIB_START = re.compile(rf"^{_SPACE}*(?:NAME|TYPE|COMMENT|CAPACITY){_SPACE}*:", _FLAGS)
_PRP = re.compile(
    rf"^{_SPACE}*Type{_SPACE}+\d\S*\s*$|:{_SPACE}*h{_SPACE}+\S+{_SPACE}+L{_SPACE}", _FLAGS
)
_TRAVIS_HEADER = re.compile(rf"^{_SPACE}*([nVsBR])(?:{_SPACE}|[:=])+[-+\d.i]", _FLAGS)
_TRAVIS_ROW = re.compile(
    rf"^{_SPACE}*(?:c(?:{_SPACE}+\d+){{2}}|(?:#:)?{_SPACE}*version{_SPACE}+\d+\s*$)", _FLAGS
)
_SOLOMON = re.compile(
    rf"^{_SPACE}*(?:VEHICLES?\s+NUMBER\b|NUMBER{_SPACE}+CAPACITY\s*$|CUST{_SPACE}+NO\.?{_SPACE}+XCOORD)",
    _FLAGS,
)
_ROUTES = re.compile(rf"^{_SPACE}*Route{_SPACE}*#?{_SPACE}*\d+{_SPACE}*:", _FLAGS)
_JSON = re.compile(r'\s*(?:\{\s*(?:["}/]|$)|\[\s*[{\[\]"\d])')


def is_json(source: Source) -> bool:
    return _JSON.match(source.text[:10_000]) is not None


def is_routes(source: Source) -> bool:
    """A VRPLIB `.sol`."""
    return _ROUTES.search(source.text[:10_000]) is not None


def has_perishable_sections(source: Source) -> bool:
    sections = "|".join(PERISHABLE_SECTIONS)
    return re.search(rf"^{_SPACE}*(?:{sections})\b", source.text, _FLAGS) is not None


def detect(source: Source) -> str:
    """The name of the format, or a refusal that says what the file is instead."""
    if source.packed is not None:
        return "xlsx"
    if is_blank(source.text):
        source.refuse("the file is empty")
    if is_json(source) or is_routes(source):
        solution = is_routes(source) or '"model"' in source.text[:10_000]
        source.refuse(
            "this is a solution, not an instance" if solution else "this is JSON, not an instance"
        )
    head = _head(source)
    if (
        re.match(r"\s*<[?!a-zA-Z]", head)
        and re.search(r"</\w+>|/>|\?>", head[:2000])
        and "\n<" in head
    ):
        source.refuse("this is an HTML or XML document, not an instance")
    if _starts_with_header(source, head):  # whatever its names may say further down
        return "tsv" if sheets.separator_of(source) == "\t" else "csv"
    if _VRPLIB.search(head):
        return "vrplib"
    if _PRP.search(head):
        return "prp"
    keys = {key.lower() for key in _TRAVIS_HEADER.findall(head)}
    separator = sheets.separator_of(source)
    table = "tsv" if separator == "\t" else "csv"
    headed = any(columns.is_header(cells) for cells in sheets.first_rows(source))
    if _SOLOMON.search(head) and not (
        headed and separator != " " and not re.search("(?i)capacity", head)
    ):
        return _assumed(source, "solomon", "a Solomon file, going by its headings")
    if headed and not {"n", "b"} <= keys:
        return table
    if len(keys) > 2:
        return "travis"
    if len(keys) > 1 or _TRAVIS_ROW.search(head):
        return _assumed(source, "travis", "a Travis instance file, going by its keys")
    rows = _numeric_rows(head)
    if _is_dimacs(rows):
        source.refuse(
            "this has the layout of a DIMACS inventory-routing file, which Travis does not read; "
            "if it is another format, name that with --format"
        )
    if _is_toptw(rows):
        return _assumed(source, "toptw", "a TOPTW file, because it starts with four numbers")
    if keys == {"n"}:
        return _assumed(source, "travis", "a Travis instance file, because it has the key n")
    if _VRPLIB_START.search(head):
        return _assumed(source, "vrplib", "a VRPLIB file, going by its keys")
    if separator and _has_numeric_row(source):
        return _assumed(source, table, "a customer table, because it is in no other known format")
    line = next(source.lines(comment=None))
    source.refuse(
        "this is in no format that Travis reads (Travis, TOPTW, Solomon, VRPLIB, .prp or a"
        f" customer table); it starts {quoted(line.text.strip())}",
        line.number,
    )


def problem_in_table(source: Source) -> str:
    """Production routing if there are columns for periods instead of one for the demand, and
    otherwise perishable.
    """
    rows = sheets.read_rows(source, lambda head: any(columns.is_header(row.cells) for row in head))
    for _, cells in rows[: sheets.HEAD]:
        if "period 1" in map(str.lower, cells) and "demand" not in columns.guess(cells):
            return "production-routing"
    return "perishable"


def _head(source: Source) -> str:
    """The first lines that are not plain comments, however many comments there are."""
    kept: list[str] = []
    for line in source.raw_lines():
        if (text := line[:2000].strip()) and (not text.startswith("#") or "version" in text):
            kept.append(text)
            if len(kept) == 300:
                break
    return "\n".join(kept)


def _assumed(source: Source, format: str, reason: str) -> str:
    """A format with weak signs.

    If the file is then refused, the faults may be of a format that it is not.
    """
    source.epilogue = f"the file was assumed to be {reason}; --format names another format"
    return format


def _starts_with_header(source: Source, head: str) -> bool:
    first = head.partition("\n")[0]
    if not re.search(r"[,;\t]", first) or re.match(r"(?i)\s*(name|type|comment)\s*:", first):
        return False
    return (
        columns.header_score(re.split(r"[,;\t]", first)) > 3 and sheets.separator_of(source) != " "
    )


def _numeric_rows(head: str) -> list[list[str]]:
    rows = [line.partition("#")[0].split() for line in head.split("\n")[:30]]
    return [words for words in rows if words and is_numeric(words[0]) and is_numeric(words[-1])]


def _is_dimacs(rows: list[list[str]]) -> bool:
    """Four numbers, the plant with six, then customers with eight."""
    widths = list(map(len, rows))
    return widths[:2] == [4, 6] and set(widths[2:]) == {8}


def _is_toptw(rows: list[list[str]]) -> bool:
    """Four numbers, then a short line, then long rows."""
    return bool(rows) and len(rows[0]) == 4 and (len(rows) == 1 or len(rows[1]) != 4)


def _has_numeric_row(source: Source) -> bool:
    return any(
        sum(is_numeric(cell.strip()) for cell in cells) >= 2 for cells in sheets.first_rows(source)
    )
