"""The user's own columns, such as an address or a driver. They are text, and only describe."""

from collections.abc import Iterable
from typing import Any, Protocol

from travis.problems.attributes import attribute

Details = tuple[tuple[str, str], ...]
"""Pairs of a header and a text, in the order of the columns. An empty cell has no pair."""


class Detailed(Protocol):
    @property
    def details(self) -> Details: ...


def details_attribute(noun: str) -> Any:
    return attribute(noun, "Your own columns, kept as text.", rule=None, default=())


def detail_headers(records: Iterable[Detailed]) -> list[str]:
    """The headers that any of the records has, in the order of their columns."""
    merged: list[str] = []
    for headers in dict.fromkeys(tuple(dict(record.details)) for record in records):
        for index, header in enumerate(headers):
            if header not in merged:
                following = (merged.index(each) for each in headers[index + 1 :] if each in merged)
                merged.insert(next(following, len(merged)), header)
    return merged


def with_detail(details: Details, header: str, text: str) -> Details:
    """The details with this text under the header. An empty text removes it."""
    changed = dict(details) | {header: text}
    return tuple(pair for pair in changed.items() if pair[1])
