"""Routing first, production second (section 5.4): Wendt's tabu search, which passes through
infeasible schedules.

The routes change by one customer at a time, and Carlier's algorithm then plans production for them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from travis.core import options as base
from travis.core.numbers import pretty
from travis.core.options import option
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.published.mvmtp import penalised
from travis.solvers.perishable.published.mvmtp.carlier import Line, carlier, jobs_in, new_line
from travis.solvers.perishable.published.mvmtp.penalised import Memory
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    empty_routes,
    insert,
    place_of,
    plan_of,
    remove,
)
from travis.solvers.perishable.published.run import Run, gained
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import EPS, Sites, sites_of
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_FAULTS = ("overload", "lateness", "time past expiry", "delay on the line")
_PRICE_RANGE = 1e-3, 1e6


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
    data = yield from prepare(task, "rfps")
    n = task.instance.n
    sites = sites_of(data)
    line = new_line(data.production)
    rng = seeded(control.seed)
    routes = empty_routes(data, sites, line.job)
    demand = float(data.value.sum())
    vehicles = len(routes.vehicle)
    units = np.array([data.load.sum() / demand if demand else 1.0, *[sites.time_scale] * 3])
    memory = penalised.new_memory(n, vehicles, list(1 / units))
    move = memory.move[0]
    customers = np.arange(1, n + 1)
    tenure = round(7.5 * math.log10(max(n, 1))) if options.tenure is None else options.tenure
    control.record(tenure=tenure)
    production: tuple[int, ...] = ()
    run = Run(task, control, lambda: plan_of(routes, production), patience=min(50 * n + 1, 3000))
    yield run.step("Begin with empty routes", "nobody is served")

    faults = np.zeros(len(_FAULTS))
    while not run.finished:
        iteration = run.iteration + 1
        penalty = float(memory.price @ faults)
        wear = options.diversification * (demand - run.value) * math.sqrt(n * vehicles) / iteration
        rules = penalised.Rules(
            iteration, penalty - run.value, run.best_value, wear, options.new_tours == "anywhere"
        )
        shuffle(rng, customers)
        move.cost = math.inf
        move.customer = 0
        queue = customers
        while len(queue):
            queue = queue[penalised.scan(sites, routes, line, memory, rules, queue) :]
            if run.overdue(int(move.work)):
                yield run.heartbeat(
                    f"Weigh moves, with {len(queue):,} customers to go", run.value, not faults.any()
                )

        customer = int(move.customer)
        home = int(routes.carrier[move.customer])
        if customer:
            _execute(sites, routes, line, memory)
            memory.until[customer, home] = iteration + tenure
            memory.uses[customer, move.vehicle] += 1
        overdue, _ = carlier(line, options.carlier_nodes)
        production = jobs_in(line.sequence)
        faults = np.array(
            [*(routes.vehicle[name].sum() for name in ("overload", "late", "stale")), overdue]
        )
        faults[faults <= EPS] = 0
        factors = np.where(faults > 0, 1 + options.penalty_step, 1 / (1 + options.penalty_step))
        memory.price[:] = np.clip(memory.price * factors * units, *_PRICE_RANGE) / units
        run.reach(float(routes.vehicle["value"].sum()), feasible=not faults.any())
        if run.due:
            yield _step(run, routes, memory, home, faults / units, memory.price * units)


def _execute(sites: Sites, routes: Routes, line: Line, memory: Memory) -> None:
    move = memory.move[0]
    if (home := routes.carrier[move.customer]) >= 0:
        remove(sites, routes, line.job, home, place_of(routes, move.customer))
    if move.vehicle < len(routes.vehicle):
        insert(sites, routes, line.job, move.vehicle, move.gap, move.customer, move.alone)


def _step(
    run: Run, routes: Routes, memory: Memory, home: int, faults: np.ndarray, prices: np.ndarray
) -> Step:
    move = memory.move[0]
    left = memory.until - run.iteration
    customer = int(move.customer)
    names = [*(f"vehicle {number}" for number in routes.vehicle["number"]), "unserved"]
    tabu = tuple(
        (i, names[index], int(left[i, index])) for i, index in np.argwhere(left > 0).tolist()
    )
    penalties = tuple(zip(_FAULTS, faults.tolist(), prices.tolist(), strict=True))
    state = (
        Table("Tabu list", ("customer", "may not return to", "iterations left"), tabu),
        Table("Penalties", ("fault", "size", "price per unit"), penalties),
    )
    if not customer:
        return run.step(
            "Move a customer", "every move is tabu or lacks a road", Outcome.REJECTED, state=state
        )
    broken = ", ".join(f"{name} {pretty(size)}" for name, size, _ in penalties if size)
    reason = gained(run.gain) + (f", but infeasible: {broken}" if broken else "")
    if move.vehicle == len(routes.vehicle):
        return run.step(
            f"Remove {customer} from {names[home]}", reason, removed=(customer,), state=state
        )
    where = f"{'a new tour' if move.alone else 'a tour'} of {names[move.vehicle]}"
    if home < 0:
        return run.step(f"Insert {customer} in {where}", reason, inserted=(customer,), state=state)
    return run.step(
        f"Move {customer} from {names[home]} to {where}", reason, moved=(customer,), state=state
    )
