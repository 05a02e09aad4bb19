"""Phase 1 of both papers: the allocation model of Bard and Nananukul, which prices deliveries
without routing them.
"""

import math
import re
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from travis.core import options
from travis.core.errors import InputError, Unsupported
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.production_routing.instance import Instance
from travis.solvers.mip import lp
from travis.solvers.production_routing.data import Data, settled_at_once
from travis.solvers.production_routing.draft import Draft, Interrupted, just_in_time, points, swept
from travis.solvers.production_routing.lot_sizing import Lots, add_lots, add_visits
from travis.solvers.production_routing.progress import Progress
from travis.solvers.protocol import Control, Outcome, Step
from travis.solvers.routing.network import Routes

MOST_CUSTOMERS = 1000
_FIXED_COSTS_UP_TO = 500
"""Of n²T. Up to here a delivery costs a round trip, and beyond it a share of one for each unit."""
_NODES = 200
_GAP = 0.01
_TIME_SHARE = 0.4
_ROOT_SECONDS = 2.5
_ROOT_DELIVERIES = 5000
_ROOT_GROWTH = 1.5
"""A generous time for building a model of that many deliveries and solving its root, and the power
by which it grows with them. Parts of HiGHS's root do not watch the clock."""
_ATTEMPTS = 12
_TIGHTEN = 0.93
_MOST_ASSIGNMENTS = 5000


@dataclass(frozen=True)
class Options(options.Options):
    """What both papers' methods take."""

    load_limit: float = option(
        0.8,
        "The share of the fleet's capacity that phase 1 may fill in a period.",
        minimum=0.05,
        maximum=1,
    )
    setups: str = option(
        "",
        "The periods with production, such as '2 6 11', or 'none'. Empty: phase 1 chooses them, and"
        " records them here.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not re.fullmatch(r"\s*(none|([1-9][0-9]{0,3}([\s,]+|$))*)\s*", self.setups):
            raise InputError(
                f"Setups must be period numbers such as '2 6 11', or 'none', not '{self.setups}'"
            )


class _Allocation(NamedTuple):
    setups: frozenset[int]
    quantity: np.ndarray
    routes: list[Routes | None]


def first_phase(
    instance: Instance, options: Options, control: Control, progress: Progress
) -> Generator[Step, None, Draft | None]:
    """Quantities that can be routed, with some routes for them.

    None ends the run; the last step has said why.
    """
    if instance.n > MOST_CUSTOMERS:
        raise Unsupported(
            f"this method takes {MOST_CUSTOMERS:,} customers, not {instance.n:,}; use auto"
        )
    lp.require_size(3 * instance.n * instance.periods)
    if step := settled_at_once(instance):
        yield step
        return None
    data = Data.of(instance)
    given = (
        frozenset(int(word) - 1 for word in re.findall("[0-9]+", options.setups))
        if options.setups.strip()
        else None
    )
    if given and not data.first_production <= min(given) <= max(given) < data.periods:
        raise InputError(
            f"Setups must lie in the periods {instance.first_production} to {instance.periods}"
        )
    fallback = just_in_time(data, instance) if given is None else None
    yield progress.step(
        "Begin with deliveries just in time",
        Outcome.ACCEPTED,
        "" if fallback else "not here",
        fallback,
    )
    model = _Allocator(data, instance, control, options.load_limit)
    setups = given
    if setups is None:
        setups = model.choose_setups()
    for attempt in (
        setups,
        *([model.every_period] if given is None and setups != model.every_period else []),
    ):
        control.record(setups=" ".join(str(t + 1) for t in sorted(attempt)) or "none")
        if draft := (yield from model.allocate(attempt, progress)):
            return draft
    proof = "even without routes, no deliveries meet every demand within the limits" * (
        model.proved and given is None
    )
    step = progress.step(
        "Allocate the deliveries", Outcome.PRUNED, proof or "none were found that can be routed"
    )
    yield replace(step, infeasible=proof)
    return None


class _Allocator:
    def __init__(self, data: Data, instance: Instance, control: Control, share: float) -> None:
        self._data = data
        self._where = points(instance)
        self._control = control
        self._distance_cost = float(instance.distance_cost)
        self._hint: frozenset[int] | None = None
        self._shares = [share, *(more for more in (0.9, 1.0) if more > share)]
        self._fleet = data.vehicles * data.capacity
        self._small = data.n**2 * data.periods <= _FIXED_COSTS_UP_TO
        self.every_period = frozenset(range(data.first_production, data.periods))
        self.proved = False

    def choose_setups(self) -> frozenset[int]:
        """Within a share of the time. It starts from the best setups for all customers taken as
        one.

        If that share is too short for the model's root, it keeps those setups.
        """
        control = self._control
        limit = (
            None
            if control.time_limit is None
            else control.elapsed + _TIME_SHARE * control.remaining
        )
        size = self._data.n * self._data.periods / _ROOT_DELIVERIES
        hurried = _TIME_SHARE * control.remaining < _ROOT_SECONDS * size**_ROOT_GROWTH
        for share in self._shares if self._data.setup_cost else ():
            self._hint = self._pooled_setups(share)
            if hurried and self._hint is None:
                continue
            if hurried:
                break
            found, complete = self._solve(
                None, self._limits(share), replace(control, time_limit=limit)
            )
            if found:
                return found.setups
            if not complete:
                break
        return self.every_period if self._hint is None else self._hint

    def _pooled_setups(self, share: float) -> frozenset[int] | None:
        data = self._data
        model = lp.Model("pooled", self._pulse)
        pooled = data._replace(
            need=np.stack((data.need[0], np.maximum(data.need, 0).sum(axis=0))),
            holding=np.array([data.holding[0], data.holding[1:].mean()]),
            storage=np.array([data.storage[0], data.storage[1:].sum()]),
            capacity=share * self._fleet,
        )
        lots = add_lots(model, pooled)
        model.minimise(lots.cost)
        values = lp.solve(model, self._control, nodes=_NODES, gap=_GAP).values
        return (
            None
            if values is None
            else frozenset(t for t in self.every_period if values.on(lots.setup[t]))
        )

    def allocate(
        self, setups: frozenset[int], progress: Progress
    ) -> Generator[Step, None, Draft | None]:
        """Raise the load limit while nothing meets it, and lower it in the periods whose deliveries
        do not pack.
        """
        shares = list(self._shares)
        lowered = np.full(self._data.periods, np.inf)
        for _ in range(_ATTEMPTS):
            move = f"Allocate deliveries that fill at most {pretty(100 * shares[0])}% of the fleet"
            found, complete = self._solve(
                setups, np.minimum(self._limits(shares[0]), lowered), self._control
            )
            if found is None:
                self.proved = complete and shares[0] == 1 and lowered.min() == np.inf
                shares.pop(0)
                yield progress.step(move, Outcome.PRUNED, "the demands cannot be met so")
                if not shares:
                    break
            elif stuck := [t for t, routes in enumerate(found.routes) if routes is None]:
                lowered[stuck] = np.floor(_TIGHTEN * found.quantity[:, stuck].sum(axis=0))
                periods = ", ".join(str(t + 1) for t in stuck)
                yield progress.step(
                    move,
                    Outcome.REJECTED,
                    f"they cannot be routed in period {periods}; lower its limit",
                )
            else:
                return (yield from self._accept(found, move, progress))
        if self.proved or self._data.need.size * self._data.vehicles > _MOST_ASSIGNMENTS:
            return None
        found, self.proved = self._solve(setups, None, self._control)
        return (
            (yield from self._accept(found, "Allocate deliveries to vehicles", progress))
            if found
            else None
        )

    def _accept(
        self, found: _Allocation, move: str, progress: Progress
    ) -> Generator[Step, None, Draft]:
        draft = Draft.of(
            self._data, found.setups, found.quantity, [routes or () for routes in found.routes]
        )
        yield progress.step(
            move, Outcome.ACCEPTED, f"{len(draft.visits):,} deliveries can be routed", draft
        )
        return draft

    def _limits(self, share: float) -> np.ndarray:
        return np.full(self._data.periods, float(math.floor(share * self._fleet + 1e-9)))

    def _pulse(self) -> None:
        if self._control.interrupted:
            raise Interrupted

    def _solve(
        self, setups: frozenset[int] | None, limits: np.ndarray | None, control: Control
    ) -> tuple[_Allocation | None, bool]:
        """With no `limits`, each delivery is given a vehicle.

        Also says whether the search was complete.
        """
        data = self._data
        model = lp.Model("allocation", self._pulse)
        # With given setups and no binaries the model is a network flow, whose corners are whole.
        lots = add_lots(model, data, setups, whole=self._small or limits is None)
        aboard = _assign_vehicles(model, data, lots) if limits is None else {}
        for t, limit in enumerate(() if limits is None else limits.tolist()):
            model.add(
                lp.total(lots.delivery[i, t] for i in range(1, data.n + 1)) <= limit, "load_limit"
            )
        model.minimise(lots.cost + self._travel(model, lots))
        if setups is None and self._hint is not None:
            for t, setup in enumerate(lots.setup):
                model.suggest(setup, t in self._hint)
        # Branching on a large model takes several times as long as its root, and rarely finds other
        # setups.
        nodes = _NODES if self._small or limits is None else 1
        values, *_, complete = lp.solve(model, control, nodes=nodes, gap=_GAP)
        self._pulse()
        if values is None:
            return None, complete and model.well_scaled
        quantity = lots.quantities(values)
        chosen = frozenset(t for t in self.every_period if values.on(lots.setup[t]))
        routes = swept(data, self._where, quantity) if setups is not None else []
        for t in range(data.periods if aboard else 0):
            served = np.flatnonzero(quantity[:, t]).tolist()
            groups = (
                tuple(i for i in served if values.on(aboard[i, t, k])) for k in range(data.vehicles)
            )
            routes[t] = tuple(filter(None, groups))
        return _Allocation(chosen, quantity, routes), complete

    def _travel(self, model: lp.Model, lots: Lots) -> lp.Expression:
        data = self._data
        trip = (2 * self._data.cost[0]).tolist()
        if self._small:
            return lp.total(
                trip[i] * visit for (i, _), visit in add_visits(model, data, lots).items()
            )
        # The papers divide the distance, not its cost: with a dear distance this rough term would
        # drown all others.
        demand = data.net_demand * max(1.0, self._distance_cost)
        demand = np.where(demand > 0, demand, np.maximum(demand.mean(axis=1, keepdims=True), 1))
        return lp.total(
            trip[i] / demand.item(i, t) * quantity for (i, t), quantity in lots.delivery.items()
        )


def _assign_vehicles(
    model: lp.Model, data: Data, lots: Lots
) -> dict[tuple[int, int, int], lp.Variable]:
    fleet = range(data.vehicles)
    aboard = {
        (i, t, k): model.binary(f"aboard_{i}_{t}_{k}") for i, t in lots.delivery for k in fleet
    }
    load = {(i, t, k): model.number(f"load_{i}_{t}_{k}") for i, t, k in aboard}
    for (i, t), quantity in lots.delivery.items():
        model.add(lp.total(aboard[i, t, k] for k in fleet) <= 1, "one_vehicle")
        model.add(lp.total(load[i, t, k] for k in fleet) == quantity, "loaded")
        for k in fleet:
            model.add(load[i, t, k] <= lots.most.item(i, t) * aboard[i, t, k], "aboard")
    for t in range(data.periods):
        for k in fleet:
            model.add(
                lp.total(load[i, t, k] for i in range(1, data.n + 1)) <= data.capacity, "capacity"
            )
    return aboard
