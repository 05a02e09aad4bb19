"""A linear programme over difference constraints, solved exactly.

Its dual is a minimum-cost flow. A time that should be late is a source, one that should be early is
a sink, and flow may use only constraints without slack. The method is that of successive shortest
paths (Ahuja, Magnanti and Orlin, "Network Flows", section 9.7), with the times as node potentials.
It only adds and compares, so decimals stay exact.
"""

from collections.abc import Iterable, Mapping
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from travis.core.numbers import Number

ORIGIN = 0
"""The event at time 0."""

_ENDLESS = 2**60
"""More flow than any objective has."""


class Gap(NamedTuple):
    """Event `later` is at least `least` after event `earlier`."""

    earlier: int
    later: int
    least: Number


class Differences:
    """Times that meet all gaps, and stay so while one objective after another is minimised."""

    def __init__(self, gaps: Iterable[Gap], times: Iterable[Number]) -> None:
        self._times = list(times)
        # Arc 2k is gap k, and arc 2k + 1 its reverse, which is open only while gap k carries flow.
        self._heads: list[int] = []
        self._least: list[Number] = []
        self._arcs: list[list[int]] = [[] for _ in self._times]
        for earlier, later, least in gaps:
            self._arcs[earlier].append(len(self._heads))
            self._arcs[later].append(len(self._heads) + 1)
            self._heads += (later, earlier)
            self._least += (least, -least)
        self._room = [_ENDLESS, 0] * (len(self._heads) // 2)

    def minimise(self, weights: Mapping[int, int]) -> None:
        """Minimise Σ weight × time, and keep it so from now on."""
        excess = [0] * len(self._times)
        for event, weight in weights.items():
            excess[event] = -weight
        sources = sorted(event for event, weight in weights.items() if weight < 0)
        for event in reversed(sources):
            self._times[event] += min(self._slacks(event))[0]
        for event in sources:
            self._pass_on(event, excess)
        for event in range(ORIGIN + 1, len(excess)):
            while excess[event]:
                self._shift(event, excess)
        # By complementary slackness, the optima are the times at which these gaps have no slack.
        self._room = [_ENDLESS if room else 0 for room in self._room]

    def earliest(self) -> list[Number]:
        """The least times that keep every objective so far at its minimum."""
        slack: dict[int, Number] = {}
        queue: list[tuple[Number, int]] = [(0, ORIGIN)]
        times = self._times
        while queue:
            distance, event = heappop(queue)
            if event in slack:
                continue
            slack[event] = distance
            for arc in self._arcs[event]:
                head = self._heads[arc]
                if self._room[arc] and head not in slack:
                    further = distance + times[head] - times[event] - self._least[arc]
                    heappush(queue, (further, head))
        return [time - slack[event] for event, time in enumerate(times)]

    def _slacks(self, event: int) -> list[tuple[Number, int]]:
        """The slack and the number of each open arc out of the event."""
        times = self._times
        return [
            (times[self._heads[arc]] - times[event] - self._least[arc], arc)
            for arc in self._arcs[event]
            if self._room[arc]
        ]

    def _pass_on(self, event: int, excess: list[int]) -> None:
        """Send a source's excess on to the last event that follows it without slack.

        Along a busy line this gathers the sources, so that one search serves many.
        """
        taut = ((self._heads[arc], arc) for slack, arc in self._slacks(event) if not slack)
        head, arc = max(taut, default=(event, 0))
        if head > event:
            self._send([arc], excess[event])
            excess[head] += excess[event]
            excess[event] = 0

    def _shift(self, first: int, excess: list[int]) -> None:
        """Delay a source, or advance a sink, with all that it drags along.

        This is Dijkstra's method on the slacks. Flow passes between `first` and the opposite events
        that it meets, until it is spent or a path is full. The origin never moves, so it takes or
        gives any amount, which keeps a search local.
        """
        times = self._times
        heads = self._heads
        room = self._room
        least = self._least
        sign, reverse = (1, 0) if excess[first] > 0 else (-1, 1)
        reached: dict[int, Number] = {}
        via: dict[int, int] = {}
        turn = count()  # among equal distances, the nearest in arcs goes first
        queue: list[tuple[Number, int, int, int]] = [(0, next(turn), first, -1)]
        while True:
            distance, _, event, arc = heappop(queue)
            if event in reached:
                continue
            reached[event] = distance
            via[event] = arc
            wanted = _ENDLESS if event == ORIGIN else -sign * excess[event]
            if wanted > 0:
                path = [arc ^ reverse for arc in self._path(via, event)]
                narrowest = min(map(room.__getitem__, path))
                amount = min(sign * excess[first], wanted, narrowest)
                self._send(path, amount)
                excess[first] -= sign * amount
                excess[event] += sign * amount
                if not excess[first] or amount == narrowest:
                    break
            for arc in self._arcs[event]:
                if room[arc ^ reverse] and (head := heads[arc]) not in reached:
                    slack = sign * (times[head] - times[event] - least[arc])
                    heappush(queue, (distance + slack, next(turn), head, arc))
        for event, since in reached.items():
            times[event] += sign * (distance - since)

    def _path(self, via: dict[int, int], event: int) -> list[int]:
        path = []
        while (arc := via[event]) >= 0:
            path.append(arc)
            event = self._heads[arc ^ 1]
        return path

    def _send(self, path: list[int], amount: int) -> None:
        for arc in path:
            self._room[arc] -= amount
            self._room[arc ^ 1] += amount
