"""Numbers of an instance that a slider or a sweep can turn."""

import math
from collections.abc import Sequence
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import typed
from travis.gui.adapters.base import Adapter, Dial, Parameter
from travis.gui.adapters.notation import NO_LIMIT


def dial_of(parameter: Parameter, reach: float = 0, usual: str = "") -> Dial:
    """Its value is None unless the field holds one number."""
    try:
        value = float(typed(parameter.text))
    except InputError:
        value = None
    return Dial(parameter.label, parameter.help, value, parameter.change, reach, usual)


def sweepable(adapter: Adapter, instance: Any) -> Sequence[Dial]:
    """The problem's own dials, and then every other field of the instance that takes a number."""
    dials = {dial.label: dial for dial in adapter.dials(instance)}
    for parameter in adapter.parameters(instance):
        dial = dial_of(parameter)
        is_number = dial.value is not None or parameter.text in ("", NO_LIMIT)
        if is_number and not (parameter.choices or parameter.is_text):
            dials.setdefault(dial.label, dial)
    return list(dials.values())


def rounded_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, … or of their tenths."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value * (1 - 1e-9))
