"""Tabu search for selection lists (Algorithm 4.3), in the three variants of section 6.5.1."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from travis.core import options as base
from travis.core.errors import InputError
from travis.core.options import option
from travis.solvers.kit.rng import seeded, shuffle
from travis.solvers.perishable.published.run import Run, changes, gained
from travis.solvers.perishable.published.setup import prepare
from travis.solvers.perishable.published.sites import (
    SLICE,
    Sites,
    ranked,
    sites_of,
    width_over_squared_demand,
)
from travis.solvers.perishable.published.svesp import list_search
from travis.solvers.perishable.published.svesp.list_search import Memory, Rules
from travis.solvers.perishable.published.svesp.selection import (
    Selection,
    clear,
    customers_of,
    empty_selection,
    plan_of,
)
from travis.solvers.protocol import Control, Outcome, Step, Table, Task


@dataclass(frozen=True)
class Options(base.Options):
    alpha: float = option(
        0.7,
        "The start inserts customers by α × demand + (1 − α) × window width.",
        label="α",
        minimum=0,
        maximum=1,
    )
    position: Literal["shortest", "first"] = option(
        "shortest",
        "Among positions of equal value, take the one that adds least travel, or the first.",
    )
    least_tenure: int = option(
        3, "A customer stays tabu for at least this many iterations.", minimum=0, maximum=10**9
    )
    most_tenure: int | None = option(
        None, "And for at most this many. Empty: the number of customers.", minimum=0, maximum=10**9
    )
    restart_after: int | None = option(
        50,
        "Restart at random after this many iterations without improvement. Empty or 'none': never.",
        minimum=1,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.most_tenure is not None and self.most_tenure < self.least_tenure:
            raise InputError(f"Most tenure must be at least the least tenure, {self.least_tenure}")


def solve_1(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert the largest order; remove the smallest."""
    return _solve(task, options, control, 1)


def solve_2(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert and remove at random."""
    return _solve(task, options, control, 2)


def solve_3(task: Task, options: Options, control: Control) -> Iterator[Step]:
    """Insert the customer with the least window width over squared demand; remove at random."""
    return _solve(task, options, control, 3)


def _solve(task: Task, options: Options, control: Control, variant: int) -> Iterator[Step]:
    data = yield from prepare(task, f"ts-sl{variant}")
    sites = sites_of(data)
    rules = _rules(sites, options, variant)
    n = task.instance.n
    control.record(most_tenure=rules.most_tenure)
    selection = empty_selection(sites)
    memory = list_search.new_memory(sites)
    rng = seeded(control.seed)
    total = selection.total[0]
    now = memory.now[0]
    run = Run(
        task, control, lambda: plan_of(customers_of(selection)), patience=min(200 * n + 1, 100_000)
    )

    def start(queue: np.ndarray) -> Iterator[Step]:
        clear(sites, selection)
        chunk = max(1, SLICE // (8 * n + 1))
        for first in range(0, n, chunk):
            list_search.build(sites, selection, queue[first : first + chunk], rules.any_gap)
            if run.overdue(2 * n * min(chunk, n)):
                yield run.heartbeat(
                    f"Build a selection list, at customer {first + 1:,} of {n:,}",
                    float(total.value),
                )
        memory.until[:] = 0
        now.tenure = rules.least_tenure
        now.stalled = 0
        now.peak = total.value

    site = sites.site
    widths = (site["closes"] - site["opens"]) / sites.time_scale
    queue = ranked(-(options.alpha * site["value"] + (1 - options.alpha) * widths))
    yield from start(queue)
    run.reach(float(total.value), 0)
    yield run.step(
        "Insert by demand and window width", gained(run.value), inserted=customers_of(selection)
    )

    while not run.finished:
        done, work = list_search.improve(
            sites, selection, rules, memory, rng, run.iteration, run.allowance, run.best_value
        )
        if done:
            run.overdue(work)
            run.reach(float(total.value), done)
            if run.due:
                yield _move(run, selection, memory)
            continue
        before = customers_of(selection)
        value = run.value
        if options.restart_after is None:
            yield run.step("Choose a customer to insert", "everybody is served", Outcome.REJECTED)
            return
        why = (
            "Everybody is served"
            if len(before) == n
            else f"No progress for {now.stalled:,} iterations"
        )
        shuffle(rng, queue)
        yield from start(queue)
        run.reach(float(total.value))
        if run.due:
            move = f"{why}, so restart in a random order"
            yield run.step(
                move, gained(run.value - value), **changes(before, customers_of(selection))
            )


def _rules(sites: Sites, options: Options, variant: int) -> Rules:
    keys = width_over_squared_demand(sites) if variant == 3 else -sites.site["value"]
    most = (
        max(options.least_tenure, len(keys) - 1)
        if options.most_tenure is None
        else options.most_tenure
    )
    return Rules(
        preferred=ranked(keys),
        random_customer=variant == 2,
        random_removal=variant != 1,
        any_gap=options.position == "first" and not sites.travel_weight,
        least_tenure=options.least_tenure,
        most_tenure=most,
        restart_after=options.restart_after or sys.maxsize,
    )


def _move(run: Run, selection: Selection, memory: Memory) -> Step:
    now = memory.now[0]
    customer = int(now.customer)
    removed = int(now.removed)
    left = memory.until - run.iteration
    tabu = np.flatnonzero((left > 0) & ~selection.selected)
    rows = sorted(zip(tabu.tolist(), left[tabu].tolist(), strict=True), key=lambda row: row[1])
    state = (
        Table(f"Tabu list (tenure {now.tenure})", ("customer", "iterations left"), tuple(rows)),
    )
    if now.event == list_search.EXCHANGED:
        move = f"Insert {customer}, remove {removed}"
        return run.step(
            move, gained(float(now.gain)), inserted=(customer,), removed=(removed,), state=state
        )
    if now.event == list_search.INSERTED:
        return run.step(
            f"Insert {customer}", gained(float(now.gain)), inserted=(customer,), state=state
        )
    fault = "it fits nowhere, whichever one customer is removed"
    reason = fault if now.event == list_search.NO_ROOM else "its detour costs more than it brings"
    return run.step(
        f"Insert {customer}", reason, Outcome.REJECTED, inserted=(customer,), state=state
    )
