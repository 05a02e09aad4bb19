"""The comments of a Travis file that hold a planner's terms.

    #: terms {"serve-most": true, "travel-margin": "10", "shelf-margin": "15"}
    #: held {"demand": "9", "opens": "660", "closes": "705", "x": "3", "y": "4", "name": "Deli"}
    #: held-time -1 0 12.5

The file's other lines have the terms worked in, so a program that skips these solves the same.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.core.words import encodable
from travis.formats.text.literals import literal
from travis.formats.text.source import Line, Source
from travis.problems.attributes import REQUIRED, attributes_of
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site, site_fault
from travis.problems.perishable.terms import NO_TERMS, Terms

_SWITCHES = {"serve-most": "serve_most", "splits": "splits"}
_MARGINS = {"travel-margin": "travel_margin", "shelf-margin": "shelf_margin"}
_OBJECT = re.compile(r"#:\s*(terms|held)\s+(\{.*)")
_TIME = re.compile(r"#:\s*held-time\s+(-?[0-9]{1,9})\s+(-?[0-9]{1,9})\s+(\S+)")


def terms_lines(instance: Instance) -> Iterator[str]:
    terms = instance.terms
    given = {key: "true" for key, name in _SWITCHES.items() if getattr(terms, name)}
    for key, name in _MARGINS.items():
        if margin := getattr(terms, name):
            given[key] = literal(plain(margin))
    if given:
        yield f"#: terms {_braced(given)}"
    yield from (f"#: held {_braced(_site_texts(site))}" for site in terms.held)
    yield from (f"#: held-time {i} {j} {plain(time)}" for i, j, time in terms.held_times)


def _braced(values: dict[str, str]) -> str:
    pairs = (f"{literal(key)}: {value}" for key, value in values.items())
    return f"{{{', '.join(pairs)}}}"


def _site_texts(site: Site) -> dict[str, str]:
    texts = {
        each.key: literal(each.text(getattr(site, name)))
        for name, each in attributes_of(Site).items()
        if each.kind is not object and getattr(site, name) != each.default
    }
    if site.details:
        texts["details"] = _braced({header: literal(text) for header, text in site.details})
    return texts


class TermsLines:
    """Collects what `terms_lines` wrote. A damaged line is a fault: it may hold an order."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._terms = NO_TERMS
        self._held: dict[int, Site] = {}  # by line
        self._times: dict[int, tuple[int, int, Number]] = {}

    def take(self, comment: Line) -> bool:
        """Read the comment if it is one of these lines, and say whether it is."""
        text = comment.text.strip()
        try:
            if match := _TIME.fullmatch(text):
                self._times[comment.number] = int(match[1]), int(match[2]), _time(match[3])
            elif (match := _OBJECT.fullmatch(text)) and match[1] == "held":
                self._held[comment.number] = _site(_parsed(match[2]))
            elif match:
                self._terms = _terms(_parsed(match[2]))
        except InputError as error:
            self._source.fault(comment.number, str(error))
        return match is not None

    def described(self, instance: Instance) -> Instance:
        for line, site in self._held.items():
            if site.product > len(instance.products):
                self._source.fault(line, f"the held order's product {site.product} is not listed")
        for line, (i, j, _) in self._times.items():
            if min(i, j) < -len(self._held) or max(i, j) > instance.n:
                self._source.fault(line, "this travel time names an order that the file lacks")
        self._source.check()
        terms = replace(
            self._terms, held=tuple(self._held.values()), held_times=tuple(self._times.values())
        )
        if instance.objective != "cost":  # changed by hand: the file's own prizes then stand
            terms = replace(terms, serve_most=False)
        return instance if terms == NO_TERMS else replace(instance, terms=terms)


def _parsed(text: str) -> dict[str, Any]:
    try:
        values: dict[str, Any] = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        raise InputError('expected pairs in braces, such as {"demand": "9"}') from None
    return values


def _terms(values: dict[str, Any]) -> Terms:
    given: dict[str, Any] = {name: values.get(key) is True for key, name in _SWITCHES.items()}
    given |= {name: exact(values.get(key, 0)) for key, name in _MARGINS.items()}
    return Terms(**given)


def _site(values: dict[str, Any]) -> Site:
    given: dict[str, Any] = {}
    for name, each in attributes_of(Site).items():
        if each.key in values and each.kind is not object:
            text = _text(values[each.key])
            given[name] = text if each.kind is str else each.parse(text)
        elif each.default is REQUIRED:
            raise InputError(f"the held order lacks {each.noun}")
    details = values.get("details", {})
    if not isinstance(details, dict):
        raise InputError("the held order's details must be pairs in braces")
    site = Site(**given, details=tuple((_text(key), _text(text)) for key, text in details.items()))
    if fault := site_fault(site):
        raise InputError(f"the held order: {fault}")
    return site


def _text(value: object) -> str:
    return encodable(str(value))


def _time(word: str) -> Number:
    time = exact(word)
    if not (0 <= time <= LARGEST or time == INF):
        raise InputError(f"a travel time cannot be {plain(time)}")
    return time
