"""Iterated local search for a fleet (Algorithm 5.4).

Its variants differ in the order in which customers are tried.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from travis.core import options as base
from travis.core.options import option
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.published.mvmtp import local_search
from travis.solvers.perishable.published.mvmtp.carlier import jobs_in, new_line
from travis.solvers.perishable.published.mvmtp.routes import (
    empty_routes,
    plan_of,
    production_table,
    served_by,
)
from travis.solvers.perishable.published.run import Run, gained, shake_step
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import (
    NEVER,
    ranked,
    sites_of,
    width_over_squared_demand,
)
from travis.solvers.protocol import Control, Step, Table, Task


@dataclass(frozen=True)
class Options(base.Options):
    threshold: int | None = option(
        None,
        "The most customers that a shake takes from a route. Empty: n / 3m, and at least 3.",
        minimum=1,
    )
    split_load: float = option(
        0.85, "Split a tour whose load is above this share of the capacity.", minimum=0
    )
    split_slack: float = option(
        0.1,
        "Split a tour on which an order arrives with less than this share of its lifespan left.",
        minimum=0,
    )
    completions: Literal["latest-first", "latest", "earliest"] = option(
        "latest-first",
        "Judge that lifespan with production at the latest, or at the earliest, as Carlier's "
        "algorithm starts it. latest-first uses the earliest only for a split that lets in a "
        "customer who fits nowhere else.",
    )
    carlier_nodes: int = option(
        100,
        "Carlier's algorithm gives up after this many nodes; 1 is Schrage's alone.",
        minimum=1,
        maximum=10_000,
    )
    own_tours: bool = option(
        False, "Beyond the published method: a customer may also get a new tour of its own."
    )
    skip_losses: bool = option(
        False,
        "Beyond the published method: leave out a customer whose detour costs more than it brings.",
    )


def solve_df(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Narrow windows and large demands first."""
    return _solve(task, options, control, "df")


def solve_tw(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Earliest deadline first."""
    return _solve(task, options, control, "tw")


def solve_rnd(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """In a random order."""
    return _solve(task, options, control, "rnd")


def _solve(task: Task, options: Options, control: Control, variant: str) -> Iterator[Step]:
    data = yield from prepare(task, f"ils-{variant}")
    n = task.instance.n
    sites = sites_of(data)
    line = new_line(data.production)
    rng = seeded(control.seed)
    routes = empty_routes(data, sites, line.job)
    ledger = local_search.new_ledger(n)
    slack = options.split_slack * sites.lifespan if sites.lifespan < NEVER else -np.inf
    rules = local_search.Rules(
        split_load=options.split_load,
        split_slack=slack,
        latest_completions=options.completions != "earliest",
        split_on_demand=options.completions == "latest-first",
        own_tours=options.own_tours,
        skip_losses=options.skip_losses,
        most_nodes=options.carlier_nodes,
    )
    threshold = options.threshold or max(3, n // (3 * len(data.capacity)))
    control.record(threshold=threshold)
    preferred = ranked(
        sites.site["closes"] if variant == "tw" else width_over_squared_demand(sites)
    )
    values = routes.vehicle["value"]
    carrier = routes.carrier
    run = Run(
        task,
        control,
        lambda: plan_of(routes, jobs_in(ledger.sequence)),
        patience=min(30 * n + 1, 2000),
    )

    def insertion() -> Iterator[Step]:
        """Go through the unserved customers again and again, until none of them can be added."""
        unserved = n + 1
        while 0 < len(queue := preferred[carrier[preferred] < 0]) < unserved:
            unserved = len(queue)
            if variant == "rnd":
                shuffle(rng, queue)
            while len(queue):
                queue = queue[local_search.insert_each(sites, routes, line, rules, ledger, queue) :]
                if run.overdue(int(ledger.work[0])):
                    yield run.heartbeat(
                        f"Insert customers, with {len(queue):,} to try", float(values.sum())
                    )

    yield from insertion()
    run.reach(float(values.sum()), 0)
    yield run.step(
        "Insert into empty routes", gained(run.value), inserted=tuple(served_by(routes).tolist())
    )

    count = position = 1
    while not run.finished:
        before = served_by(routes)
        best = run.best_value
        local_search.shake(sites, routes, line, rules, ledger, count, position - 1)
        kept = served_by(routes)
        position = position + count
        count = count + 1
        sizes = np.bincount(carrier[kept])
        smallest = int(sizes[sizes > 0].min()) if len(kept) else 1
        if position > smallest:
            position -= smallest
        if count > threshold:
            count = 1
        yield from insertion()
        run.reach(float(values.sum()))
        if run.best_value > best:
            count = 1
        if run.due:
            shaking = Table("Next shake", ("position", "customers per route"), ((position, count),))
            state = (shaking, production_table(sites, line, jobs_in(ledger.sequence)))
            yield shake_step(run, before, kept, served_by(routes), state=state)
