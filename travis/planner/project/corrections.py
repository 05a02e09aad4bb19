"""The planner's corrections to one day's vehicles, lines and products, applied to the next day's.

It is a merge of three versions: the table as it was read, the day as the planner left it, and the
new table. A correction lasts for as long as the table says what it said before. Where the table
has changed too, the table is the later word.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

Values = Mapping[str, Any]
"""A record's attributes by name. Records that can be told apart have a "name"."""


class Versions(NamedTuple):
    read: Values
    corrected: Values
    new: Values


class Outcome(NamedTuple):
    """What became of one attribute in which the versions differ."""

    attribute: str
    versions: Versions
    kept: bool  # the planner's value stands, and else the new table's


class Merged(NamedTuple):
    records: list[Values]
    outcomes: list[tuple[int, Outcome]]  # with the index in `records`
    added: list[int]  # by the planner, and kept
    removed: list[Values]  # by the planner, and still left out
    arrived: list[int]  # that only the new table has
    gone: list[Values]  # that the new table has no more


def merged_values(versions: Versions) -> tuple[Values, list[Outcome]]:
    values = dict(versions.new)
    outcomes = []
    for attribute, new in versions.new.items():
        read = versions.read[attribute]
        corrected = versions.corrected[attribute]
        if corrected != new:
            outcomes.append(Outcome(attribute, versions, kept=new == read))
            values[attribute] = corrected if new == read else new
    return values, outcomes


def merged_records(
    read: Sequence[Values], corrected: Sequence[Values], new: Sequence[Values]
) -> Merged:
    """In the new table's order, followed by those that the planner added."""
    as_corrected = partners(read, corrected, renamed=True)
    as_read = partners(new, read)
    own = [k for k in range(len(corrected)) if k not in as_corrected.values()]
    adopted = partners(
        [{"name": None} if k in as_read else record for k, record in enumerate(new)],
        [corrected[k] for k in own],
    )
    result = Merged([], [], [], [], [], [])
    for k, record in enumerate(new):
        index = len(result.records)
        if k not in as_read:
            result.arrived.append(index)
            result.records.append(record)
        elif (old := as_read[k]) in as_corrected:
            values, outcomes = merged_values(
                Versions(read[old], corrected[as_corrected[old]], record)
            )
            result.outcomes.extend((index, outcome) for outcome in outcomes)
            result.records.append(values)
        elif record == read[old]:
            result.removed.append(record)
        else:
            result.arrived.append(index)
            result.records.append(record)
    for place, k in enumerate(own):
        if place not in adopted.values():
            result.added.append(len(result.records))
            result.records.append(corrected[k])
    result.gone.extend(
        corrected[k] for old, k in as_corrected.items() if old not in as_read.values()
    )
    return result


def partners(
    these: Sequence[Values], those: Sequence[Values], renamed: bool = False
) -> dict[int, int]:
    """Which of those each of these is: by name, or in turn among those without one.

    With `renamed`, two that have no partner are one if they differ in nothing but the name, or else
    stand in the same place.
    """
    tests: list[Callable[[int, int], bool]] = [
        lambda i, j: these[i] == those[j],
        lambda i, j: _name(these[i]) == _name(those[j]),
    ]
    if renamed:
        tests.append(lambda i, j: {**these[i], "name": ""} == {**those[j], "name": ""})
        tests.append(lambda i, j: i == j and len(these) <= len(those))
    found: dict[int, int] = {}
    for test in tests:
        found |= dict(_paired(test, len(these), len(those), found))
    return found


def _paired(
    test: Callable[[int, int], bool], count: int, others: int, found: Mapping[int, int]
) -> Iterator[tuple[int, int]]:
    taken = set(found.values())
    free = [j for j in range(others) if j not in taken]
    for i in range(count):
        if i not in found and (j := next((j for j in free if test(i, j)), None)) is not None:
            free.remove(j)
            yield i, j


def _name(record: Values) -> str | None:
    name: str | None = record["name"]
    return name and " ".join(name.casefold().split())
