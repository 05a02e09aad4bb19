"""The lines of a Travis file for the attributes that came after its first version.

    ageing batch                      of the instance
    product 1 lifespan 90             of a product, a line, a vehicle or an order, in pairs
    rate 2 1 0                        a line's rate for a product
    #: line 2 name "Oven"             what only describes hides in a comment

Only what differs from its default is written. `attribute_reader` reads them.
"""

from collections.abc import Iterable, Iterator, Sequence

from travis.core.numbers import plain
from travis.formats.text.literals import literal
from travis.problems.attributes import (
    Attribute,
    attributes_of,
    later_attributes,
)
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import LINES, Line, Product, Vehicle
from travis.problems.perishable.site import Site
from travis.problems.rules import uses_later_rules


def _by_key(attributes: Iterable[Attribute]) -> dict[str, Attribute]:
    return {each.key: each for each in attributes if each.kind is not object}


SETTINGS = _by_key(later_attributes(Instance))
RECORDS = {
    "product": _by_key(attributes_of(Product).values()),
    "line": _by_key(attributes_of(Line).values()),
    "vehicle": _by_key(attributes_of(Vehicle).values()),
    "order": _by_key(later_attributes(Site)),
}
"""The attributes that may follow each first word, by their keys."""


def attribute_lines(instance: Instance) -> Iterator[str]:
    for attribute in SETTINGS.values():
        if pair := _pair(attribute, instance):
            yield pair if attribute.rule else f"#: {pair}"
    # While no rule is in play, products only describe, and the file stays at version 1.
    margin = "" if uses_later_rules(instance.rules) else "#: "
    yield from _record_lines("product", instance.products, bare=margin)
    yield from _record_lines("line", instance.lines, bare="" if LINES in instance.rules else None)
    for number, line in enumerate(instance.lines, 1):
        yield from (f"rate {number} {k} {plain(rate)}" for k, rate in line.rates.items())
    yield from _record_lines("vehicle", instance.vehicles)
    yield from _record_lines("order", instance.sites, first=0, margin=margin)


def _record_lines(
    word: str, records: Sequence[object], first: int = 1, bare: str | None = None, margin: str = ""
) -> Iterator[str]:
    """The rules behind `margin`, and then the descriptions.

    A record without rules is listed behind `bare`, unless that is None.
    """
    used = [each for each in RECORDS[word].values() if each.used_by(records)]
    rules = [each for each in used if each.rule]
    descriptions = [each for each in used if not each.rule]
    for number, record in enumerate(records if rules or bare is not None else (), first):
        if pairs := _pairs(rules, record):
            yield f"{margin}{word} {number} {pairs}"
        elif bare is not None:
            yield f"{bare}{word} {number}"
    for number, record in enumerate(records if descriptions else (), first):
        if pairs := _pairs(descriptions, record):
            yield f"#: {word} {number} {pairs}"


def _pairs(attributes: Sequence[Attribute], holder: object) -> str:
    return " ".join(filter(None, (_pair(each, holder) for each in attributes)))


def _pair(attribute: Attribute, holder: object) -> str:
    value = getattr(holder, attribute.name)
    if value == attribute.default:
        return ""
    is_free_text = attribute.kind is str and not attribute.choices
    return f"{attribute.key} {literal(value) if is_free_text else attribute.text(value)}"
