"""When the past leaves each line and each vehicle free."""

from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Trip


class LineEnd(NamedTuple):
    """The last order that a line has begun."""

    time: Number
    product: int | None  # None if it is not known, so that any product needs a changeover


class Frontier:
    """The earliest times of whatever has not begun."""

    def __init__(self, instance: Instance, past: Past) -> None:
        self._instance = instance
        self._now = past.now
        sites = instance.sites
        made = [(job, sites[job.customer].product) for job in (*past.jobs, *past.waste)]
        lost = [(order.job, order.product) for order in past.cancelled if order.job]
        in_turn = sorted([*made, *lost], key=lambda each: (each[0].end, each[0].start))
        self.lines = {job.line: LineEnd(job.end, product) for job, product in in_turn}
        self._back: dict[int, Number] = {}
        returns = ((trip.vehicle, return_of(instance, trip)) for trip in past.trips)
        for vehicle, time in (*returns, *past.away):
            self._back[vehicle] = max(time, self._back.get(vehicle, time))

    def line(self, number: int, product: int | None) -> Number:
        """When the line can start an order of this product; None stands for any other."""
        last = self.lines.get(number)
        if last is None:
            return self._now
        same = product is not None and product == last.product
        return max(self._now, last.time + (0 if same else self._instance.line(number).changeover))

    def vehicle(self, number: int) -> Number:
        """When the vehicle can start to load."""
        return max(self._now, self._back.get(number, self._now))


def return_of(instance: Instance, trip: Trip) -> Number:
    """When the trip is back. A missing road is the checker's to name."""
    last, time = trip.stops[-1]
    leg = instance.travel(last, 0)
    return time + instance.sites[last].service + (0 if leg == INF else leg)
