"""Reading the lines that `attribute_lines` writes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from travis.core.numbers import Number
from travis.core.words import and_more
from travis.formats.attribute_values import read_value
from travis.formats.perishable.attribute_lines import RECORDS, SETTINGS
from travis.formats.text.literals import read_literal
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Line, Seen, Source
from travis.problems.attributes import Attribute
from travis.problems.perishable import resources
from travis.problems.perishable.contradictions import Fault
from travis.problems.perishable.site import Site

_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|[^\s=#]+')
_MOST = {
    "product": resources.MOST_PRODUCTS,
    "line": resources.MOST_LINES,
    "vehicle": resources.MOST_VEHICLES,
}
_TITLES = {"line": "production line", "order": "customer"}
"""In a message, 'line 2' is a line of the file."""


def is_attribute_line(line: Line) -> bool:
    """Whether it starts with one of these keys."""
    key = _key(line.words[0].partition("=")[0].rstrip(":"))
    return key in SETTINGS or key in RECORDS or key == "rate"


def is_well_formed(line: Line) -> bool:
    """Whether such a line is no title, as 'Line 3' or 'Order list for Monday' may be."""
    key, *rest = map(_key, _words(line))
    if key in RECORDS:
        return len(rest) > 2 and rest[0].isdigit() and rest[1] in RECORDS[key]
    if key == "rate":
        return len(rest) == 3 and rest[0].isdigit() and rest[1].isdigit()
    choices = SETTINGS[key].choices if key in SETTINGS else ()
    return len(rest) == 1 and (not choices or rest[0] in choices)


def is_description(words: Sequence[str]) -> bool:
    """Whether the words of a `#:` comment are one of these lines, rather than a user's remark."""
    key, *rest = map(_key, words[:3])
    if key in SETTINGS:
        return SETTINGS[key].rule is None
    if key not in RECORDS or not rest or not rest[0].isdigit():
        return False
    return rest[1] in RECORDS[key] if rest[1:] else key == "product"


class AttributeReader:
    """Collects the lines that it is given to `read`. `site_number` reads a customer's number."""

    def __init__(self, source: Source, site_number: Callable[[str, int], int]) -> None:
        self._source = source
        self._seen = Seen(source)
        self._site_number = site_number
        self._settings: dict[str, Any] = {}
        self._values: dict[str, dict[int, dict[str, Any]]] = {word: {} for word in RECORDS}
        self._places: dict[tuple[str, int], int] = {}  # where a record is first mentioned
        self._rates: dict[int, dict[int, Number]] = defaultdict(dict)
        self._rate_places: dict[int, int] = {}
        self._products_used: dict[int, int] = {}  # and where first

    def read(self, line: Line, hidden: bool = False) -> None:
        first, *words = _words(line)
        if (key := _key(first)) in RECORDS:
            self._record(line, key, words, hidden)
        elif key == "rate":
            self._rate(line, words)
        else:
            for attribute, value in self._pairs(line, [first, *words], SETTINGS):
                if self._seen.once(line, attribute.key, attribute.noun):
                    self._settings[attribute.name] = value

    def check(self, vehicles: int | None) -> None:
        """Record the faults that only the whole file shows."""
        source = self._source
        lines = self._values["line"]
        last = max(lines, default=1)
        if lines and (missing := [k for k in range(1, last) if k not in lines]):
            source.fault(
                self._places["line", last],
                f"production line {missing[0]}{and_more(len(missing) - 1)} is missing; list all"
                f" lines, even a plain one, as 'line {missing[0]}'",
            )
        for number, at in self._rate_places.items():
            if not 1 <= number <= last:
                source.fault(at, f"there is no production line {number}: the last is {last}")
        for number in self._values["vehicle"]:
            if vehicles is not None and number > vehicles:
                at = self._places["vehicle", number]
                source.fault(at, f"there is no vehicle {number}: V is {vehicles}")

    def apply(self, sites: list[Site]) -> None:
        for number, values in self._values["order"].items():
            sites[number] = sites[number]._replace(**values)
        if at := self._places.get(("order", 0)):
            self._source.notice(f"line {at} has no effect: 0 is the plant, which has no order")

    def fields(self, vehicles: int) -> dict[str, Any]:
        """For `Instance`."""
        products = self._values["product"]
        lines = self._values["line"]
        fleet = self._values["vehicle"]
        for number, at in self._products_used.items():
            if number and number not in products:
                self._source.notice(
                    f"line {at}: product {number} is not listed, so it has the lifespan B"
                )
        last_product = max((*products, *self._products_used), default=0)
        return {
            "products": tuple(
                resources.Product(**products.get(k, {})) for k in range(1, last_product + 1)
            ),
            "lines": tuple(
                resources.Line(**lines.get(k, {}), rates=self._rates[k])
                for k in range(1, max(lines, default=1) + 1)
            ),
            "vehicles": tuple(
                resources.Vehicle(**fleet.get(k, {})) for k in range(1, vehicles + 1) if fleet
            ),
            **self._settings,
        }

    def report(self, fault: Fault, site_lines: Mapping[int, int]) -> None:
        """Record a contradiction at the line that it is about."""
        word = "order" if fault.of == "site" else fault.of
        fallback = site_lines if fault.of == "site" else self._rate_places
        at = self._places.get((word, fault.number), fallback.get(fault.number))
        self._source.fault(at, f"production {fault}" if word == "line" else str(fault))

    def _record(self, line: Line, word: str, words: list[str], hidden: bool) -> None:
        at = line.number
        if len(words) < (3 if word == "order" else 1):
            shape = "CUSTOMER" if word == "order" else "NUMBER"
            self._source.fault(at, f"expected '{word} {shape} KEY VALUE'")
            return
        if (number := self._number(word, words[0], at)) is None:
            return
        title = f"{_TITLES.get(word, word)} {number}"
        # A repeated line is more likely a slip for the next one than a continuation.
        if word == "line" and not hidden and not self._seen.once(line, title, title):
            return
        self._places.setdefault((word, number), at)
        values = self._values[word].setdefault(number, {})
        for attribute, value in self._pairs(line, words[1:], RECORDS[word]):
            what = f"{attribute.key} of {title}"
            if self._seen.once(line, what, f"the key {what}"):
                values[attribute.name] = value
            if attribute.name == "product":
                self._products_used.setdefault(value, at)

    def _number(self, word: str, text: str, at: int) -> int | None:
        source = self._source
        faults = source.faults
        if word == "order":
            number = self._site_number(text, at)
        else:
            what = f"the {_TITLES.get(word, word)}'s number"
            number = source.count(text, at, what, most=_MOST[word], minimum=1)
        return number if source.faults == faults else None

    def _rate(self, line: Line, words: list[str]) -> None:
        source = self._source
        at = line.number
        if len(words) != 3:
            source.fault(at, "expected 'rate LINE PRODUCT NUMBER'; the instance's own rate is R")
            return
        number = self._number("line", words[0], at)
        product = source.count(words[1], at, "the product's number", most=_MOST["product"])
        rate = source.number(words[2], at, "the rate", minimum=0, infinite=True)
        what = f"the rate of production line {number} for product {product}"
        if number is not None and self._seen.once(line, what, what):
            self._rates[number][product] = rate
            self._rate_places.setdefault(number, at)
            self._products_used.setdefault(product, at)

    def _pairs(
        self, line: Line, words: list[str], known: dict[str, Attribute]
    ) -> Iterator[tuple[Attribute, Any]]:
        source = self._source
        at = line.number
        given = set()
        for key, word in zip(words[::2], words[1::2], strict=False):
            attribute = known.get(_key(key))
            if attribute is None:
                source.fault(at, f"unknown key {quoted(key)}; the keys are {', '.join(known)}")
                return  # the pairs may be out of step from here on
            if attribute.key in given:
                source.fault(at, f"the key {attribute.key} is given twice")
            given.add(attribute.key)
            if word.startswith('"') and attribute.kind is str and not attribute.choices:
                yield attribute, read_literal(source, word, at)
            else:
                yield attribute, read_value(source, attribute, word, at)
        if len(words) % 2:
            source.fault(at, f"{quoted(words[-1])} needs a value")


def _key(word: str) -> str:
    return word.lower().replace("_", "-")


def _words(line: Line) -> list[str]:
    """A text in quotation marks is one word, and may hold a #. Punctuation between pairs goes."""
    words = (word.rstrip(",;:") for word in _WORD.findall(line.text) if not word.startswith("#"))
    return [word for word in words if word]
