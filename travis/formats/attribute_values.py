"""The value of a declared attribute in a file's word, in a table's cell or in a typed field."""

import re
from collections.abc import Collection
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import Number, exact
from travis.formats.tables.quantities import split_amount
from travis.formats.text.source import Source
from travis.formats.text.typed_times import typed_duration, typed_moment
from travis.problems.attributes import Attribute, Unit, used_within

_RESOURCES = ("Product", "Line", "Vehicle")
_PLAIN_WHOLE = re.compile(r"[0-9]{1,9}")


def typed_amount(text: str) -> Number:
    return exact(split_amount(text.strip())[0])


_TYPED = {Unit.MOMENT: typed_moment, Unit.DURATION: typed_duration, Unit.LOAD: typed_amount}


def typed_value(attribute: Attribute, text: str) -> Any:
    """A time may be given as '08:30' or '2 h', and a load as '12 kg'.

    The limits are left to the instance.
    """
    return attribute.parse(text, _TYPED.get(attribute.unit, exact))


def read_value(source: Source, attribute: Attribute, word: str, line: int) -> Any:
    """The word's value. If it has none that is allowed, that is recorded as a fault of the line."""
    if attribute.numeric and _PLAIN_WHOLE.fullmatch(word):  # most cells
        return allowed(source, attribute, source.number(word, line, attribute.noun), line)
    faults = source.faults
    try:
        value = attribute.parse(
            word,
            lambda text: source.number(text, line, attribute.noun, infinite=attribute.infinite),
        )
    except InputError as error:
        source.fault(line, str(error))
        return attribute.default
    return allowed(source, attribute, value, line) if source.faults == faults else attribute.default


def allowed(source: Source, attribute: Attribute, value: Any, line: int) -> Any:
    """The value, or else the default after recording the fault."""
    if fault := attribute.fault(value):
        source.fault(line, fault)
    return attribute.default if fault else value


def unheld(instance: Any, held: Collection[str]) -> list[str]:
    """What the instance uses beyond the attributes of these names, in words.

    The names are never those of a product's, a line's or a vehicle's attributes.
    """
    return [
        each.noun
        for each in used_within(instance)
        if each.name not in held or each.holder in _RESOURCES
    ]
