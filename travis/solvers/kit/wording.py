"""The words that the methods' steps share."""

import math
from collections.abc import Iterable

from travis.core.numbers import pretty
from travis.solvers.protocol import Variables

_MOST_NAMED = 8
_MOST_IN_A_SENTENCE = 12
_NAMED_OF_MANY = 6
_DECIMALS = 2


def listed(customers: Iterable[int], joint: str = ", ") -> str:
    """'4, 7, 9', or the first few and how many more; 'nobody' if there is none."""
    names = [str(customer) for customer in customers]
    if len(names) > _MOST_NAMED:
        return f"{joint.join(names[:_NAMED_OF_MANY])} and {len(names) - _NAMED_OF_MANY:,} more"
    return joint.join(names) or "nobody"


def named(numbers: Iterable[int], noun: str = "customer") -> str:
    """'customer 9', 'customers 4, 7 and 9' or 'no customer', which cannot be taken for counts."""
    names = [str(number) for number in numbers]
    if len(names) < 2:
        return f"{noun} {names[0]}" if names else f"no {noun}"
    if len(names) > _MOST_IN_A_SENTENCE:
        first = ", ".join(names[:_NAMED_OF_MANY])
        return f"{noun}s {first} and {len(names) - _NAMED_OF_MANY:,} others"
    return f"{noun}s {', '.join(names[:-1])} and {names[-1]}"


def between(before: int, after: int, home: str = "the plant") -> str:
    """A place in a route: 'between customers 3 and 5'. Site 0 is `home`."""
    if before and after:
        return f"between customers {before} and {after}"
    if before or after:
        ends = [f"customer {site}" if site else home for site in (before, after)]
        return f"between {ends[0]} and {ends[1]}"
    return "on a tour of its own"


def dearer(cost: float, paid: float) -> str:
    """Why a feasible place was passed over for one that cost `paid`."""
    return "no cheaper" if math.isclose(cost, paid) else "dearer"


def variables(**values: str | float | None) -> Variables:
    """`Step.variables`. An underscore in a name stands for a space."""
    return tuple((name.replace("_", " "), _shown(value)) for name, value in values.items())


def _shown(value: str | float | None) -> str | int | float:
    if value is None or isinstance(value, str):
        return "none" if value is None else value
    number = float(value)
    if not math.isfinite(number):
        return pretty(number)
    number = round(number, _DECIMALS) if abs(number) >= 1 else float(f"{round(number, 9):.3g}")
    return int(number) if number.is_integer() else number


def changes(before: Iterable[int], after: Iterable[int]) -> dict[str, tuple[int, ...]]:
    """The `inserted` and `removed` of a step, from who was served before it and after it."""
    old = set(map(int, before))
    new = set(map(int, after))
    return {"inserted": tuple(sorted(new - old)), "removed": tuple(sorted(old - new))}
