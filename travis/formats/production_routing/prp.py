"""The `.prp` files of Archetti, Bertazzi, Paletta and Speranza (Type 1) and of Boudia, Louly and
Prins (Type 2).

Both sets rest on conventions that their files do not state. Reading applies them and says so; a
field that differs from them is written as an extension line, which wins. What only describes the
instance hides behind `#:`.
"""

import re
from collections.abc import Iterator
from typing import Any

from travis.core.numbers import Number, plain
from travis.formats.base import ImportOptions, Writing
from travis.formats.degrees import DegreeLines, degree_lines
from travis.formats.limits import MOST_CELLS, is_huge
from travis.formats.rounding import warn_of_rounding
from travis.formats.text.literals import TEXTS, description, literal, read_literal
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Line, Seen, Source
from travis.problems.geometry.distances import RULES
from travis.problems.production_routing.instance import (
    MOST_PERIODS,
    MOST_VEHICLES,
    Instance,
    Site,
    site_fault,
)

_REQUIRED = {
    "type": "the Type",
    "n": "the number of customers n",
    "l": "the number of periods l",
    "u": "the unit cost u",
    "f": "the setup cost f",
    "c": "the production capacity C",
    "q": "the vehicle capacity Q",
}
_KEYS = _REQUIRED | {
    "k": "the number of vehicles k",
    "mc": "the cost per distance mc",
    "fleet_size": "the fleet size",
    "first_production": "the first period with production",
    "customer_holding": "the rule for customers' holding costs",
    "distance_rule": "the distance rule",
}
_WORDS = {"type": ("1", "2"), "customer_holding": ("file", "none"), "distance_rule": tuple(RULES)}
_SITE_KEYS = {"h": "the holding cost h", "l": "the storage limit L", "l0": "the initial stock L0"}
_ASSIGNMENT = re.compile(r"^\s*([a-z_]+)\s*[:=]", re.IGNORECASE)


def read(source: Source, options: ImportOptions) -> Instance:
    reader = _Reader(source)
    reader.walk()
    instance = reader.instance(options)
    points = [(site.x, site.y) for site in instance.sites]
    warn_of_rounding(source, points, options.distance_rule or instance.distance_rule)
    return instance


def render(instance: Instance) -> Writing:
    return Writing("".join(f"{line}\n" for line in _lines(instance)))


def _conventional_fleet(kind: int, n: int, k: int | None) -> int | None:
    return k if kind == 2 else 1 if n == 14 else None


def _stated_fleet(fleet: int | None, n: int) -> int:
    """The k that says the same as the fleet: a vehicle for each customer is as good as no limit."""
    return fleet or max(n, 1)


def _lines(instance: Instance) -> Iterator[str]:
    sites = instance.sites
    fleet = instance.vehicles
    free_holding = not any(site.holding for site in sites[1:])
    kind = 2 if free_holding and fleet is not None and instance.first_production == 2 else 1
    names = (f"#: name {i} {literal(site.name)}" for i, site in enumerate(sites) if site.name)
    # A lone colon would make other programs see a site.
    for comment in (*description(instance, plain_notes=":" not in instance.notes.split()), *names):
        yield comment.replace(" : ", r" \u003a ")
    yield from degree_lines(instance.geometry)
    yield from (f"Type {kind}", f"n {instance.n}", f"l {instance.periods}")
    values = (
        instance.unit_cost,
        instance.setup_cost,
        instance.production_capacity,
        instance.capacity,
    )
    yield from (f"{key} {plain(value)}" for key, value in zip("ufCQ", values, strict=True))
    yield f"k {_stated_fleet(fleet, instance.n)}"
    if kind == 2 or instance.distance_cost != 1:
        yield f"mc {plain(instance.distance_cost)}"
    if fleet != _conventional_fleet(kind, instance.n, fleet):
        yield f"fleet_size {fleet or 'inf'}"
    if instance.first_production != kind:
        yield f"first_production {instance.first_production}"
    if instance.distance_rule != "round":
        yield f"distance_rule {instance.distance_rule}"
    for i, site in enumerate(sites):
        stock = f"h {plain(site.holding)} L {plain(site.storage)} L0 {plain(site.initial)}"
        yield f"{i} {plain(site.x)} {plain(site.y)} : {stock}"
    yield "d"
    yield from (f"{i} {' '.join(map(plain, sites[i].demands))}" for i in instance.customers)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.seen = Seen(source)
        self.header: dict[str, Any] = {}
        self.degrees = DegreeLines(source)
        self.texts: dict[str, Any] = {}
        self.names: list[tuple[int, int, str]] = []
        self.sites: list[tuple[int, int, Site]] = []
        self.demands: list[tuple[int, int, tuple[Number, ...]]] = []

    def walk(self) -> None:
        notes: list[str] = []
        title: list[Line] = []
        for line in self.source.lines(comments=True):
            if not line.words:
                if not self._hidden(line) and not self.seen:
                    notes.append(line.text.strip()[1:].removeprefix(" "))
                continue
            if not line.words[0][0].isdigit() and _ASSIGNMENT.match(line.text):
                line = line._replace(
                    words=_ASSIGNMENT.sub(r"\1 ", line.text).partition("#")[0].split()
                )
            key = line.words[0].lower()
            if not self.seen and not (key in _KEYS and len(line.words) == 2) and not _is_site(line):
                title.append(line)
            elif key in _KEYS:
                self._header(line, key)
            elif key == "d" and len(line.words) == 1:
                self.seen.once(line, "d", "the line d")
            elif _is_site(line):
                self._site(line)
            elif "d" in self.seen and key not in ("eof", "end"):
                self._demands(line)
            elif is_numeric(key):
                self.source.fault(
                    line.number,
                    "expected a site, 'i x y : h H L STORAGE L0 INITIAL', or the line d",
                )
            elif "d" not in self.seen:
                self.source.fault(
                    line.number, f"unknown key {quoted(line.words[0])}; a comment starts with #"
                )
        self.source.skip_title(title)
        self.texts.setdefault("notes", "\n".join(notes))

    def instance(self, options: ImportOptions) -> Instance:
        source = self.source
        header = self.header
        needed = _REQUIRED | (
            {key: _KEYS[key] for key in ("k", "mc")} if header.get("type") == "2" else {}
        )
        for key, what in needed.items():
            if key not in self.seen:
                source.fault(None, f"{what} is missing")
        n = header.get("n")
        periods = header.get("l")
        sites = source.in_order(self.sites, 0, n, "site")
        if "d" not in self.seen and n != 0:
            source.refuse("the line d and the demands are missing: the file is cut short")
        for line, number, row in self.demands:
            if periods is not None and len(row) != periods:
                source.fault(line, f"customer {number} has {len(row)} demands, but l is {periods}")
        demands = source.in_order(self.demands, 1, n, "demand row")
        for line, number, _ in self.names:
            if n is not None and number > n:
                source.fault(line, f"there is no site {number} to name: n is {n}")
        source.check()
        sites[1:] = [
            site._replace(demands=row) for site, row in zip(sites[1:], demands, strict=True)
        ]
        for _, number, name in self.names:
            sites[number] = sites[number]._replace(name=name)
        capacity = options.number("capacity")
        conventions = self._conventions(sites)
        return Instance(
            periods=header["l"],
            capacity=header["q"] if capacity is None else capacity,
            setup_cost=header["f"],
            unit_cost=header["u"],
            production_capacity=header["c"],
            georeference=self.degrees.georeference(dict(enumerate(sites))),
            **conventions,
            **self.texts,
        )

    def _conventions(self, sites: list[Site]) -> dict[str, Any]:
        """The fields that the Type decides unless an extension line does."""
        header = self.header
        kind = int(self.header["type"])
        fleet = _conventional_fleet(kind, header["n"], header.get("k"))
        cost = header.get("mc", 1)
        if kind == 2 and fleet == 0 and "fleet_size" not in header:
            self.source.refuse(f"{_KEYS['k']} must be at least 1", self.seen["k"])
        if header.get("customer_holding", "none" if kind == 2 else "file") == "none":
            sites[1:] = [site._replace(holding=0) for site in sites[1:]]
        factor = "" if cost == 1 else f"{plain(cost)} × "
        said = {"distance_rule": f"travel costs {factor}the rounded distance"}
        if kind == 2:
            said["customer_holding"] = "customers hold stock for free, whatever h says"
            said["first_production"] = "nothing can be produced in period 1"
        elif header.get("k") != _stated_fleet(fleet, header["n"]):
            size = "there is 1 vehicle" if fleet else "the fleet is unlimited"
            said["fleet_size"] = f"{size}, whatever k says"
        if applied := [text for key, text in said.items() if key not in header]:
            authors = "Archetti" if kind == 1 else "Boudia"
            self.source.notice(
                f"by the conventions of Type {kind} ({authors} et al.): {'; '.join(applied)}"
            )
        return {
            "sites": tuple(sites),
            "vehicles": header.get("fleet_size", fleet),
            "first_production": header.get("first_production", kind),
            "distance_cost": cost,
            "distance_rule": header.get("distance_rule", "round"),
        }

    def _header(self, line: Line, key: str) -> None:
        source = self.source
        before = self.source.faults
        if not self.seen.once(line, key, _KEYS[key]):
            return
        if len(line.words) != 2:
            source.fault(
                line.number,
                f"expected {_KEYS[key]} and one value, not {quoted(' '.join(line.words))}",
            )
            return
        value = self._value(key, line.words[1], line.number)
        if source.faults == before:
            self.header[key] = value
        if self.header.get("n", 0) * self.header.get("l", 0) > MOST_CELLS:
            source.refuse(f"n times l is above the limit of {MOST_CELLS:,}", line.number)

    def _value(self, key: str, word: str, at: int) -> Any:
        source = self.source
        what = _KEYS[key]
        if key in _WORDS:
            word = (
                plain(source.number(word, at, what))
                if key == "type" and is_numeric(word)
                else word.lower()
            )
            if word not in _WORDS[key]:
                source.fault(at, f"{what} is one of {', '.join(_WORDS[key])}, not {quoted(word)}")
            return word
        if key == "n":
            return source.count(word, at, what)
        if key in ("l", "first_production"):
            return source.count(word, at, what, most=MOST_PERIODS + (key != "l"), minimum=1)
        if key in ("k", "fleet_size") and (is_huge(word) or word.lower() == "inf"):
            return None
        if key == "k":
            return source.whole(word, at, what)
        if key == "fleet_size":
            return source.count(word, at, what, most=MOST_VEHICLES, minimum=1)
        return source.number(word, at, what, minimum=0, infinite=key in ("c", "q"))

    def _site(self, line: Line) -> None:
        source = self.source
        at = line.number
        before = self.source.faults
        self.seen.setdefault("sites", at)
        words = " ".join(line.words).replace(":", " ").split()
        number = source.whole(words[0], at, "the site's number") if words else 0
        site = Site(0, 0)
        numbered = bool(words) and source.faults == before
        given = dict(zip(map(str.lower, words[3::2]), words[4::2], strict=False))
        if len(words) != 9 or given.keys() != _SITE_KEYS.keys():
            source.fault(
                at,
                f"expected 'i x y : h H L STORAGE L0 INITIAL', not {quoted(' '.join(line.words))}",
            )
        else:
            x = source.number(words[1], at, "x")
            y = source.number(words[2], at, "y")
            h, storage, initial = (
                source.number(given[key], at, what, minimum=0, infinite=key == "l")
                for key, what in _SITE_KEYS.items()
            )
            if fault := site_fault(site := Site(x, y, h, storage, initial), 0):
                source.fault(at, fault)
        if numbered:
            self.sites.append((at, number, site))

    def _demands(self, line: Line) -> None:
        source = self.source
        at = line.number
        before = self.source.faults
        number = source.whole(line.words[0], at, "the customer's number")
        if source.faults == before:
            row = source.numbers(line.words[1:], at, ("a demand",)) or [0] * (len(line.words) - 1)
            if min(row, default=0) < 0:
                period = row.index(min(row)) + 1
                source.fault(
                    at,
                    f"customer {number}: the demand in period {period} is negative"
                    f" ({plain(min(row))})",
                )
            self.demands.append((at, number, tuple(row)))

    def _hidden(self, line: Line) -> bool:
        """Read a `#:` line of ours, and say whether it was one."""
        match = re.fullmatch(
            r'\s*#:\s*(?:(title|generated|notes)|name\s+([0-9]{1,9}))\s+(".*)', line.text
        )
        if not match:
            return self.degrees.take(line)
        text = read_literal(self.source, match[3], line.number)
        if match[1]:
            self.texts[TEXTS[match[1]]] = text
        else:
            self.names.append((line.number, int(match[2]), text))
        return True


def _is_site(line: Line) -> bool:
    return (
        len(line.words) > 3
        and is_numeric(line.words[0])
        and (":" in "".join(line.words[:5]) or "h" in line.words[3:5])
    )
