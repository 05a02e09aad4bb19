"""Joining many routes into one, in time that grows with their length and not with its square."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Route

Distance = Callable[[int, int], Number]


class Segment(NamedTuple):
    """Consecutive stops, summed up so that two segments merge in constant time."""

    first: int
    last: int
    demand: Number = 0
    length: Number = 0  # from the first stop to the last
    hauled: Number = 0  # each stop's demand times its distance from the first stop
    missing_roads: int = 0

    def merge(self, other: "Segment", distance: Distance) -> "Segment":
        link = distance(self.last, other.first)
        missing = link == INF
        reach = self.length + (0 if missing else link)
        return Segment(
            self.first,
            other.last,
            self.demand + other.demand,
            reach + other.length,
            self.hauled + other.hauled + reach * other.demand,
            self.missing_roads + other.missing_roads + missing,
        )


DEPOT = Segment(0, 0)


def concatenated(instance: Instance, routes: Sequence[Route]) -> Route:
    """One route: each in turn is added at the end, and in the direction, that is cheapest."""
    distance = cache(instance.distance)
    costs = instance.costs

    def summed(route: Route) -> Segment:
        stops = (Segment(i, i, instance.sites[i].demand) for i in route)
        return reduce(lambda head, tail: head.merge(tail, distance), stops)

    def price(segment: Segment) -> tuple[int, Number]:
        tour = DEPOT.merge(segment, distance).merge(DEPOT, distance)
        return tour.missing_roads, costs.distance * tour.length + costs.load * tour.hauled

    # The stops are never reversed in memory: `whole` sums them up forwards and backwards.
    stops = deque(routes[0])
    whole = (summed(routes[0]), summed(routes[0][::-1]))
    backwards = price(whole[1]) < price(whole[0])
    for route in routes[1:]:
        ways = (route, route[::-1])
        added = (summed(ways[0]), summed(ways[1]))
        merged = {}
        for turned, reverse, behind in product(
            (backwards, not backwards), (False, True), (True, False)
        ):
            head, tail = (
                (whole[turned], added[reverse]) if behind else (added[reverse], whole[turned])
            )
            merged[turned, reverse, behind] = head.merge(tail, distance)
        backwards, reverse, behind = min(merged, key=lambda choice: price(merged[choice]))
        if backwards:  # the same join, as seen along the stored stops
            reverse = not reverse
            behind = not behind
        whole = (merged[False, reverse, behind], merged[True, not reverse, not behind])
        if behind:
            stops.extend(ways[reverse])
        else:
            stops.extendleft(reversed(ways[reverse]))
    return tuple(reversed(stops) if backwards else stops)
