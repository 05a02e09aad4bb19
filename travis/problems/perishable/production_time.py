"""How long an order takes to make, in exact arithmetic: 21 / 0.7 is 30, not 31."""

from decimal import Decimal

from travis.core.numbers import INF, Number, exact

PLACES = 12
"""An unrounded time such as 1/3 is cut here, so that sums of times stay exact."""


def production_time(demand: Number, rate: Number, rounded_up: bool) -> Number:
    """Demand / rate. At a rate of 0 the order cannot be made, and the time is infinite."""
    if rate == INF:
        return 0
    if rate == 0:
        return INF
    made, per = rate.as_integer_ratio()
    above, below = demand.as_integer_ratio()
    if rounded_up:
        return -(-above * per // (below * made))
    digits = above * per * 10**PLACES // (below * made)
    return exact(Decimal(digits).scaleb(-PLACES).normalize())
