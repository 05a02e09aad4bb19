"""Exact decimal numbers: demands of 0.1 and 0.2 must fit a capacity of 0.3."""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real

from travis.core.errors import InputError
from travis.core.spellings import EITHER, GROUPED, INFINITE, SIMPLE, as_ascii

Number = int | Decimal
"""Whole numbers are `int`; everything else, infinity included, is `Decimal`."""

EXACT_TYPES = frozenset((int, Decimal))
INF = Decimal("Infinity")
TOLERANCE = Decimal("1e-6")
"""What a checker forgives, so that unrounded distances survive a trip through a file."""

LARGEST = 10**12
"""No finite number in an instance is larger, so that sums stay exact in a kernel."""

LARGEST_VALUE = LARGEST**5
"""No objective is larger: it sums products of a cost, a distance and a sum of demands."""

MOST_PLACES = 60
"""No number in a file has more decimal places."""

_EXPONENT_DIGITS = 3


def exact(value: object) -> Number:
    """Return the number that `value` reads as: the float 0.1 is one tenth.

    Text is read by `typed`.
    """
    if type(value) is int:
        return value
    if isinstance(value, str):
        return typed(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        value = Decimal(repr(float(value)))
        if (
            value.is_finite()
            and value.adjusted() < -MOST_PLACES // 2
            and decimals([value]) > MOST_PLACES
        ):
            value = round(value, MOST_PLACES)
    if not isinstance(value, Decimal) or value.is_nan():
        raise InputError(f"{value!r} is not a number")
    return int(value) if value.is_finite() and value == value.to_integral_value() else value


def typed(text: str, decimal_mark: str | None = None) -> Number:
    """A typed number, by the rules for a file's only number: 1,250 needs a `decimal_mark`, point or
    comma.
    """
    text = text.strip()
    digits = as_ascii(text)
    if digits.lower() in INFINITE:
        return INF
    if either := EITHER.fullmatch(digits):
        whole = digits.replace(either[1], "")
        fraction = digits.replace(either[1], ".")
        if either[1] == "," and decimal_mark is None:
            raise InputError(f"'{text}' is ambiguous; write {whole} or {plain(Decimal(fraction))}")
        is_decimal = (either[1] == ",") == (decimal_mark == "comma")
        digits = fraction if is_decimal else whole
    elif grouped := GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if (
        not SIMPLE.fullmatch(digits)
        or len(digits.lower().partition("e")[2].lstrip("+-")) > _EXPONENT_DIGITS
    ):
        raise InputError(f"'{text}' is not a number")
    value = Decimal(digits.replace(",", "."))
    if decimals([value]) > MOST_PLACES:
        raise InputError(f"'{text}' has more than {MOST_PLACES} decimal places")
    return exact(value)


def plain(value: Number) -> str:
    """Write a number in full, as files hold it: no exponent and no trailing zeros."""
    if isinstance(value, int):
        return str(value)
    if value.is_infinite():
        return "inf" if value > 0 else "-inf"
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def pretty(value: Number | float, places: int = 2) -> str:
    """Write a number for a reader: 1,143 or 12.5. A small number never shows as 0."""
    size = abs(float(value))
    if size == math.inf:
        return "∞" if value > 0 else "−∞"
    if 1e-9 < size < 10**-places:
        return f"{float(value):.2g}"
    text = f"{value:,.{places}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def signed(change: Number | float) -> str:
    """Write a change for a reader: +12 or −0.5. Rounding noise is a plain 0."""
    size = pretty(abs(float(change)))
    return size if size == "0" else f"{'−' if change < 0 else '+'}{size}"


def jsonable(value: Number | float) -> int | float:
    """The number as `json` can write it."""
    return int(value) if value == int(value) else float(value)


def decimals(values: Iterable[Number]) -> int:
    """The fewest decimal places that hold all the finite values."""
    return max(
        (len(plain(value).partition(".")[2]) for value in values if not isinstance(value, int)),
        default=0,
    )


def significant(value: float, digits: int = 4) -> Number:
    """The value with so many significant digits."""
    return exact(Decimal(f"{value:.{digits}g}"))
