"""The shape of a VRPLIB file: `KEY : value` lines and sections of numbers, in any order."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from travis.formats.degrees import DegreeLines
from travis.formats.limits import MOST_CELLS, MOST_CUSTOMERS
from travis.formats.road_lines import RoadLines
from travis.formats.text.literals import read_literal
from travis.formats.text.numerals import Numerals, is_numeric, quoted
from travis.formats.text.source import Line, Source

KEYS = (
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "DISTANCE_RULE",
    "DISTANCE_COST",
    "LOAD_COST",
    "VEHICLE_COST",
)
_KEYED = re.compile(r"\s*([^\W\d][\w .\-]{0,60}?)\s*[:=](.*)")
_HIDDEN = re.compile(r'\s*#:\s*(title|notes|generated|map|name\s+[0-9]{1,9})\s+(".*)')


class Entry(NamedTuple):
    """A key or a section. `written` is its name as the file spells it."""

    line: int
    written: str
    value: str
    rows: list[Line]


class Parts:
    """`entries` are found by their names in capitals.

    `hidden` holds the texts of our own `#:` comments.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.entries: dict[str, Entry] = {}
        self.hidden: dict[str, str] = {}
        self.degrees = DegreeLines(source)
        self.roads = RoadLines(source)
        self.comments: list[str] = []
        self._section: Entry | None = None
        self._words = 0
        self._walk()
        source.numerals = Numerals(self._numerals, source.options.decimal_mark)

    def value(self, key: str) -> str:
        """A key's value in capitals, or nothing."""
        return self.entries[key].value.strip('"').upper() if key in self.entries else ""

    def _walk(self) -> None:
        source = self.source
        title = []
        lines = self.source.lines(comments=True)
        for line in lines:
            first = line.words[0] if line.words else ""
            if not first:
                self._hide(line)
            elif self._section and (
                not first[0].isalpha() or first.lower() in ("inf", "infinity", "nan")
            ):
                self._row(self._section, line)
            elif first.upper() == "EOF":
                if rest := next((line for line in lines if line.words), None):
                    source.notice(f"what follows EOF, from line {rest.number} on, was ignored")
            elif first.upper().rstrip(":").endswith("_SECTION"):
                self._section = self._enter(line, first.rstrip(":"), "")
                if words := [word for word in line.words[1:] if word != ":"]:
                    self._row(self._section, line._replace(words=words))
            elif keyed := _KEYED.fullmatch(line.text):
                self._section = None
                self._enter(line, keyed[1], keyed[2].strip())
            elif len(line.words) == 2 and (
                first.upper() in KEYS or (self.entries and not is_numeric(first))
            ):
                self._section = None
                self._enter(line, *line.words)
            elif not self.entries:
                title.append(line)
            elif is_numeric(first):
                source.refuse(
                    "these numbers stand in no section; a heading such as DEMAND_SECTION is"
                    " missing",
                    line[0],
                )
            else:
                source.fault(
                    line.number,
                    f"expected 'KEY : value' or a section, not {quoted(line.text.strip())}",
                )
        source.skip_title(title)

    def _enter(self, line: Line, written: str, value: str) -> Entry:
        key = re.sub(r"[ \-]+", "_", written.upper())
        if key not in ("NAME", "COMMENT"):
            value = value.partition("#")[0].strip()
        entry = Entry(line.number, written, value, [])
        first = self.entries.setdefault(key, entry)
        if len(self.entries) > 1000:
            self.source.refuse("the file has more than 1,000 keys and sections", line.number)
        if key == "COMMENT":
            self.comments.append(value)
        elif first is not entry and (first.value != value or key.endswith("_SECTION")):
            self.source.fault(line.number, f"{written} is given twice, first on line {first.line}")
        return entry

    def _row(self, section: Entry, line: Line) -> None:
        section.rows.append(line)
        self._words += len(line.words)
        if self._words > MOST_CELLS:
            self.source.refuse(
                f"the file has more numbers than the limit of {MOST_CELLS:,}", line.number
            )
        if (
            len(section.rows) > MOST_CUSTOMERS + 1
            and section.written.upper() != "EDGE_WEIGHT_SECTION"
        ):
            self.source.refuse(
                f"{section.written} has more rows than the limit of {MOST_CUSTOMERS:,}", line.number
            )

    def _hide(self, line: Line) -> None:
        if hidden := _HIDDEN.fullmatch(line.text):
            self.hidden[" ".join(hidden[1].split())] = read_literal(
                self.source, hidden[2], line.number
            )
        elif not self.roads.take(line):
            self.degrees.take(line)

    def _numerals(self) -> Iterator[str]:
        for key, entry in self.entries.items():
            if key in ("CAPACITY", "DISTANCE", "SERVICE_TIME") or key.endswith("_COST"):
                yield entry.value
            yield from (word for row in entry.rows for word in row.words)

    def table(self, key: str, nodes: range, whats: Sequence[str]) -> list[tuple[int, list]]:
        """A section with a row per node, in the nodes' order: each row's line, and its numbers
        after the node's.
        """
        source = self.source
        section = self.entries[key]
        rows = []
        for at, words, _ in section.rows:
            node = source.whole(words[0], at, "the node's number")
            values = None
            if len(words) == len(whats) + 1:
                values = source.numbers(words[1:], at, whats)
            else:
                shape = f"{len(whats) + 1} numbers (the node, {', '.join(whats)})"
                source.fault(
                    at, f"a row of {section.written} has {shape}, but this one has {len(words)}"
                )
            rows.append((at, node, (at, values or [0] * len(whats))))
        if not rows:
            source.refuse(f"{section.written} is empty; the file may be cut short", section.line)
        return source.in_order(rows, nodes.start, nodes.stop - 1, f"{section.written} node")
