"""Iterated local search for a fleet (Algorithm 5.4).

Its variants differ in the order in which customers are tried.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from travis.core import options as base
from travis.core.options import option
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.published.monitor import Monitor, shake_step, tell_shake
from travis.solvers.perishable.published.mvmtp.ils_narration import tell_insertions
from travis.solvers.perishable.published.mvmtp.local_search import insert_each, new_scratch, shake
from travis.solvers.perishable.published.mvmtp.routes import Routes, plan_of, served_by, value_of
from travis.solvers.perishable.published.mvmtp.schedule import Schedule, Settings, empty_schedule
from travis.solvers.perishable.published.mvmtp.schrage import jobs_in
from travis.solvers.perishable.published.priorities import by_width_over_squared_demand, ranked
from travis.solvers.perishable.published.setup import NEVER, prepare
from travis.solvers.protocol import Control, Step, Table, Task

_PATIENCE_PER_CUSTOMER = 30
_MOST_PATIENCE = 2000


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
    data = yield from prepare(task)
    n = task.instance.n
    rng = seeded(control.seed)
    schedule = empty_schedule(data, _settings(data, options), options.carlier_nodes)
    routes = schedule.routes
    scratch = new_scratch(routes)
    threshold = options.threshold or max(3, n // (3 * len(data.vehicles)))
    control.record(threshold=threshold)
    by_deadline = ranked(data.sites["closes"])
    preferred = by_deadline if variant == "tw" else by_width_over_squared_demand(data)
    patience = min(_PATIENCE_PER_CUSTOMER * n + 1, _MOST_PATIENCE)

    def standing() -> tuple[Plan, float]:
        return plan_of(routes, jobs_in(schedule.production)), value_of(routes)

    monitor = Monitor(task, control, lambda: standing()[0], patience)

    def insertion(parts: Parts) -> Iterator[Step]:
        """Go through the unserved customers again and again, until none of them can be added."""
        unserved = n + 1
        while 0 < len(queue := preferred[routes.carrier[preferred] < 0]) < unserved:
            unserved = len(queue)
            if variant == "rnd":
                shuffle(rng, queue)
            while len(queue):
                if parts:
                    queue = queue[tell_insertions(data, schedule, scratch, queue, parts) :]
                else:
                    queue = queue[insert_each(data, schedule, scratch, queue) :]
                if monitor.overdue(int(schedule.effort.work)):
                    move = f"Insert customers, with {len(queue):,} to try"
                    yield monitor.heartbeat("fill", move, value_of(routes))

    parts = Parts(control, 0, standing)
    yield from insertion(parts)
    monitor.reach(value_of(routes), 0)
    yield monitor.start_step("Fill the empty routes", tuple(served_by(routes).tolist()), parts)

    position = 1
    count = 1
    while not monitor.finished:
        before = served_by(routes)
        best = monitor.best.value
        shake(data, schedule, count, position - 1)
        kept = served_by(routes)
        shaken = (("position", position), ("count", count))
        parts = Parts(control, monitor.iteration + 1, standing)
        tell_shake(parts, before, kept, shaken)
        position += count
        if position > (shortest := _shortest_route(routes)):
            position -= shortest
        yield from insertion(parts)
        monitor.reach(value_of(routes))
        count = 1 if monitor.best.value > best or count >= threshold else count + 1
        if monitor.due:
            columns = ("position", "customers per route")
            next_shake = Table("Next shake", columns, ((position, count),))
            state = (next_shake, _production_table(data, schedule))
            yield shake_step(monitor, before, kept, served_by(routes), state, shaken, parts)


def _settings(data: ProblemData, options: Options) -> Settings:
    return Settings.one(
        split_load=options.split_load,
        split_slack=options.split_slack * data.lifespan if data.lifespan < NEVER else -math.inf,
        latest_completions=options.completions != "earliest",
        split_on_demand=options.completions == "latest-first",
        own_tours=options.own_tours,
        skip_losses=options.skip_losses,
    )


def _shortest_route(routes: Routes) -> int:
    """The fewest customers of a vehicle in use, or 1 if none is."""
    sizes = np.bincount(routes.carrier[routes.carrier >= 0])
    return int(sizes[sizes > 0].min()) if len(sizes) else 1


def _production_table(data: ProblemData, schedule: Schedule) -> Table:
    orders = list(jobs_in(schedule.production))
    releases = schedule.line.jobs["release"][orders] / data.time_scale
    dues = schedule.line.jobs["due"][orders] / data.time_scale
    rows = tuple(zip(orders, releases.tolist(), dues.tolist(), strict=True))
    return Table("Production windows", ("order", "start from", "complete by"), rows)
