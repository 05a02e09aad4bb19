"""Whether an instance's distance rule is too coarse for its map."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise, repeat
from operator import itemgetter

from travis.core.numbers import Number
from travis.formats.text.source import Source
from travis.problems.geometry.distances import RULES
from travis.problems.geometry.metrics import measure

_SAMPLE = 100
_MOST_COMPARISONS = 200_000
_FEWEST_SITES = 5
_NEIGHBOURS = 3  # a short plan goes from a site to one of about this many
_FEW = 100  # places on either side, by x, that limit the search for neighbours
_ANY_LEGS = 0.05
_SHORT_LEGS = (
    0.12  # higher, since whole numbers are a few per cent off on any map of a hundred sites
)

Point = Sequence[Number]
Leg = tuple[int, int]
_Place = tuple[float, ...]
_x = itemgetter(0)


def warn_of_rounding(
    source: Source,
    points: Sequence[Point],
    rule: str,
    *,
    metric: str = "euclidean",
    given: Container[Leg] = (),
) -> None:
    """Compare rounded and true lengths on samples of legs.

    Legs whose time is `given` are not rounded.
    """
    if rule == "exact" or source.options.matrix or source.options.by_road:
        return

    def distortion(legs: Iterator[Leg]) -> float:
        total = 0.0
        error = 0.0
        for i, j in legs:
            if (i, j) not in given and (j, i) not in given:
                ends = _in_space(points[i]), _in_space(points[j])
                length = float(measure(*ends, metric, "exact"))
                total += length
                error += abs(float(measure(*ends, metric, rule)) - length)
        return error / total if total else 0

    samples = ((_any_legs(len(points)), _ANY_LEGS), (_short_legs(points), _SHORT_LEGS))
    if shares := [share for legs, limit in samples if (share := distortion(legs)) > limit]:
        finer = "exact" if rule == "trunc2" else "exact or trunc2"
        source.notice(
            f"the sites are close together, and distances are {RULES[rule]} (the rule {rule}): "
            f"the rounding distorts them by {max(shares):.0%}; use --distance-rule {finer}"
        )


def _in_space(point: Point) -> tuple[Number, Number, Number]:
    return point[0], point[1], point[2] if len(point) > 2 else 0


def _any_legs(count: int) -> Iterator[Leg]:
    """Between neighbours in the file, and from the plant."""
    sites = range(min(count, _SAMPLE))
    yield from pairwise(sites)
    yield from ((0, i) for i in sites[2:])


def _short_legs(points: Sequence[Point]) -> Iterator[Leg]:
    """From sites spread over the file to their nearest neighbours, which is what plans drive."""
    sites = {tuple(map(float, point)): i for i, point in enumerate(points)}
    places = list(sites)
    by_x = sorted(places, key=_x)
    count = max(_FEWEST_SITES, min(_SAMPLE, _MOST_COMPARISONS // max(len(places), 1)))
    for place in places[:: max(1, len(places) // count)]:
        strip = _strip_around(place, by_x)
        lengths = zip(
            map(math.dist, strip, repeat(place)), map(sites.__getitem__, strip), strict=True
        )
        yield from ((sites[place], j) for _, j in heapq.nsmallest(_NEIGHBOURS + 1, lengths)[1:])


def _strip_around(place: _Place, by_x: list[_Place]) -> list[_Place]:
    """A part of the places that holds the nearest ones: a few of them limit how far those are."""
    at = bisect_left(by_x, _x(place), key=_x)
    few = by_x[max(0, at - _FEW) : at + _FEW]
    reach = sorted(map(math.dist, few, repeat(place)))[: _NEIGHBOURS + 1][-1]
    start = bisect_left(by_x, _x(place) - reach, key=_x)
    return by_x[start : bisect_right(by_x, _x(place) + reach, key=_x)]
