"""An outline as events and the least gaps between them, each with the rule that asks for it."""

from collections.abc import Iterator
from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.problems.perishable.timing.differences import ORIGIN, Differences, Gap
from travis.problems.perishable.timing.outline import NEW_LINE, Outline, Times
from travis.problems.perishable.timing.passes import Limits


class Constraint(NamedTuple):
    """`rule` is empty for what merely follows another event. `subject` is a rank or a tour."""

    gap: Gap
    rule: str = ""
    subject: int = 0


class Network:
    """The events are time 0, the orders' ends, the departures, the deliveries and the returns."""

    def __init__(self, outline: Outline, limits: Limits) -> None:
        self.outline = outline
        self.limits = limits
        orders = len(outline.orders)
        tours = len(outline.rounds)
        self.ends = range(1, 1 + orders)
        self.departures = range(self.ends.stop, self.ends.stop + tours)
        self.deliveries = range(self.departures.stop, self.departures.stop + orders)
        self.returns = range(self.deliveries.stop, self.deliveries.stop + tours)
        families = (*self._lines(), *self._model(), *self._tours(), *self._deliveries())
        self.constraints = [each for each in families if each.gap.least != -INF]

    def events(self, times: Times) -> list[Number]:
        """The time of each event."""
        ends, departures = times
        outline = self.outline
        return [
            0,
            *ends,
            *departures,
            *outline.deliveries(departures),
            *outline.returns(departures),
        ]

    def freshest(self, feasible: Times) -> Times:
        """A batch's orders end at fixed distances, so its age differs from theirs by a constant."""
        programme = Differences((each.gap for each in self.constraints), self.events(feasible))
        programme.minimise(dict.fromkeys(self.deliveries, 1) | dict.fromkeys(self.ends, -1))
        programme.minimise(dict.fromkeys(self.returns, 1) | dict.fromkeys(self.departures, -1))
        times = programme.earliest()
        return Times([times[end] for end in self.ends], [times[k] for k in self.departures])

    def _lines(self) -> Iterator[Constraint]:
        outline = self.outline
        for rank, end in enumerate(self.ends):
            yield Constraint(Gap(ORIGIN, end, outline.ready[rank]), "ready", rank)
            if rank and outline.steps[rank] != NEW_LINE:
                yield Constraint(Gap(end - 1, end, outline.steps[rank]))
            if self.limits.made_by is not None:
                yield Constraint(Gap(end, ORIGIN, -self.limits.made_by[rank]), "line-hours", rank)
        for rank in range(1, len(self.ends)) if outline.in_one_block else outline.joined:
            yield Constraint(Gap(self.ends[rank], self.ends[rank - 1], -outline.steps[rank]))

    def _model(self) -> Iterator[Constraint]:
        outline = self.outline
        if outline.in_one_block:
            yield Constraint(Gap(self.departures[0], self.ends[-1], 0))
        if outline.traits.starts_at_zero:
            clock: Number = 0
            for rank, end in enumerate(self.ends):
                clock = max(clock + outline.steps[rank], outline.ready[rank])
                yield Constraint(Gap(end, ORIGIN, -clock), "model", rank)
        for orders, tours in outline.sections[1:]:
            before = self.departures[tours.start - 1]
            yield Constraint(Gap(before, self.ends[orders.start], outline.durations[orders.start]))

    def _tours(self) -> Iterator[Constraint]:
        back: dict[int, int] = {}
        for index, tour in enumerate(self.outline.rounds):
            leaves = self.departures[index]
            returns = self.returns[index]
            for last in tour.lasts:
                yield Constraint(Gap(self.ends[last], leaves, tour.loading))
            if tour.vehicle in back:
                yield Constraint(Gap(back[tour.vehicle], leaves, tour.loading))
            else:
                yield Constraint(Gap(ORIGIN, leaves, tour.opens + tour.loading), "opens", index)
            yield Constraint(Gap(leaves, returns, tour.length))
            yield Constraint(Gap(ORIGIN, returns, tour.floor), "floor-of-tour", index)
            yield Constraint(Gap(returns, ORIGIN, -self.limits.back_by[index]), "back", index)
            back[tour.vehicle] = returns

    def _deliveries(self) -> Iterator[Constraint]:
        outline = self.outline
        for rank, delivery in enumerate(self.deliveries):
            leaves = self.departures[outline.tour[rank]]
            yield Constraint(Gap(leaves, delivery, outline.offsets[rank]))
            yield Constraint(Gap(ORIGIN, delivery, outline.floors[rank]), "floor", rank)
            yield Constraint(Gap(delivery, ORIGIN, -self.limits.due[rank]), "due", rank)
            age = self.limits.ages[rank]
            yield Constraint(Gap(delivery, self.ends[rank], -age), "lifespan", rank)
