"""The words that the methods' steps share."""

from collections.abc import Iterable

_MOST_NAMED = 8
_NAMED_OF_MANY = 6


def listed(customers: Iterable[int], joint: str = ", ") -> str:
    """'4, 7, 9', or the first few and how many more; 'nobody' if there is none."""
    names = [str(customer) for customer in customers]
    if len(names) > _MOST_NAMED:
        return f"{joint.join(names[:_NAMED_OF_MANY])} and {len(names) - _NAMED_OF_MANY:,} more"
    return joint.join(names) or "nobody"


def changes(before: Iterable[int], after: Iterable[int]) -> dict[str, tuple[int, ...]]:
    """The `inserted` and `removed` of a step, from who was served before it and after it."""
    old = set(map(int, before))
    new = set(map(int, after))
    return {"inserted": tuple(sorted(new - old)), "removed": tuple(sorted(old - new))}
