"""Distances or travel times that are given, and win over the map's: some of them, or all."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Self

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.problems.read_only import ReadOnlyDict
from travis.problems.rules import Rule

GIVEN_TIMES = Rule("travel-times", "given travel times or distances")


class TravelTimes(ReadOnlyDict[tuple[int, int], Number]):
    """Given travel times, read-only. An entry holds both ways unless the reverse is given too."""

    def between(self, i: int, j: int) -> Number | None:
        time = self.get((i, j))
        return self.get((j, i)) if time is None else time

    def renumbered(self, copies: Mapping[int, Sequence[int]]) -> "TravelTimes":
        """The times under the new numbers of each site: none, one, or several."""
        return TravelTimes(
            {
                (a, b): time
                for (i, j), time in self.items()
                for a in copies.get(i, ())
                for b in copies.get(j, ())
            }
        )

    @cached_property
    def last_site(self) -> int:
        """The highest site named.

        Validates the entries, once however often the instance is edited.
        """
        for (i, j), time in self.items():
            if min(i, j) < 0 or not (0 <= time <= LARGEST or time == INF):
                raise InputError(f"the travel time from {i} to {j} cannot be {plain(time)}")
        return max(map(max, self), default=0)


class Matrix(tuple[tuple[Number, ...], ...]):
    """All distances, a row per origin; `inf` is no road. Edits need not validate it again."""

    def __new__(cls, rows: Iterable[Iterable[object]] = ()) -> Self:
        table = [list(map(exact, row)) for row in rows]
        for i, row in enumerate(table):
            if len(row) != len(table):
                raise InputError(
                    f"the distance matrix has {len(table)} rows, but {len(row)} entries for"
                    f" site {i}"
                )
            row[i] = 0
            if min(row) < 0 or max(row) > LARGEST:
                for j, length in enumerate(row):
                    if not (0 <= length <= LARGEST or length == INF):
                        raise InputError(f"the distance from {i} to {j} cannot be {plain(length)}")
        return super().__new__(cls, map(tuple, table))  # type: ignore[arg-type]

    def between(self, i: int, j: int) -> Number:
        return self[i][j]
