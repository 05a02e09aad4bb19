"""The tour through all customers in file order, against which Armstrong, Gao and Lei measure an
instance.
"""

from decimal import Context
from fractions import Fraction
from itertools import pairwise, starmap

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact
from travis.problems.perishable.instance import Instance

RPT_UNITS = 1000
"""RPT compares the time to make this many units with the complete tour."""


def tour_length(instance: Instance) -> Number:
    """t_S: the travel time from the plant to every customer in file order, and back."""
    return sum(starmap(instance.geometry.distance, pairwise((0, *instance.customers, 0))))


def rate_for(rpt: float, tour: Number) -> Number:
    """The production rate, to six digits, at which a tour of this length has this RPT."""
    if rpt == 0:
        return INF
    rate = RPT_UNITS / (Fraction(exact(rpt)) * Fraction(tour))
    if rate > LARGEST:
        raise InputError(
            f"RPT {rpt:g} needs a production rate above {LARGEST:,}; RPT 0 makes production instant"
        )
    return exact(Context(prec=6).divide(rate.numerator, rate.denominator))
