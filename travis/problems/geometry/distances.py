"""Euclidean distances under a rounding rule, in exact arithmetic."""

from decimal import Decimal
from functools import lru_cache
from math import isqrt

from travis.core.numbers import Number

RULES = {
    "ceil": "rounded up",
    "round": "rounded to the nearest",
    "floor": "rounded down",
    "exact": "not rounded",
    "trunc1": "cut to 1 decimal",
    "trunc2": "cut to 2 decimals",
}
PLACES = {"ceil": 0, "round": 0, "floor": 0, "trunc1": 1, "trunc2": 2, "exact": 15}


@lru_cache(maxsize=2**15)  # an edit retimes the whole plan, and few of its legs change
def distance(dx: Number, dy: Number, rule: str) -> Number:
    """The length of the vector (dx, dy) under the rule."""
    if isinstance(dx, int) and isinstance(dy, int):
        square = dx * dx + dy * dy
        unit = 1
    else:
        (a, b) = dx.as_integer_ratio()
        (c, d) = dy.as_integer_ratio()
        square = (a * d) ** 2 + (c * b) ** 2
        unit = (b * d) ** 2
    if rule == "round":
        return (isqrt(4 * square // unit) + 1) // 2
    places = PLACES[rule]
    root = isqrt(square * 100**places // unit)
    if rule == "ceil":
        return root + (root * root * unit < square)
    whole, rest = divmod(root, 10**places)
    return Decimal(root).scaleb(-places) if rest else whole
