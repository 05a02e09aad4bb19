"""A plan: what is produced in each period, and what each route delivers."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from travis.core.numbers import Number


class Stop(NamedTuple):
    customer: int
    quantity: Number


Route = tuple[Stop, ...]


class Period(NamedTuple):
    production: Number = 0
    routes: tuple[Route, ...] = ()

    @property
    def stops(self) -> Iterator[Stop]:
        return (stop for route in self.routes for stop in route)

    @property
    def shipped(self) -> Number:
        return sum(stop.quantity for stop in self.stops)


@dataclass(frozen=True)
class Plan:
    """`periods[0]` is period 1."""

    periods: tuple[Period, ...]

    @classmethod
    def idle(cls, periods: int) -> "Plan":
        """Nothing is produced or delivered."""
        return cls((Period(),) * periods)

    @property
    def setups(self) -> tuple[int, ...]:
        """The periods with production."""
        return tuple(t for t, period in enumerate(self.periods, 1) if period.production > 0)

    def deliveries(self) -> dict[tuple[int, int], Number]:
        """The quantity for each (customer, period) with a visit."""
        found: dict[tuple[int, int], Number] = {}
        for t, period in enumerate(self.periods, 1):
            for customer, quantity in period.stops:
                found[customer, t] = found.get((customer, t), 0) + quantity
        return found

    def with_period(self, number: int, period: Period) -> "Plan":
        return Plan((*self.periods[: number - 1], period, *self.periods[number:]))
