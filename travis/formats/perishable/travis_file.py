"""The Travis instance file (Viergutz and Knust, appendix B.2), with our extensions.

An extension that changes the problem is a line with a key of its own. One that only describes it
hides behind `#:`, so that programs which read the file by position still can.
"""

import re
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from travis.core.numbers import INF, LARGEST, Number, plain
from travis.formats.base import ImportOptions, Writing
from travis.formats.degrees import DegreeLines, degree_lines
from travis.formats.limits import MOST_CUSTOMERS
from travis.formats.perishable.attribute_lines import attribute_lines
from travis.formats.perishable.attribute_reader import (
    AttributeReader,
    is_attribute_line,
    is_description,
    is_well_formed,
)
from travis.formats.perishable.common import (
    C_LINE,
    checked_site,
    site_values,
    supplied,
    with_service,
)
from travis.formats.perishable.description_lines import DescriptionLines, description_lines
from travis.formats.perishable.terms_lines import TermsLines, terms_lines
from travis.formats.road_lines import RoadLines, road_lines
from travis.formats.rounding import warn_of_rounding
from travis.formats.text.literals import TEXTS, description, literal, read_literal
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Line, Seen, Source
from travis.problems.attributes import attributes_of
from travis.problems.geometry.distances import RULES
from travis.problems.perishable.contradictions import Contradiction
from travis.problems.perishable.instance import MOST_VEHICLES, Instance, Site, TravelTimes, Weights
from travis.problems.rules import uses_later_rules

VERSION = 2
"""The newest that is read. A file that uses a later rule starts with `version 2`."""

_HEADER = {
    "n": "the number of customers n",
    "v": "the number of vehicles V",
    "s": "the list of capacities s",
    "b": "the lifespan B",
    "r": "the production rate R",
}
_WEIGHTS = attributes_of(Weights)
_HIDDEN = ("name", "version", *TEXTS)
_ASSIGNMENT = re.compile(r"^\s*([nvsbr])\s*[:=]", re.IGNORECASE)


def read(source: Source, options: ImportOptions) -> Instance:
    instance = _Reader(source).instance(options)
    given = instance.travel_times
    points = [(site.x, site.y) for site in instance.sites]
    rule = options.distance_rule or instance.distance_rule
    if not (instance.units.clock and rule == "ceil"):  # a planner's drives take whole minutes
        warn_of_rounding(source, points, rule, given=given)
    pairs = instance.n * (instance.n + 1) // 2
    if (
        options.distance_rule
        and (instance.geometry.roads or isinstance(given, TravelTimes))
        and given
        and len({frozenset(arc) for arc in given if arc[0] != arc[1]}) == pairs
    ):
        source.notice("--distance-rule has no effect: the file gives every travel time")
    return instance


def render(instance: Instance) -> Writing:
    return Writing("".join(f"{line}\n" for line in _lines(instance)))


def _lines(instance: Instance) -> Iterator[str]:
    sites = instance.sites
    if uses_later_rules(instance.rules):
        yield "version 2"
    yield from description(instance)
    yield f"n {instance.n}"
    yield f"V {len(instance.capacities)}"
    yield f"s {' '.join(map(plain, instance.capacities))}"
    yield f"B {plain(instance.lifespan)}"
    yield f"R {plain(instance.rate)}"
    numbers = attrgetter(*(C_LINE if any(site.service for site in sites) else C_LINE[:-1]))
    yield from (f"c {i} {' '.join(map(plain, numbers(site)))}" for i, site in enumerate(sites))
    yield from (
        f"t {i} {j} {plain(time)}" for (i, j), time in sorted(instance.travel_times.items())
    )
    if instance.distance_rule != "ceil":
        yield f"distance {instance.distance_rule}"
    for name, attribute in _WEIGHTS.items():
        if (weight := getattr(instance.weights, name)) != attribute.default:
            yield f"weight {name} {plain(weight)}"
    yield from (
        f"priority {i} {plain(site.priority)}" for i, site in enumerate(sites) if site.priority != 1
    )
    yield from attribute_lines(instance)
    yield from (f"#: name {i} {literal(site.name)}" for i, site in enumerate(sites) if site.name)
    yield from degree_lines(instance.geometry)
    yield from road_lines(instance.geometry)
    yield from description_lines(instance)
    yield from terms_lines(instance)


class _Reader:
    """One pass over the lines, with one method per key."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.seen = Seen(source)
        self.header: dict[str, Any] = {}
        self.fields: dict[str, Any] = {}
        self.weights: dict[str, Any] = {}
        self.rows: list[tuple[int, int, Site]] = []
        self.with_service: list[int] = []
        self.times: dict[tuple[int, int], Number] = {}
        self.extras: list[tuple[int, str, Any]] = []
        self.highest: list[tuple[int, int]] = [(0, 0)]
        self.later = AttributeReader(source, self._site_number)
        self.version: Number = 1
        self.degrees = DegreeLines(source)
        self.roads = RoadLines(source)
        self.descriptions = DescriptionLines(source)
        self.terms = TermsLines(source)
        self.keys: dict[str, Callable[[Line], None]] = {
            **dict.fromkeys(_HEADER, self._header),
            **dict.fromkeys(TEXTS, self._text),
            "c": self._site,
            "t": self._time,
            "distance": self._distance,
            "weight": self._weight,
            "priority": self._priority,
            "name": self._name,
            "version": self._version,
        }

    def instance(self, options: ImportOptions) -> Instance:
        source = self.source
        header = self.header
        self._walk()
        for key, what in _HEADER.items():
            if key not in self.seen:
                source.fault(None, f"{what} is missing")
        if "s" in header and "v" in header and len(header["s"]) != header["v"]:
            count = len(header["s"])
            source.fault(
                self.seen["s"], f"V is {header['v']}, but the count of capacities in s is {count}"
            )
        sites = source.in_order(self.rows, 0, header.get("n"), "customer")
        for number, line in self.highest:
            if number > header.get("n", number):
                source.fault(line, f"there is no customer {number}: n is {header['n']}")
        if (rate := header.get("r")) and max(
            (site.demand for site in sites), default=0
        ) > rate * LARGEST:
            source.fault(
                self.seen["r"],
                f"{_HEADER['r']} is so low that an order takes more than {LARGEST:,} to make",
            )
        self.later.check(header.get("v"))
        source.check()
        if 0 < len(self.with_service) < len(sites) - 1:
            source.notice(
                "only some c lines have a service time as a seventh number, first line"
                f" {self.with_service[0]}"
            )
        for number, name, value in self.extras:
            sites[number] = sites[number]._replace(**{name: value})
        self.later.apply(sites)
        try:
            instance = Instance(
                with_service(source, sites),
                travel_times=TravelTimes(self.times),
                weights=Weights(**self.weights),
                **supplied(options, header["s"], header["b"], header["r"]),
                georeference=self.degrees.georeference(dict(enumerate(sites))),
                **self.fields,
                **self.later.fields(header["v"]),
            )
        except Contradiction as contradiction:
            site_lines = {number: at for at, number, _ in self.rows}
            for fault in contradiction.faults:
                self.later.report(fault, site_lines)
            source.check()
            raise
        return self.terms.described(self.descriptions.described(self.roads.with_times(instance)))

    def _walk(self) -> None:
        notes: list[str] = []
        title: list[Line] = []
        started = False
        for line in self.source.lines(comments=True):
            if not line.words:
                comment = line.text.strip()
                words = comment[2:].split() if comment.startswith("#:") else []
                if words and words[0].lower() in _HIDDEN:
                    self.keys[words[0].lower()](Line(line.number, words, comment[2:]))
                elif words and is_description(words):
                    self.later.read(Line(line.number, words, comment[2:]), hidden=True)
                elif self.terms.take(line) or self.roads.take(line):
                    pass
                elif not (self.degrees.take(line) or self.descriptions.take(line) or started):
                    notes.append(comment[1:].removeprefix(" "))
                continue
            if line.words[0] not in ("c", "t") and _ASSIGNMENT.match(line.text):
                line = line._replace(
                    words=_ASSIGNMENT.sub(r"\1 ", line.text).partition("#")[0].split()
                )
            key = line.words[0].lower()
            if key not in self.keys and is_attribute_line(line):
                if started or self.version > 1 or is_well_formed(line):
                    self.later.read(line)
                else:
                    title.append(line)
            elif not started and _is_title(key, line.words):
                title.append(line)
            elif key in self.keys:
                started = started or key != "version"
                self.keys[key](line)
            else:
                cause = f"unknown key {quoted(line.words[0])}; a comment starts with #"
                self.source.fault(
                    line.number, f"{cause}, and a file from a newer release needs a newer Travis"
                )
        self.source.skip_title(title)
        self.fields.setdefault("notes", "\n".join(notes))

    def _has(self, line: Line, count: int, shape: str) -> bool:
        if len(line.words) != count + 1:
            self.source.fault(
                line.number, f"expected '{shape}', not {quoted(' '.join(line.words))}"
            )
        return len(line.words) == count + 1

    def _header(self, line: Line) -> None:
        source = self.source
        at = line.number
        key, *words = line.words
        what = _HEADER[key := key.lower()]
        if not self.seen.once(line, key, what):
            return
        if key == "s":
            if len(words) > MOST_VEHICLES:
                source.refuse(f"s lists more vehicles than the limit of {MOST_VEHICLES:,}", at)
            sizes = (word.rstrip(",;") for word in words)
            self.header[key] = [
                source.number(size, at, "a capacity", minimum=0, infinite=True) for size in sizes
            ]
        elif self._has(line, 1, f"{what[-1]} NUMBER"):
            before = source.faults
            value = INF
            if key in "nv":
                most, least = (MOST_CUSTOMERS, 0) if key == "n" else (MOST_VEHICLES, 1)
                value = source.count(words[0], at, what, most=most, minimum=least)  # type: ignore[assignment]
            else:
                value = source.number(words[0], at, what, minimum=0, infinite=True)  # type: ignore[assignment]
            if source.faults == before:
                self.header[key] = value
                if key == "r" and value == 0:
                    source.fault(at, f"{what} must be above 0; inf makes production instant")

    def _site(self, line: Line) -> None:
        source = self.source
        at = line.number
        words = line.words
        if len(self.rows) > self.header.get("n", MOST_CUSTOMERS) + 1000:
            source.refuse("there are far more c lines than n declares or the limit allows", at)
        before = source.faults
        number = source.whole(words[1], at, "the customer's number") if len(words) > 1 else None
        numbered = source.faults == before
        values = None
        if len(words) in (7, 8):
            values = site_values(source, words[2:], at)
        else:
            shape = "number, demand, opens, closes, x, y and perhaps a service time"
            source.fault(
                at, f"a c line has 6 or 7 numbers ({shape}), but this one has {len(words) - 1}"
            )
        if len(words) == 8:
            self.with_service.append(at)
        if number is not None and numbered:
            self.rows.append((at, number, checked_site(source, at, number, values)))

    def _site_number(self, word: str, line: int) -> int:
        number = self.source.whole(word, line, "a customer's number")
        if number > self.highest[-1][0]:
            self.highest.append((number, line))
        return number

    def _time(self, line: Line) -> None:
        if self._has(line, 3, "t FROM TO TIME"):
            at = line.number
            _, start, end, time = line.words
            arc = self._site_number(start, at), self._site_number(end, at)
            if arc in self.times:
                self.source.fault(at, f"the travel time from {arc[0]} to {arc[1]} is given twice")
            self.times[arc] = self.source.number(
                time, at, "the travel time", minimum=0, infinite=True
            )

    def _distance(self, line: Line) -> None:
        if self._has(line, 1, "distance RULE") and self.seen.once(
            line, "distance", "the distance rule"
        ):
            self.fields["distance_rule"] = rule = line.words[1].lower()
            if rule not in RULES:
                self.source.fault(
                    line.number,
                    f"the distance rule is one of {', '.join(RULES)}, not {quoted(rule)}",
                )

    def _weight(self, line: Line) -> None:
        if self._has(line, 2, "weight KIND NUMBER"):
            if (kind := line.words[1].lower()) not in _WEIGHTS:
                self.source.fault(
                    line.number, f"a weight is one of {', '.join(_WEIGHTS)}, not {quoted(kind)}"
                )
            elif self.seen.once(line, kind, what := f"the {kind} weight"):
                self.weights[kind] = self.source.number(line.words[2], line.number, what, minimum=0)

    def _priority(self, line: Line) -> None:
        if self._has(line, 2, "priority CUSTOMER NUMBER"):
            self._extra(
                line,
                "priority",
                self.source.number(line.words[2], line.number, "the priority", minimum=0),
            )

    def _name(self, line: Line) -> None:
        if len(line.words) > 2 or self._has(line, 2, "name CUSTOMER TEXT"):
            self._extra(line, "name", self._quotation(line, 2))

    def _extra(self, line: Line, name: str, value: object) -> None:
        number = self._site_number(line.words[1], line.number)
        if self.seen.once(line, (name, number), f"the {name} of customer {number}"):
            self.extras.append((number, name, value))

    def _text(self, line: Line) -> None:
        if self.seen.once(line, key := line.words[0].lower(), f"the key {key}"):
            self.fields[TEXTS[key]] = self._quotation(line, 1)

    def _quotation(self, line: Line, after: int) -> str:
        text = "".join(line.text.split(None, after)[after:]).strip()
        return (
            read_literal(self.source, text, line.number)
            if text.startswith('"')
            else " ".join(line.words[after:])
        )

    def _version(self, line: Line) -> None:
        if self._has(line, 1, "version NUMBER"):
            self.version = self.source.number(line.words[1], line.number, "version")
        if self.version > VERSION:
            self.source.refuse(
                f"the file is from a newer release of Travis (file version {line.words[1]}; this"
                f" release reads version {VERSION}); update Travis to open it",
                line.number,
            )


def _is_title(key: str, words: list[str]) -> bool:
    """Above the data, 'B 310' is a header line, and 'B shift on Monday' is not."""
    if key in (*_HEADER, "c", "t", "version"):
        return len(words) > 2 and (
            not is_numeric(words[1]) or (key == "version" and not is_numeric(words[2]))
        )
    return not (
        key in ("distance", "weight", "priority") and len(words) <= 3 and _is_value(words[-1])
    )


def _is_value(word: str) -> bool:
    return is_numeric(word) or word.lower() in RULES
