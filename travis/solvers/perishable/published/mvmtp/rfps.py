"""Routing first, production second (section 5.4): Wendt's tabu search.

The routes change by one customer at a time, and Carlier's algorithm then plans production for them.
The search passes through infeasible schedules, at a price. Its tenure, prices and frequency penalty
follow Cordeau, Laporte and Mercier (2001).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.explanations import tenures
from travis.solvers.perishable.published.monitor import Monitor, gained
from travis.solvers.perishable.published.mvmtp import penalised
from travis.solvers.perishable.published.mvmtp.carlier import carlier, room_for
from travis.solvers.perishable.published.mvmtp.rfps_narration import (
    describe,
    production_with,
    tell_runners_up,
)
from travis.solvers.perishable.published.mvmtp.routes import (
    empty_routes,
    plan_of,
    value_of,
)
from travis.solvers.perishable.published.mvmtp.schrage import jobs_in, new_line
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_FAULTS = ("overload", "lateness", "time past expiry", "delay on the line")
_PRICE_RANGE = 1e-3, 1e6
_TENURE_FACTOR = 7.5
_PATIENCE_PER_CUSTOMER = 50
_MOST_PATIENCE = 3000


@dataclass(frozen=True)
class Options(base.Options):
    tenure: int | None = option(
        None,
        "For how many iterations a customer may not return to a vehicle. Empty: 7.5 × log₁₀ n.",
        minimum=0,
        maximum=10**9,
    )
    penalty_step: float = option(
        0.5,
        "A fault's price grows by this share while it lasts, and falls likewise.",
        minimum=0.001,
        maximum=100,
    )
    diversification: float = option(
        0.015,
        "How strongly a move that does not improve is penalised for having been made before.",
        minimum=0,
    )
    new_tours: Literal["ends", "anywhere"] = option(
        "ends", "Open tours at the ends of a route, as published, or also between two of its tours."
    )
    carlier_nodes: int = option(
        100,
        "Carlier's algorithm gives up after this many nodes; 1 is Schrage's alone.",
        minimum=1,
        maximum=10_000,
    )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    data = yield from prepare(task)
    tenure = options.tenure
    if tenure is None:
        tenure = round(_TENURE_FACTOR * math.log10(max(task.instance.n, 1)))
    control.record(tenure=tenure)
    yield from _TabuSearch(task, data, options, control, tenure).steps()


class _TabuSearch:
    def __init__(
        self, task: Task, data: ProblemData, options: Options, control: Control, tenure: int
    ) -> None:
        n = task.instance.n
        self._data = data
        self._options = options
        self._control = control
        self._tenure = tenure
        self._rng = seeded(control.seed)
        self._customers = np.arange(1, n + 1)
        self._line = new_line(data.sites["production"])
        self._nodes = room_for(options.carlier_nodes)
        self._routes = empty_routes(data, self._line.jobs)
        self._production: tuple[int, ...] = ()
        self._demand = float(data.sites["value"].sum())
        load_scale = data.sites["load"].sum() / self._demand if self._demand else 1.0
        # By fault: how many of the kernels' units make one of the user's.
        self._units = np.array([load_scale, data.time_scale, data.time_scale, data.time_scale])
        self._faults = np.zeros(len(_FAULTS))
        self._memory = penalised.new_memory(n, len(self._routes.vehicles), 1 / self._units)
        patience = min(_PATIENCE_PER_CUSTOMER * n + 1, _MOST_PATIENCE)
        self._monitor = Monitor(
            task, control, lambda: plan_of(self._routes, self._production), patience
        )

    def steps(self) -> Iterator[Step]:
        monitor = self._monitor
        yield monitor.start_step("Begin with empty routes", ())
        while not monitor.finished:
            parts = Parts(self._control, monitor.iteration + 1, self._standing)
            yield from self._find_move(parts)
            customer = int(self._memory.move.customer)
            home = int(self._routes.carrier[customer])
            if customer:
                self._execute(customer, home, parts)
            self._plan_production()
            self._adapt_prices()
            if parts:
                self._tell_consequences(parts)
            monitor.reach(value_of(self._routes), feasible=not self._faults.any())
            if monitor.due:
                yield self._step(home, parts)

    def _standing(self) -> tuple[Plan, float]:
        return plan_of(self._routes, self._production), value_of(self._routes)

    def _find_move(self, parts: Parts) -> Iterator[Step]:
        monitor = self._monitor
        memory = self._memory
        number = monitor.iteration + 1
        unearned = self._demand - monitor.value
        size = math.sqrt(len(self._customers) * len(self._routes.vehicles))
        iteration = penalised.Iteration(
            number=number,
            cost=float(memory.prices @ self._faults) - monitor.value,
            best_value=monitor.best.value,
            frequency_penalty=self._options.diversification * unearned * size / number,
            new_tours_anywhere=self._options.new_tours == "anywhere",
        )
        memory.move.cost = math.inf
        memory.move.customer = 0
        shuffle(self._rng, self._customers)
        queue = self._customers
        while len(queue):
            done = penalised.scan(self._data, self._routes, self._line, memory, iteration, queue)
            queue = queue[done:]
            if monitor.overdue(int(memory.move.work)):
                move = f"Weigh moves, with {len(queue):,} customers to go"
                feasible = not self._faults.any()
                yield monitor.heartbeat("weigh", move, monitor.value, feasible)
        if parts and memory.move.customer:
            state = (self._routes, self._line, memory)
            tell_runners_up(self._data, state, iteration, self._production, parts)

    def _execute(self, customer: int, home: int, parts: Parts) -> None:
        memory = self._memory
        move = memory.move
        penalised.make(self._data, self._routes, move)
        memory.tabu_until[customer, home] = self._monitor.iteration + 1 + self._tenure
        memory.uses[customer, move.vehicle] += 1
        if parts:
            self._production = production_with(self._routes, self._production, customer)
            words, _, touched = describe(self._routes, move, home)
            used = variables(customer=customer, score=-move.cost, tenure=self._tenure)
            parts.add("move", words, "no allowed move scores more", variables=used, **touched)

    def _plan_production(self) -> None:
        """Sequence the line, and measure what the schedule breaks."""
        line_delay, _ = carlier(self._line, self._nodes)
        self._production = jobs_in(self._line.sequence)
        vehicles = self._routes.vehicles
        routing = [vehicles[name].sum() for name in ("overload", "time_warp", "excess_age")]
        self._faults = np.array([*routing, line_delay])
        self._faults[self._faults <= EPS] = 0

    def _adapt_prices(self) -> None:
        growth = 1 + self._options.penalty_step
        factors = np.where(self._faults > 0, growth, 1 / growth)
        prices = self._memory.prices
        prices[:] = np.clip(prices * factors * self._units, *_PRICE_RANGE) / self._units

    def _tell_consequences(self, parts: Parts) -> None:
        delay = self._faults[penalised.LINE_DELAY] / self._data.time_scale
        reason = f"an order is late for its tour by {pretty(delay)}" if delay else "all are in time"
        move = "Sequence the orders on the line"
        parts.add("produce", move, reason, variables=variables(delay=delay))
        broken = [fault for fault, size in zip(_FAULTS, self._faults, strict=True) if size]
        move = f"Raise the price of {' and '.join(broken)}" if broken else "Lower every price"
        parts.add("price", move, state=(self._penalty_table(),))

    def _step(self, home: int, parts: Parts) -> Step:
        monitor = self._monitor
        move = self._memory.move
        left = self._memory.tabu_until - monitor.iteration
        penalties = self._penalty_table()
        details: dict[str, Any] = {
            "state": (self._tabu_table(left), penalties),
            "parts": parts.told(),
            "tabu": tenures(
                (i, int(left[i, index])) for i, index in np.argwhere(left > 0).tolist()
            ),
        }
        if not move.customer:
            reason = "every move is tabu or lacks a road"
            details |= {"at": "wait", "kind": "no move"}
            return monitor.step("Move a customer", reason, Outcome.REJECTED, **details)
        reason = gained(monitor.gain)
        broken = [f"{fault} of {pretty(float(size))}" for fault, size, _ in penalties.rows if size]
        if broken:
            reason += f", but infeasible by {' and '.join(broken)}"
        words, kind, touched = describe(self._routes, move, home)
        used = variables(
            customer=move.customer, score=-move.cost, value=monitor.value, best=monitor.best.value
        )
        at = "broken" if broken else "keep"
        return monitor.step(words, reason, at=at, variables=used, kind=kind, **touched, **details)

    def _tabu_table(self, left: np.ndarray) -> Table:
        names = [*(f"vehicle {number}" for number in self._routes.vehicles["number"]), "unserved"]
        rows = tuple(
            (customer, names[index], int(left[customer, index]))
            for customer, index in np.argwhere(left > 0).tolist()
        )
        return Table("Tabu list", ("customer", "may not return to", "iterations left"), rows)

    def _penalty_table(self) -> Table:
        sizes = self._faults / self._units
        prices = self._memory.prices * self._units
        rows = tuple(zip(_FAULTS, sizes.tolist(), prices.tolist(), strict=True))
        return Table("Penalties", ("fault", "size", "price per unit"), rows)
