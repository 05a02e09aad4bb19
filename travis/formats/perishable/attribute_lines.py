"""The lines of a Travis file for the attributes that came after its first version.

    ageing batch                      of the instance
    order 7 release 570 prize 250     of a site, in pairs
    #: order 7 phone "089 1234"       what only describes hides in a comment

Only what differs from its default is written.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from travis.formats.attribute_values import read_value
from travis.formats.text.literals import literal, read_literal
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Line, Seen, Source
from travis.problems.attributes import Attribute, later_attributes
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site

_OF_THE_INSTANCE = {each.key: each for each in later_attributes(Instance)}
_OF_A_SITE = {each.key: each for each in later_attributes(Site)}
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|\S+')


def attribute_lines(instance: Instance) -> Iterator[str]:
    for attribute in _OF_THE_INSTANCE.values():
        if pair := _pair(attribute, instance):
            yield pair if attribute.rule else f"#: {pair}"
    used = [each for each in _OF_A_SITE.values() if each.used_by(instance.sites)]
    rules = [each for each in used if each.rule]
    descriptions = [each for each in used if not each.rule]
    for start, attributes in (("order", rules), ("#: order", descriptions)):
        for number, site in enumerate(instance.sites if attributes else ()):
            if pairs := " ".join(filter(None, (_pair(each, site) for each in attributes))):
                yield f"{start} {number} {pairs}"


def _pair(attribute: Attribute, holder: object) -> str:
    value = getattr(holder, attribute.name)
    if value == attribute.default:
        return ""
    is_free_text = attribute.kind is str and not attribute.choices
    return f"{attribute.key} {literal(value) if is_free_text else attribute.text(value)}"


class AttributeLines:
    """Reads them. `keys` has a method for each word that such a line may start with.

    `of_sites` collects each site's number, an attribute's name and its value.
    """

    def __init__(self, source: Source, site_number: Callable[[str, int], int]) -> None:
        self._source = source
        self._seen = Seen(source)
        self._site_number = site_number
        self.of_the_instance: dict[str, Any] = {}
        self.of_sites: list[tuple[int, str, Any]] = []
        self.keys: dict[str, Callable[[Line], None]] = dict.fromkeys(
            _OF_THE_INSTANCE, self._setting
        )
        if _OF_A_SITE:
            self.keys["order"] = self._order

    def _setting(self, line: Line) -> None:
        for attribute, value in self._pairs(line, _words(line), _OF_THE_INSTANCE):
            if self._seen.once(line, attribute.key, attribute.noun):
                self.of_the_instance[attribute.name] = value

    def _order(self, line: Line) -> None:
        words = _words(line)
        if len(words) < 4:
            self._source.fault(line.number, "expected 'order CUSTOMER KEY VALUE'")
            return
        number = self._site_number(words[1], line.number)
        for attribute, value in self._pairs(line, words[2:], _OF_A_SITE):
            if self._seen.once(
                line, (attribute.key, number), f"{attribute.noun} of customer {number}"
            ):
                self.of_sites.append((number, attribute.name, value))

    def _pairs(
        self, line: Line, words: list[str], known: dict[str, Attribute]
    ) -> Iterator[tuple[Attribute, Any]]:
        source = self._source
        if len(words) % 2:
            source.fault(line.number, f"{quoted(words[-1])} needs a value")
        for key, word in zip(words[::2], words[1::2], strict=False):
            attribute = known.get(key.lower())
            if attribute is None:
                source.fault(
                    line.number, f"unknown key {quoted(key)}; the keys are {', '.join(known)}"
                )
            elif word.startswith('"') and attribute.kind is str and not attribute.choices:
                yield attribute, read_literal(source, word, line.number)
            else:
                yield attribute, read_value(source, attribute, word, line.number)


def _words(line: Line) -> list[str]:
    """A text in quotation marks is one word, and may hold a #."""
    return [word for word in _WORD.findall(line.text) if not word.startswith("#")]
