"""Upper bounds that need no search: (4.3) and (4.4) of the thesis, and what the line can make.

They bound the delivered demand. Costs are never negative, so they also bound the value under any
weights.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.core.numbers import decimals
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.rules import FIRST_RULES, overlooked, refusal
from travis.solvers.perishable.bounds.independent_set import independent_set_bound
from travis.solvers.perishable.model.problem_data import problem_data
from travis.solvers.perishable.model.reach import mutexes, reach_of

RULES = FIRST_RULES
"""The rules under which these bounds hold."""

_MOST_FOR_PAIRS = 400  # customers; with more, the matrix of mutexes takes too long
_FLOAT_DIGITS = 15
# A sum of floats may fall just short of the multiple that it stands for.
_RELATIVE_ERROR = 1e-14
_ABSOLUTE_ERROR = 1e-6


class Bounds(NamedTuple):
    """Four bounds on the delivered demand.

    `pair` and `independent` equal `servable` where they do not apply: with several vehicles, or
    too many customers.
    """

    servable: float  # UB, without the customers that nobody can serve
    pair: float  # UB′ (4.3)
    independent: float  # UB″ (4.4)
    line: float  # what can be made in time


def upper_bound(instance: Instance, model: str) -> float:
    """A value that no plan exceeds. It takes milliseconds at any size.

    The bound is withheld, as infinity, from an instance that uses a rule beyond `RULES`.
    """
    if overlooked(instance.rules, RULES):
        return math.inf
    return min(bounds_of(instance, model))


def bounds_of(instance: Instance, model: str) -> Bounds:
    """Each bound by itself. An instance that uses a rule beyond `RULES` is refused."""
    if missing := overlooked(instance.rules, RULES):
        raise refusal("the upper bounds", missing)
    demand, exclusive = _demands_and_mutexes(instance, model)
    total = math.fsum(demand)
    places = min(decimals(site.demand for site in instance.sites[1:]), _FLOAT_DIGITS)
    return Bounds(
        servable=_round_down(total, places),
        pair=_round_down(_pair_bound(total, demand, exclusive), places),
        independent=_round_down(_independent_bound(total, demand, exclusive), places),
        line=_round_down(min(total, _line_bound(instance, model, demand)), places),
    )


def _demands_and_mutexes(instance: Instance, model: str) -> tuple[np.ndarray, np.ndarray]:
    """The demands, 0 for whom nobody can serve, and the mutexes, if any are known."""
    no_mutexes = np.zeros((0, 0), bool)
    if instance.n > _MOST_FOR_PAIRS:
        return np.array([0.0, *(float(site.demand) for site in instance.sites[1:])]), no_mutexes
    data = problem_data(instance, model)
    reach = reach_of(instance, data)
    demand = np.where(reach.servable, data.sites["value"], 0.0)
    return demand, mutexes(data, reach) if len(data.vehicles) == 1 else no_mutexes


def _pair_bound(total: float, demand: np.ndarray, exclusive: np.ndarray) -> float:
    """Of two mutually exclusive customers, at least the smaller order is lost."""
    first, second = np.nonzero(exclusive)
    return total - np.minimum(demand[first], demand[second]).max(initial=0)


def _independent_bound(total: float, demand: np.ndarray, exclusive: np.ndarray) -> float:
    """The served customers are an independent set in the graph of mutexes."""
    involved = np.flatnonzero(exclusive.any(axis=1))
    heaviest = independent_set_bound(demand[involved], exclusive[involved][:, involved])
    return total - demand[involved].sum() + heaviest


def _line_bound(instance: Instance, model: str, demand: np.ndarray) -> float:
    """What the line can make before the last window closes.

    With one tour, all but the first order are also made within one lifespan.
    """
    production = np.array(instance.production_times, float)
    horizon = float(instance.closing_time)
    if instance.weights.tardiness is None:
        last_window = max((site.closes for site in instance.sites[1:]), default=0)
        horizon = min(horizon, float(last_window))
    in_time = _fractional_knapsack(demand, production, horizon)
    if not traits(model).single_tour:
        return in_time
    fresh = demand.max() + _fractional_knapsack(demand, production, float(instance.lifespan))
    return min(in_time, fresh)


def _fractional_knapsack(values: np.ndarray, sizes: np.ndarray, room: float) -> float:
    """Dantzig's bound: items by falling value per size, and a share of the first that overflows."""
    free = sizes == 0
    rest = np.flatnonzero(sizes)
    order = rest[np.argsort(-values[rest] / sizes[rest])]
    shares = np.clip((room - sizes[order].cumsum()) / sizes[order] + 1, 0, 1)
    return float(values[free].sum() + (shares * values[order]).sum())


def _round_down(bound: float, places: int) -> float:
    """A sum of demands has no more decimal places than they have."""
    unit = 10**places
    return math.floor(bound * unit * (1 + _RELATIVE_ERROR) + _ABSOLUTE_ERROR) / unit
