"""The values of a sweep, as the user types them."""

import math
import re

from travis.core.errors import InputError
from travis.core.numbers import Number, exact, plain, typed
from travis.gui.adapters.base import Dial
from travis.gui.adapters.dials import rounded_up

MOST_VALUES = 100
HELP = "A range such as '40 to 200 by 20', or numbers between spaces."
_RANGE = re.compile(r"(\S+) to (\S+) by (\S+)")
_FEW = 6


def read_values(text: str) -> list[Number]:
    """In rising order, each once."""
    words = text.replace(";", " ").split()
    if found := _RANGE.fullmatch(" ".join(words)):
        first, last, step = map(_finite, found.groups())
        if step <= 0 or last < first:
            raise InputError("a range must rise, by a step above 0")
        count = min(int((last - first) / step), MOST_VALUES) + 1
        values = [exact(first + k * step) for k in range(count)]
    elif words and "to" not in words:
        values = sorted({_finite(word.rstrip(",")) for word in words})
    else:
        raise InputError(f"give {HELP[0].lower()}{HELP[1:-1]}")
    if len(values) > MOST_VALUES:
        raise InputError(f"a sweep has at most {MOST_VALUES} values")
    return values


def _finite(word: str) -> Number:
    if not math.isfinite(value := typed(word)):
        raise InputError("a chart has no place for inf; give a large number")
    return value


def suggested(dial: Dial) -> str:
    """Some round values, up to about twice the present one."""
    value = dial.value
    if dial.usual:
        return dial.usual
    if value is not None and math.isinf(value):
        return "50 to 500 by 50"
    if not value or (value == int(value) and value < _FEW):
        return f"{0 if value == 0 else 1} to {max(_FEW, 2 * int(value or 0))} by 1"
    step = exact(float(f"{rounded_up(value / 6):.1g}"))
    return f"{plain(step)} to {plain(step * math.ceil(2 * value / float(step)))} by {plain(step)}"
