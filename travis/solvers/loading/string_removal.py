"""Our own method: ruin and recreate by strings under simulated annealing.

This module chooses the temperatures and reports the steps; the search itself is `routing.strings`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from travis.core.numbers import pretty, signed
from travis.core.options import option
from travis.problems.loading.plan import Plan
from travis.solvers.kit import annealing
from travis.solvers.kit.annealing import Stretch, cooling
from travis.solvers.kit.rng import seeded
from travis.solvers.kit.team import Team
from travis.solvers.loading.run import QUICK_PLAN, Run, listed
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.improve import Improver
from travis.solvers.routing.network import Network, cost
from travis.solvers.routing.split import split
from travis.solvers.routing.strings import ACCEPTED, BEST, PRUNED, REJECTED, Tuning
from travis.solvers.routing.tours import nearest_tour

_PER_SECOND = 250_000
"""Roughly how many iterations a second holds.

It only sizes the rounds; the cooling follows the clock.
"""
_EXCHANGES = (0.6, 0.8, 1.0)
"""When in a round the workers of a team go on from the best plan of any of them."""


@dataclass(frozen=True)
class Options(annealing.Options):
    removed: float = option(
        10.0, "How many customers an iteration takes out, on average.", minimum=1, maximum=100
    )
    string: float = option(
        10.0,
        "The most customers taken out of one route.",
        label="Longest string",
        minimum=1,
        maximum=1000,
    )
    new_route: float = option(
        0.1,
        "With a load cost, the share of the iterations that must open a new route.",
        minimum=0,
        maximum=1,
    )
    rounds: int | None = option(
        None,
        "How often the search is heated and cooled. Empty: as the limits allow.",
        minimum=1,
        maximum=100,
    )
    hot: float | None = option(
        None,
        "The first temperature, in units of the cost of driving to a near customer. Empty: as the"
        " limits allow.",
        minimum=1e-6,
        maximum=1000,
    )
    cold: float = option(
        0.03, "The last temperature, in the same unit.", minimum=1e-6, maximum=1000
    )
    quick_plan: bool = option(True, QUICK_PLAN)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    run = Run(task, options.quick_plan)
    if (network := (yield from run.begin())) is None:
        return
    n = run.instance.n
    tuning = Tuning(options.removed, options.string, options.new_route, feasible=0.6)
    natural = min(3000 * n, 1_000_000)
    timed = None if control.time_limit is None else control.time_limit * _PER_SECOND
    planned = min(
        (limit for limit in (control.iteration_limit, timed) if limit is not None), default=natural
    )
    rounds = options.rounds or int(min(max(planned / (40 * n * n + 2000), 1), 20))
    hot = options.hot or round(min(max(planned / (400 * n), 0.05), 1.0), 3)
    control.record(rounds=rounds, hot=hot)

    def set_up() -> _Search:
        customers = run.instance.customers
        routes = (
            split(network, nearest_tour(network, customers))
            if task.start is None
            else task.start.routes
        )
        streams = (seeded(control.seed, index) for index in range(control.threads))
        workers = [Improver(network, routes, rng, customers, tuning) for rng in streams]
        return _Search(run, network, workers, hot, min(options.cold, hot), rounds)

    search = yield from run.prepare("Build the first routes", set_up)
    yield search.first_step(
        "Split a nearest-neighbour tour" if task.start is None else "Fit the given routes"
    )
    marks = [(done + share) / rounds for done in range(rounds) for share in _EXCHANGES][:-1]
    with Team(search.workers) as team:
        passed = 0
        at_mark = False
        for stretch in cooling(control, options.cooling, natural, marks):
            if at_mark or stretch.first == stretch.origin:
                search.set_temperature(stretch, passed // len(_EXCHANGES))
            team.each(Improver.run, stretch.last - stretch.first)
            yield search.step(stretch.last)
            if stretch.at_mark:
                team.follow(
                    lambda worker: -worker.tally["best"],
                    lambda worker, top: worker.restart(top.best or ()),
                )
            passed = stretch.passed
            at_mark = stretch.at_mark


class _Search:
    """The steps describe the first worker, and hold the best plan of all."""

    def __init__(
        self,
        run: Run,
        network: Network,
        workers: list[Improver],
        hot: float,
        cold: float,
        rounds: int,
    ) -> None:
        self.run = run
        self.network = network
        self.workers = workers
        self.hot = hot
        self.fall = cold / hot
        self.rounds = rounds
        self.round = 0
        unit = self._unit(workers[0])
        for worker in workers:
            worker.unit = unit

    def _unit(self, worker: Improver) -> float:
        """What it costs to drive to a near customer with the mean load, unless a customer costs
        less than that.
        """
        network = self.network
        routes = worker.current
        length = cost(network._replace(distance_cost=1.0, load_cost=0.0, vehicle_cost=0.0), routes)
        per_length = cost(network._replace(vehicle_cost=0.0), routes) / (length or 1)
        missing = self.run.impassable / network.distance_cost if network.distance_cost else math.inf
        return min(worker.spacing(missing) * per_length or math.inf, worker.unit)

    def set_temperature(self, stretch: Stretch, finished_rounds: int) -> None:
        """Workers cool by a factor per iteration, so this is due only where the slope changes or a
        round begins.
        """
        progress = stretch.start + (stretch.first - stretch.origin) * stretch.slope
        now = self.hot * self.fall ** min(max(progress * self.rounds - finished_rounds, 0), 1)
        self.round = finished_rounds + 1
        for worker in self.workers:
            worker.cool(now, now * self.fall ** min(stretch.slope * self.rounds, 1), 1)

    def _harvest(self) -> bool:
        leader = min(self.workers, key=lambda worker: worker.tally["best"])
        value = float(leader.tally["best"])
        return self.run.improves(value) and self.run.offer(Plan(leader.best or ()), value)

    def first_step(self, move: str) -> Step:
        outcome = Outcome.BEST if self._harvest() else Outcome.ACCEPTED
        plan = Plan(self.workers[0].current)
        value = float(self.workers[0].tally["cost"])
        reason = f"{len(plan.routes)} routes cost {pretty(value)}"
        return self.run.step(0, move, outcome, reason, current=plan, current_value=value)

    def step(self, iteration: int) -> Step:
        self._harvest()
        worker = self.workers[0]
        unit = self.workers[0].unit
        tally = worker.tally
        moved = worker.moved
        change = float(tally["change"])
        temperature = float(tally["temperature"])
        outcome, reason = {
            BEST: (Outcome.BEST, f"{pretty(float(tally['best']))} in all"),
            ACCEPTED: (
                Outcome.ACCEPTED,
                signed(change) + " is within the temperature's reach" * (change > 1e-9 * unit),
            ),
            REJECTED: (
                Outcome.REJECTED,
                f"{signed(change)} is too much at temperature {pretty(temperature)}",
            ),
            PRUNED: (Outcome.PRUNED, "it was bound to cost too much before all were back"),
        }[int(tally["verdict"])]
        if outcome is Outcome.BEST and tally["best"] > self.run.best_value:
            outcome = Outcome.ACCEPTED
        if overloaded := bool(tally["excess"] > 1e-7):
            reason += "; the current routes are overloaded, at a price"
        row = (
            f"{self.round} of {self.rounds}",
            float(f"{temperature:.4g}"),
            "yes" if overloaded else "no",
        )
        return self.run.step(
            iteration,
            f"Remove and reinsert {listed(moved)}",
            outcome,
            reason,
            moved=moved,
            current=Plan(worker.current),
            current_value=float(tally["cost"]),
            state=(Table("Annealing", ("round", "temperature", "overloaded"), (row,)),),
        )
