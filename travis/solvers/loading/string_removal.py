"""Our own method: ruin and recreate by strings under simulated annealing.

This module chooses the temperatures and the rounds; the search itself is `routing.strings`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.problems.loading.plan import Plan
from travis.solvers.kit import annealing
from travis.solvers.kit.annealing import cooling
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.rng import seeded
from travis.solvers.kit.team import Team
from travis.solvers.loading.incumbent import BestRoutes
from travis.solvers.loading.setup import QUICK_PLAN, SetUp
from travis.solvers.loading.string_narration import last_iteration, with_parts
from travis.solvers.protocol import Control, Outcome, Step, Task
from travis.solvers.routing.network import Network, cost
from travis.solvers.routing.split import split
from travis.solvers.routing.strings.anneal import Heating
from travis.solvers.routing.strings.improver import Improver
from travis.solvers.routing.strings.workspace import Tuning
from travis.solvers.routing.tours import nearest_tour

_PER_SECOND = 250_000
"""Roughly the iterations in a second. It only sizes the rounds; the cooling follows the clock."""
_EXCHANGES = (0.6, 0.8, 1.0)
"""When in a round the workers of a team go on from the best plan of any of them."""
_FEASIBLE_SHARE = 0.6  # of the iterations should end without an overload

# With no limit, a run has so many iterations.
_NATURAL_PER_CUSTOMER = 3000
_MOST_NATURAL = 1_000_000

# A round gets 40 n² + 2000 iterations. A run with room for several is heated as often.
_ROUND_PER_PAIR = 40
_SHORTEST_ROUND = 2000
_MOST_ROUNDS = 20

# A run with fewer than 400 iterations a customer could not recover from full heat.
_FULL_HEAT_PER_CUSTOMER = 400
_LEAST_HEAT = 0.05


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
    setup = SetUp(task, options.quick_plan)
    network = yield from setup.begin()
    if network is None:
        return
    incumbent = setup.incumbent
    natural = min(_NATURAL_PER_CUSTOMER * task.instance.n, _MOST_NATURAL)
    rounds, hot = _rounds_and_heat(task.instance.n, options, _planned(control, natural))
    control.record(rounds=rounds, hot=hot)

    def build() -> tuple[list[Improver], float]:
        workers = _workers(task, network, options, control)
        return workers, _temperature_unit(network, workers[0], incumbent.impassable)

    workers, unit = yield from setup.prepare("Build the first routes", build)
    heating = Heating(float(hot), float(min(options.cold, hot)), unit, rounds)
    move = "Split a nearest-neighbour tour" if task.start is None else "Fit the given routes"
    yield _first_step(incumbent, workers, move)
    marks = [(done + share) / rounds for done in range(rounds) for share in _EXCHANGES][:-1]
    with Team(workers) as team:
        for stretch in cooling(control, options.cooling, natural, marks):
            parts = Parts(control, stretch.last)
            single = stretch.last == stretch.first + 1
            rehearsal = workers[0].rehearse(heating, stretch) if parts and single else None
            team.each(Improver.run, heating, stretch)
            _collect_best(incumbent, workers)
            step = last_iteration(incumbent, workers[0], heating, stretch.last)
            yield step if rehearsal is None else with_parts(step, network, rehearsal, parts)
            if stretch.at_mark:
                team.follow(lambda worker: -worker.best_cost, _adopt)
                heating = heating._replace(finished=stretch.passed // len(_EXCHANGES))


def _planned(control: Control, natural: int) -> float:
    """About how many iterations the run will have."""
    timed = None if control.time_limit is None else control.time_limit * _PER_SECOND
    limits = [limit for limit in (control.iteration_limit, timed) if limit is not None]
    return min(limits, default=natural)


def _rounds_and_heat(n: int, options: Options, planned: float) -> tuple[int, float]:
    """The options `rounds` and `hot`, fitted to the run's length where they are left open."""
    rounds = planned / (_ROUND_PER_PAIR * n * n + _SHORTEST_ROUND)
    heat = planned / (_FULL_HEAT_PER_CUSTOMER * n)
    return (
        options.rounds or int(min(max(rounds, 1), _MOST_ROUNDS)),
        options.hot or round(min(max(heat, _LEAST_HEAT), 1.0), 3),
    )


def _workers(task: Task, network: Network, options: Options, control: Control) -> list[Improver]:
    """A search for each thread, all from the same routes."""
    customers = task.instance.customers
    if task.start is None:
        routes = split(network, nearest_tour(network, customers))
    else:
        routes = task.start.routes
    tuning = Tuning(options.removed, options.string, options.new_route, feasible=_FEASIBLE_SHARE)
    streams = (seeded(control.seed, index) for index in range(control.threads))
    return [Improver(network, routes, rng, customers, tuning) for rng in streams]


def _temperature_unit(network: Network, worker: Improver, impassable: float) -> float:
    """The cost of driving to a near customer with the mean load, at most a customer's cost."""
    routes = worker.current
    length = cost(network.by_distance(), routes)
    per_length = cost(network._replace(vehicle_cost=0.0), routes) / (length or 1)
    missing_road = impassable / network.distance_cost if network.distance_cost else math.inf
    near_drive = worker.spacing(below=missing_road) * per_length
    return min(near_drive or math.inf, worker.customer_cost)


def _adopt(worker: Improver, leader: Improver) -> None:
    worker.restart(leader.best or ())


def _collect_best(incumbent: BestRoutes, workers: list[Improver]) -> bool:
    """Take the best routes of any worker if they are a new best, and say whether they are."""
    leader = min(workers, key=lambda worker: worker.best_cost)
    improved = incumbent.improved_by(leader.best_cost)
    if improved:
        incumbent.keep(Plan(leader.best or ()), leader.best_cost)
    return improved


def _first_step(incumbent: BestRoutes, workers: list[Improver], move: str) -> Step:
    outcome = Outcome.BEST if _collect_best(incumbent, workers) else Outcome.ACCEPTED
    plan = Plan(workers[0].current)
    value = workers[0].cost
    reason = f"the cost is {pretty(value)}, on {counted(len(plan.routes), 'route')}"
    return incumbent.step(0, move, outcome, reason, current=plan, current_value=value, at="start")
