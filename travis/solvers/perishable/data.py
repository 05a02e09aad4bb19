"""A perishable instance as kernels read it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from travis.core.numbers import INF, Number, decimals
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.solvers.kit.distances import euclidean_matrix
from travis.solvers.perishable.model.precision import EXACT_BELOW, time_origin, whole_loads


class Data(NamedTuple):
    """Arrays are float64 and indexed by site, with the plant at 0.

    Times are multiplied by `time_scale`, and loads by a power of ten of their own, so that they are
    whole numbers and sums and comparisons are exact (`whole_times`; unrounded distances are the
    exception). What is absent is infinite: `lifespan`, a capacity, the plant's `closes[0]`, and the
    travel time where there is no road. Values and weights are in the user's units: a plan is worth
    Σ value − travel_weight × Σ travel − Σ fleet_cost − Σ late_weight × lateness. Time stamps with
    more digits than a float holds are counted from a later origin.
    """

    value: np.ndarray
    load: np.ndarray
    production: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    service: np.ndarray
    late_weight: np.ndarray
    travel: np.ndarray  # (n + 1, n + 1), without service times
    capacity: np.ndarray  # per vehicle that the model may use
    fleet_cost: np.ndarray  # likewise
    lifespan: float
    travel_weight: float
    soft_windows: bool
    whole_times: bool
    time_scale: float


def data_of(instance: Instance, model: str, tabulate: bool = True) -> Data:
    """Without `tabulate`, `travel` is left empty, for a solver that computes distances as it goes."""
    sites = instance.sites
    weights = instance.weights
    rule = instance.distance_rule
    times = [time for site in sites for time in (site.opens, site.closes, site.service)]
    times += [instance.lifespan, *instance.travel_times.values()]
    horizon = max(time for time in times if time != INF) + sum(instance.production_times)
    wanted = max(decimals(times), 0 if rule == "exact" else PLACES[rule])
    whole = horizon * 10**wanted < EXACT_BELOW
    scale = 10**wanted if whole else 1
    origin = time_origin(instance, model, PLACES[rule] if rule == "exact" else wanted)

    fleet = instance.capacities if traits(model).whole_fleet else instance.capacities[:1]
    limits = (INF,) if traits(model).single_tour else fleet
    demands = [0, *(site.demand for site in sites[1:])]
    load, capacity = whole_loads(demands, limits)

    travel = (
        euclidean_matrix([(site.x, site.y) for site in sites], rule, scale)
        if tabulate
        else np.empty((0, 0))
    )
    for (i, j), time in instance.travel_times.items() if tabulate else ():
        if i != j:
            travel[i, j] = time * scale
            if (j, i) not in instance.travel_times:
                travel[j, i] = time * scale
    return Data(
        value=_array(demands),
        load=load,
        production=_array(instance.production_times, scale),
        opens=_array((max(0, site.opens - origin) for site in sites), scale),
        closes=_array(
            (
                time - origin
                for time in (instance.closing_time, *(site.closes for site in sites[1:]))
            ),
            scale,
        ),
        service=_array([0, *(site.service for site in sites[1:])], scale),
        late_weight=_array(site.priority * (weights.tardiness or 0) for site in sites) / scale,
        travel=travel,
        capacity=capacity,
        fleet_cost=_array(weights.fleet * capacity if weights.fleet else 0 for capacity in fleet),
        lifespan=float(instance.lifespan * scale),
        travel_weight=float(weights.travel) / scale,
        soft_windows=weights.tardiness is not None,
        whole_times=whole and rule != "exact",
        time_scale=float(scale),
    )


def _array(values: Iterable[Number], scale: int = 1) -> np.ndarray:
    return np.array([float(value * scale) for value in values])
