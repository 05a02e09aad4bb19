"""Counts, lists and text in messages and files."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 route', '1,250 routes'. Give the `plural` if it takes more than an s."""
    return f"1 {noun}" if count == 1 else f"{count:,} {plural or noun + 's'}"


def and_more(count: int) -> str:
    """What follows a list that leaves out so many: ' and 3 more', or nothing."""
    return f" and {count:,} more" if count > 0 else ""


def first_few(names: Sequence[str], most: int) -> str:
    """'A, B and 3 more'."""
    return ", ".join(names[:most]) + and_more(len(names) - most)


def encodable(text: str) -> str:
    """With a ? for each lone surrogate: JSON can spell one, but no file can hold it."""
    return text.encode(errors="replace").decode()
