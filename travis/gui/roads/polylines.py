"""Many lines with bends, in one array. A point is the complex number x + iy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from travis.core.arrays import ranges

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Polylines:
    """Line k has the points from `starts[k]` up to `starts[k + 1]`, and at least two."""

    points: Points
    starts: Indices

    @classmethod
    def joining(cls, lines: Sequence[Points]) -> Self:
        starts = np.cumsum([0, *map(len, lines)])
        return cls(np.concatenate([np.empty(0, complex), *lines]), starts)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def owners(self) -> Indices:
        """The line of each point."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def tails(self) -> Indices:
        """The points at which a straight piece begins. It ends at the next point."""
        goes_on = np.ones(len(self.points), dtype=bool)
        goes_on[self.starts[1:] - 1] = False
        return np.flatnonzero(goes_on)

    @cached_property
    def boxes(self) -> Reals:
        """The rows x0, y0, x1 and y1, with a column per line."""
        if not len(self):
            return np.empty((4, 0))
        return np.array(
            [
                extreme.reduceat(values, self.starts[:-1])
                for extreme in (np.minimum, np.maximum)
                for values in (self.points.real, self.points.imag)
            ]
        )

    @cached_property
    def travelled(self) -> Reals:
        """The way to each point, along all the lines before it and its own."""
        steps = np.zeros(len(self.points))
        steps[1:] = abs(np.diff(self.points))
        steps[self.starts[:-1]] = 0
        return steps.cumsum()

    @cached_property
    def lengths(self) -> Reals:
        return self.travelled[self.starts[1:] - 1] - self.travelled[self.starts[:-1]]

    def along(self, which: Indices, distance: ArrayLike) -> Points:
        """The point at a distance from the start of each of these lines, at most at its end."""
        first = self.starts[which]
        wanted = self.travelled[first] + np.clip(distance, 0, self.lengths[which])
        tail = np.searchsorted(self.travelled, wanted, side="right") - 1
        tail = np.clip(tail, first, self.starts[which + 1] - 2)
        step = self.points[tail + 1] - self.points[tail]
        beyond = wanted - self.travelled[tail]
        found: Points = self.points[tail] + beyond * unit(step)
        return found

    def heading(self, which: Indices, distance: ArrayLike, reach: ArrayLike) -> Points:
        """The direction there, from `reach` behind to as far ahead, so that it does not jitter."""
        ahead = self.along(which, np.add(distance, reach))
        return unit(ahead - self.along(which, np.subtract(distance, reach)))

    def taken(self, which: Indices) -> tuple["Polylines", Indices]:
        """Some of the lines, and where each of their points is in these."""
        counts = self.starts[which + 1] - self.starts[which]
        index = ranges(self.starts[which], counts)
        return Polylines(self.points[index], np.concatenate(([0], counts.cumsum()))), index

    def thinned(self, cell: float) -> tuple["Polylines", Indices]:
        """The same with fewer points: one for each square of this side that a line enters."""
        cells = np.floor(self.points.view(float) / cell).view(complex)
        kept = np.ones(len(cells), dtype=bool)
        kept[1:] = cells[1:] != cells[:-1]
        kept[self.starts[:-1]] = True
        kept[self.starts[1:] - 1] = True
        index = np.flatnonzero(kept)
        return Polylines(self.points[index], np.searchsorted(index, self.starts)), index

    def beside(self, asides: Reals, reach: float) -> "Polylines":
        """Each point moved a quarter turn from the line's course within `reach` of it.

        It moves by the mean of the `asides` there, and less where the line winds, which would else
        tie it into loops.
        """
        way = self.travelled + self.owners  # so that no two lines meet in it
        first = way[self.starts[:-1]][self.owners]
        last = way[self.starts[1:] - 1][self.owners]
        ends = np.array([np.maximum(way - reach, first), np.minimum(way + reach, last)])

        def mean_slope(values: NDArray[Any]) -> NDArray[Any]:
            behind, ahead = np.interp(ends, way, values)
            slope: NDArray[Any] = (ahead - behind) / (2 * reach)
            return slope

        course = mean_slope(self.points)
        aside = mean_slope(np.concatenate(([0], np.cumsum(asides[:-1] * np.diff(way)))))
        return Polylines(self.points + 1j * aside * course * abs(course), self.starts)

    def normals(self) -> Points:
        """At each point, the direction at a quarter turn from the line's, from x towards y."""
        steps = unit(self.points[self.tails + 1] - self.points[self.tails])
        directions = np.zeros(len(self.points), dtype=complex)
        directions[self.tails] = steps
        directions[self.tails + 1] += steps
        return 1j * unit(directions)


def unit(vectors: Points) -> Points:
    """Of length 1, or 0 where there is no direction."""
    found: Points = vectors / np.maximum(abs(vectors), 1e-300)
    return found
