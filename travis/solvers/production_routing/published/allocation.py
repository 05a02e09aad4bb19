"""Phase 1 of both papers: setups, and quantities that can be routed."""

import math
import re
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from travis.core import options
from travis.core.errors import InputError, Unsupported
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.mip import lp
from travis.solvers.production_routing.construction import just_in_time
from travis.solvers.production_routing.presolve import presolve
from travis.solvers.production_routing.problem_data import ProblemData, problem_data
from travis.solvers.production_routing.published.allocation_model import Allocation, AllocationModel
from travis.solvers.production_routing.published.steps import report
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control, Outcome, Step

MOST_CUSTOMERS = 1000
_MODEL_SIZE = 3  # variables and constraints, for each customer in each period
_TIME_SHARE = 0.4  # of the time that is left, for choosing setups

# A generous time for building a model of so many deliveries and solving its root, and the power by
# which it grows with them. Parts of HiGHS's root do not watch the clock.
_ROOT_SECONDS = 2.5
_ROOT_DELIVERIES = 5000
_ROOT_GROWTH = 1.5

_ATTEMPTS = 12  # at load limits, for one choice of setups
_HIGHER_SHARES = (0.9, 1.0)  # of the fleet, tried when the load limit cannot be met
_TIGHTEN = 0.93  # the share of its load that a period keeps when its deliveries do not pack
_MOST_ASSIGNMENTS = 5000  # sites times periods times vehicles, for the model with vehicles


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


def first_phase(
    instance: Instance, options: Options, control: Control, incumbent: Incumbent[Plan]
) -> Generator[Step, None, Solution | None]:
    """Quantities that can be routed, with some routes for them.

    None ends the run; the last step has said why.
    """
    _require_size(instance)
    if step := presolve(instance):
        yield step
        return None
    data = problem_data(instance)
    given = _given_setups(options.setups, instance)
    fallback = just_in_time(data, instance) if given is None else None
    move = "Begin with deliveries just in time"
    reason = "they stand in until phase 1 is done" if fallback else "there are none to stand in"
    yield report(incumbent, 0, "start", move, Outcome.ACCEPTED, reason, fallback)
    allocator = _Allocator(data, instance, options.load_limit, control, incumbent)
    for setups in allocator.setups_to_try() if given is None else [given]:
        control.record(setups=" ".join(str(t + 1) for t in sorted(setups)) or "none")
        if solution := (yield from allocator.allocate(setups)):
            return solution
    proof = ""
    if allocator.proved_infeasible and given is None:
        proof = "even without routes, no deliveries meet every demand within the limits"
    reason = proof or "none were found that can be routed"
    step = report(incumbent, 0, "start", "Allocate the deliveries", Outcome.PRUNED, reason)
    yield replace(step, infeasible=proof)
    return None


def _require_size(instance: Instance) -> None:
    if instance.n > MOST_CUSTOMERS:
        raise Unsupported(
            f"this method takes {MOST_CUSTOMERS:,} customers, not {instance.n:,}; use auto"
        )
    lp.require_size(_MODEL_SIZE * instance.n * instance.periods)


def _given_setups(text: str, instance: Instance) -> frozenset[int] | None:
    """The option `setups`, counted from 0; None if it is left to phase 1."""
    if not text.strip():
        return None
    periods = [int(word) for word in re.findall("[0-9]+", text)]
    if not all(instance.first_production <= period <= instance.periods for period in periods):
        raise InputError(
            f"Setups must lie in the periods {instance.first_production} to {instance.periods}"
        )
    return frozenset(period - 1 for period in periods)


class _Allocator:
    """Solves the allocation model under changing load limits."""

    def __init__(
        self,
        data: ProblemData,
        instance: Instance,
        share: float,
        control: Control,
        incumbent: Incumbent[Plan],
    ) -> None:
        self._data = data
        self._model = AllocationModel(data, instance, control)
        self._shares = [share, *(higher for higher in _HIGHER_SHARES if higher > share)]
        self._control = control
        self._incumbent = incumbent
        self._fleet_capacity = data.vehicles * data.capacity
        self.proved_infeasible = False  # for the setups last given to `allocate`

    def setups_to_try(self) -> list[frozenset[int]]:
        """The model's choice, and should that fail, production in every period."""
        every_period = self._model.every_period
        chosen = self._choose_setups() if self._data.setup_cost else None
        return (
            [every_period] if chosen is None or chosen == every_period else [chosen, every_period]
        )

    def _choose_setups(self) -> frozenset[int] | None:
        """Improve on the best setups for all customers taken as one, within a share of the time.

        If that share is too short for the model's root, those setups are kept.
        """
        control = self._control
        seconds = _TIME_SHARE * control.remaining
        deadline = None if control.time_limit is None else control.elapsed + seconds
        size = self._data.n * self._data.periods / _ROOT_DELIVERIES
        hurried = seconds < _ROOT_SECONDS * size**_ROOT_GROWTH
        pooled = None
        for share in self._shares:
            pooled = self._model.pooled_setups(share * self._fleet_capacity)
            if not hurried:
                limited = replace(control, time_limit=deadline)
                found, complete = self._model.solve(limited, None, self._load_limits(share), pooled)
                if found:
                    return found.setups
                if not complete:
                    break
            elif pooled is not None:
                break
        return pooled

    def allocate(self, setups: frozenset[int]) -> Generator[Step, None, Solution | None]:
        """Deliveries that can be routed: under load limits, or else assigned to vehicles."""
        if solution := (yield from self._allocate_under_limits(setups)):
            return solution
        assignments = self._data.cumulative_demand.size * self._data.vehicles
        if self.proved_infeasible or assignments > _MOST_ASSIGNMENTS:
            return None
        found, self.proved_infeasible = self._model.solve(self._control, setups, None)
        if found is None:
            return None
        return (yield from self._accept(found, "Allocate deliveries to vehicles"))

    def _allocate_under_limits(
        self, setups: frozenset[int]
    ) -> Generator[Step, None, Solution | None]:
        """Raise the load limit while nothing meets it; lower it where deliveries do not pack."""
        shares = list(self._shares)
        lowered = np.full(self._data.periods, np.inf)
        for _ in range(_ATTEMPTS):
            share = shares[0]
            move = f"Allocate deliveries that fill at most {pretty(100 * share)}% of the fleet"
            limits = np.minimum(self._load_limits(share), lowered)
            found, complete = self._model.solve(self._control, setups, limits)
            if found is None:
                self.proved_infeasible = complete and share == 1 and lowered.min() == np.inf
                yield self._step(move, Outcome.PRUNED, "the demands cannot be met so")
                shares.pop(0)
                if not shares:
                    break
            elif unrouted := [t for t, routes in enumerate(found.routes) if routes is None]:
                lowered[unrouted] = np.floor(_TIGHTEN * found.quantity[:, unrouted].sum(axis=0))
                periods = ", ".join(str(t + 1) for t in unrouted)
                reason = f"they cannot be routed in period {periods}; lower its limit"
                step = self._step(move, Outcome.REJECTED, reason)
                yield replace(step, periods=tuple(t + 1 for t in unrouted))
            else:
                return (yield from self._accept(found, move))
        return None

    def _load_limits(self, share: float) -> np.ndarray:
        """(T,) whole, so that the deliveries are; a product just short of whole is rounded up."""
        limit = math.floor(share * self._fleet_capacity + 1e-9)
        return np.full(self._data.periods, float(limit))

    def _accept(self, found: Allocation, move: str) -> Generator[Step, None, Solution]:
        routes = [driven or () for driven in found.routes]
        solution = Solution.of(self._data, found.setups, found.quantity, routes)
        reason = f"{len(solution.visits):,} deliveries can be routed"
        yield self._step(move, Outcome.ACCEPTED, reason, solution)
        return solution

    def _step(
        self, move: str, outcome: Outcome, reason: str, solution: Solution | None = None
    ) -> Step:
        return report(self._incumbent, 0, "start", move, outcome, reason, solution)
