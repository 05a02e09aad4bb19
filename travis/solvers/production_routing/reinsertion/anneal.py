"""The search loop: change the visits or a setup, settle the quantities, and accept by simulated
annealing.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kit.annealing import Stretch, progress
from travis.solvers.kit.rng import below, uniform
from travis.solvers.production_routing.data import Data
from travis.solvers.production_routing.reinsertion.flow import Paths, settle
from travis.solvers.production_routing.reinsertion.moves import (
    Ground,
    Terms,
    cut_strings,
    reinsert,
    take_out,
)
from travis.solvers.production_routing.reinsertion.prices import (
    align_customer,
    align_plant,
    tidy_prices,
)
from travis.solvers.production_routing.reinsertion.schedule import Sheet
from travis.solvers.production_routing.reinsertion.state import (
    BEST,
    NOW,
    OPEN,
    SAVED,
    SINCE_BEST,
    SINCE_SAVED,
    State,
    appraise,
    copy,
    index,
)

NEW_BEST, ACCEPTED, REJECTED, PRUNED = range(4)
_REVIEW_EVERY = 100


class Tuning(NamedTuple):
    """`removed` and `string` are the most visits taken out, in all and from one route; the rest are
    shares.
    """

    removed: float = 10.0
    string: float = 7.0
    setup: float = 0.005
    cluster: float = 0.3
    one_period: float = 0.5
    opening: float = 0.1
    shadow: float = 0.5
    overload: float = 0.04
    feasible: float = 0.3
    narrow: float = 0.2
    tilt: float = 0.05


class Heat(NamedTuple):
    """The temperature falls from `hot` to `cold`, in mean costs of a visit, as progress goes from
    `begin` to `end`.
    """

    hot: float
    cold: float
    begin: float
    end: float


class Kit(NamedTuple):
    """The scratch space of one search."""

    ground: Ground
    sheet: Sheet
    paths: Paths
    rng: np.ndarray


@kernel(allocates=False)
def measure_spare(data: Data, state: State, spare: np.ndarray) -> None:
    """Fill in `Ground.spare` for the present setups."""
    supply = data.initial
    for t in range(len(spare)):
        supply += state.nodes[NOW, t, OPEN] * data.production
        spare[t] = supply
        for i in range(1, len(data.need)):
            spare[t] -= max(data.need[i, t], 0.0)
        spare[t] = max(spare[t], 0.0)


@kernel(allocates=False)
def _change_setup(data: Data, state: State, rng: np.ndarray) -> None:
    """Open or close a period, or move a setup to the period before or after."""
    nodes = state.nodes
    tally = state.tally[0]
    periods = data.need.shape[1]
    t = data.first_production + below(rng, periods - data.first_production)
    beside = t + below(rng, 3) - 1
    tally["opened"] = t
    if (
        data.first_production <= beside < periods
        and nodes[NOW, beside, OPEN] != nodes[NOW, t, OPEN]
    ):
        tally["closed"] = beside
    if nodes[NOW, t, OPEN]:
        tally["opened"] = tally["closed"]
        tally["closed"] = t
    if tally["opened"] >= 0:
        nodes[NOW, tally["opened"], OPEN] = 1
    if tally["closed"] >= 0:
        nodes[NOW, tally["closed"], OPEN] = 0
    align_plant(data, state)


@kernel(allocates=False)
def _change_visits(data: Data, state: State, kit: Kit, tuning: Tuning) -> bool:
    ground = kit.ground
    rng = kit.rng
    tally = state.tally[0]
    sites, periods = data.need.shape
    seed = 1 + below(rng, sites - 1)
    t = below(rng, periods)
    visits = 0
    for s in range(periods):
        if state.route[NOW, seed, s]:
            visits += 1
            t = s if below(rng, visits) == 0 else t
    if uniform(rng) < tuning.cluster:
        reach = 2 + below(rng, 10)
        first = max(0, t - reach)
        last = min(periods - 1, t + reach)
        for rank in range(min(1 + below(rng, 4), sites - 1)):
            for s in range(first, last + 1):
                take_out(data, state, ground, index(ground.near[seed, rank]), s)
    else:
        narrow = uniform(rng) < tuning.narrow
        first, last = (
            (t, t)
            if narrow
            else (max(0, t - 1 - below(rng, 3)), min(periods - 1, t + 1 + below(rng, 3)))
        )
        span = (
            (t, t)
            if narrow or uniform(rng) < tuning.one_period
            else (max(first, t - 1), min(last, t + 1))
        )
        count = 2 + below(rng, int(tuning.removed) - 1)
        cut_strings(data, state, ground, rng, seed, span, count, int(tuning.string))
    tally["first"] = first
    tally["last"] = last
    removed = ground.removed
    order = uniform(rng)
    for a in range(1, tally["removed"]):  # at random, farthest first, or nearest first
        b = below(rng, a + 1) if order < 0.6 else a
        removed[a], removed[b] = removed[b], removed[a]
        while (
            order >= 0.6
            and b
            and (data.cost[0, removed[b]] > data.cost[0, removed[b - 1]]) == (order < 0.9)
        ):
            removed[b - 1], removed[b], b = removed[b], removed[b - 1], b - 1
    shadow = uniform(rng) if uniform(rng) < tuning.shadow else 0.0
    overload = tally["penalty"] * tuning.overload ** uniform(rng)
    opening = uniform(rng) ** 2 if uniform(rng) < tuning.opening else 1.0
    tilt = (
        10 * tally["fair_penalty"] * (2 * uniform(rng) - 1) ** 3
        if uniform(rng) < tuning.tilt
        else 0.0
    )
    for a in range(tally["removed"]):
        terms = Terms(
            first, last, shadow, overload, opening if a == 0 else 1.0, tilt if a == 0 else 0.0
        )
        if not reinsert(data, state, ground, kit.sheet, terms, removed[a]):
            return False
    for a in range(tally["removed"]):
        align_customer(data, state, removed[a])
    return True


@kernel(allocates=False)
def keep(data: Data, state: State) -> bool:
    """Make the balanced plan the one to return to. Say whether it is also the best."""
    tally = state.tally[0]
    tidy_prices(data, state)
    appraise(data, state)
    copy(state, index(NOW), index(SAVED), index(SINCE_SAVED))
    if tally["excess"] > 0 or tally["cost"] >= tally["best"] * (1 - 1e-11) - 1e-9:
        return False
    copy(state, index(NOW), index(BEST), index(SINCE_BEST))
    tally["best"] = tally["cost"]
    tally["bests"] += 1
    return True


@kernel(allocates=False)
def anneal(
    data: Data, state: State, kit: Kit, tuning: Tuning, heat: Heat, stretch: Stretch
) -> None:
    """Do the stretch's iterations. The tally then describes the last of them."""
    tally = state.tally[0]
    rng = kit.rng
    unlimited = index(-1)
    for iteration in range(stretch.first, stretch.last):
        tally["iteration"] += 1
        if tally["iteration"] % _REVIEW_EVERY == 0:
            factor = 1.2 if tally["feasible"] < tuning.feasible * _REVIEW_EVERY else 1 / 1.1
            factor = 2.0 if tally["feasible"] == 0 and tally["bests"] == 0 else factor
            fair = tally["fair_penalty"]
            tally["penalty"] = min(max(tally["penalty"] * factor, 0.1 * fair), 1e5 * fair)
            tally["feasible"] = 0
            align_plant(data, state)
            for i in range(1, len(data.need)):
                align_customer(data, state, i)
            settle(data, state, kit.paths, np.inf, unlimited)
            keep(data, state)
        cooled = min(
            1.0, max(0.0, (progress(stretch, iteration) - heat.begin) / (heat.end - heat.begin))
        )
        temperature = tally["unit"] * heat.hot * (heat.cold / heat.hot) ** cooled
        before = tally["travel"], tally["holding"], tally["cost"], tally["excess"], tally["value"]
        limit = tally["value"] - temperature * math.log(1 - uniform(rng))
        tally["removed"] = 0
        tally["opened"] = -1
        tally["closed"] = -1
        setup = uniform(rng) < tuning.setup and data.first_production < data.need.shape[1]
        if setup:
            _change_setup(data, state, rng)
        bound = (
            appraise(data, state) if setup or _change_visits(data, state, kit, tuning) else np.inf
        )
        verdict = PRUNED
        if bound <= limit and settle(data, state, kit.paths, limit - bound, unlimited):
            appraise(data, state)
            better = tally["excess"] == 0 and tally["cost"] < tally["best"] - 1e-6
            bound = tally["value"]
            verdict = ACCEPTED if tally["value"] <= limit or better else REJECTED
        tally["change"] = bound - before[4]
        if verdict == ACCEPTED:
            verdict = NEW_BEST if keep(data, state) else ACCEPTED
            if setup:
                measure_spare(data, state, kit.ground.spare)
        else:
            copy(state, index(SAVED), index(NOW), index(SINCE_SAVED))
            tally["travel"], tally["holding"], tally["cost"], tally["excess"], tally["value"] = (
                before
            )
        tally["verdict"] = verdict
        tally["feasible"] += tally["excess"] == 0
