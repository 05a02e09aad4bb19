"""Travel costs as prices per kilometre, which stay the same when the speed does not."""

from travis.core.numbers import Number, exact
from travis.planner.project.corrections import Values
from travis.problems.perishable.instance import Instance
from travis.problems.speech import HOUR

PRICED = ("travel_cost", "travel")
"""A vehicle's, and the instance's weight."""
_STATED_PLACES = 4
_HELD_PLACES = 6


def has_speed(instance: Instance) -> bool:
    return bool(instance.units.clock and instance.geometry.mean_speed)


class Prices:
    """Unless they are to go `by_distance`, they stay prices per unit of time."""

    def __init__(self, instance: Instance, by_distance: bool) -> None:
        speed = instance.geometry.mean_speed if by_distance else None
        self.by_distance = bool(speed)
        self._per_minute = speed / HOUR if speed else 1.0
        own = (instance.weights.travel, *(each.travel_cost for each in instance.vehicles))
        self._own = {self._stated(price): price for price in own if price}

    def stated(self, values: Values) -> Values:
        return {**values, **{key: self._stated(values[key]) for key in PRICED if values.get(key)}}

    def held(self, values: Values) -> Values:
        """The inverse of `stated`. The instance's own prices come back to the last digit."""
        return {**values, **{key: self._held(values[key]) for key in PRICED if values.get(key)}}

    def _stated(self, price: Number) -> Number:
        if not self.by_distance:
            return price
        return exact(round(float(price) / self._per_minute, _STATED_PLACES))

    def _held(self, price: Number) -> Number:
        if not self.by_distance or price in self._own:
            return self._own.get(price, price)
        return exact(round(float(price) * self._per_minute, _HELD_PLACES))
