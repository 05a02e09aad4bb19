"""PyVRP (Wouda, Lan and Kool, 2024) as a plug-in, where `pip install pyvrp` has put it.

    travis solve day.vrp --plugin pyvrp_plugin.py --solver pyvrp --time-limit 5

PyVRP knows nothing of production, lifespans or a cost per load. It routes without them. Each of its
new best solutions is then made into a plan: routes are turned into their cheaper direction, and
customers whose delivery breaks a rule are dropped. So it is a fair rival only on plain routing.
"""

import math
import queue
import threading
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import travis

SCALE = 1_000  # PyVRP computes in whole numbers
NEVER = 10**12
PRIZE = 1_000  # without a travel weight, a unit of demand outweighs this much travel
ITERATIONS = 2_000  # when there is no limit


def scaled(value: Any, rounding: Callable[[Any], int] = math.ceil) -> int:
    return NEVER if value == math.inf else rounding(value * SCALE)


def matrix(instance: Any, measure: Callable[[int, int], Any]) -> list[list[int]]:
    sites = range(instance.n + 1)
    return [[0 if i == j else scaled(measure(i, j)) for j in sites] for i in sites]


def locations(pyvrp: ModuleType, instance: Any) -> list[Any]:
    return [pyvrp.Location(float(site.x), float(site.y)) for site in instance.sites]


def loading_data(pyvrp: ModuleType, instance: Any) -> Any:
    costs = instance.costs
    fixed = costs.vehicle / costs.distance if costs.distance else 0
    fleet = pyvrp.VehicleType(
        instance.n, [scaled(instance.capacity, math.floor)], fixed_cost=scaled(fixed)
    )
    clients = [pyvrp.Client(i, [scaled(instance.sites[i].demand)]) for i in instance.customers]
    lengths = [matrix(instance, instance.distance)]
    return pyvrp.ProblemData(
        locations(pyvrp, instance), clients, [pyvrp.Depot(0)], [fleet], lengths, lengths
    )


def loading_plan(task: travis.Task, solution: Any) -> Any:
    def cost(route: tuple[int, ...]) -> Any:
        return travis.check(task.instance, travis.loading.Plan((route,))).objective

    routes = [tour for route in solution.routes() for tour in tours_of(route)]
    return travis.loading.Plan(tuple(min(route, route[::-1], key=cost) for route in routes))


def perishable_data(pyvrp: ModuleType, instance: Any) -> Any:
    plant = instance.sites[0]
    hours = {"tw_early": scaled(plant.opens), "tw_late": scaled(plant.closes or math.inf)}
    weight = instance.weights.travel
    clients = [
        pyvrp.Client(
            i,
            [scaled(site.demand)],
            service_duration=scaled(site.service),
            tw_early=scaled(site.opens, math.floor),
            tw_late=scaled(site.closes, math.floor),
            prize=scaled(site.demand / weight if weight else site.demand * PRIZE),
            required=False,
        )
        for i, site in enumerate(instance.sites[1:], 1)
    ]
    fleet = [
        pyvrp.VehicleType(1, [scaled(capacity, math.floor)], reload_depots=[0], **hours)
        for capacity in instance.capacities
    ]
    times = [matrix(instance, instance.travel)]
    return pyvrp.ProblemData(
        locations(pyvrp, instance), clients, [pyvrp.Depot(0, **hours)], fleet, times, times
    )


def perishable_plan(task: travis.Task, solution: Any) -> travis.Plan:
    tours = [
        travis.Tour(route.vehicle_type() + 1, tour)
        for route in solution.routes()
        for tour in tours_of(route)
    ]
    tours.sort(key=lambda tour: task.instance.sites[tour.customers[0]].opens)
    plan = travis.Plan(tuple(tours))
    while violations := travis.check(task.instance, plan, task.model).violations:
        culprit = violations[0].customer or plan.served[-1]
        rest = [(vehicle, [i for i in tour if i != culprit]) for vehicle, tour in plan.tours]
        plan = travis.Plan(tuple(rest))
    return plan


def tours_of(route: Any) -> list[tuple[int, ...]]:
    """A route of PyVRP may return to the depot between its tours."""
    tours: list[list[int]] = [[]]
    for stop in route:
        if stop.is_client():
            tours[-1].append(stop.idx + 1)
        else:
            tours.append([])
    return [tuple(tour) for tour in tours if tour]


def iterations(pyvrp: ModuleType, data: Any, seed: int) -> Iterator[Any]:
    """PyVRP's best solution after each iteration. It runs on a thread, which waits in between."""
    results: queue.SimpleQueue[Any] = queue.SimpleQueue()
    orders: queue.SimpleQueue[bool] = queue.SimpleQueue()

    class Report(pyvrp.IteratedLocalSearchCallbacks):
        def on_iteration(self, current: Any, candidate: Any, best: Any, costs: Any) -> None:
            results.put(best)

    def search() -> None:
        params = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=Report()))
        try:
            pyvrp.solve(data, lambda _: not orders.get(), seed % 2**32, False, params=params)
        except Exception as error:
            results.put(error)

    threading.Thread(target=search, daemon=True).start()
    try:
        while True:
            orders.put(True)
            if isinstance(result := results.get(), Exception):
                raise result
            yield result
    finally:
        orders.put(False)


def solver(data_of: Callable[..., Any], plan_of: Callable[..., Any], sign: int) -> Any:
    """`sign` is 1 where the objective is maximised, and -1 where it is minimised."""

    def solve(task: travis.Task, options: Any, control: travis.Control) -> Iterator[travis.Step]:
        try:
            import pyvrp
        except ImportError:
            raise travis.Unsupported("PyVRP is not installed; run: pip install pyvrp") from None
        if not task.instance.n:
            return
        known = best = value = None
        found = iterations(pyvrp, data_of(pyvrp, task.instance), control.seed)
        for iteration, solution in enumerate(found, 1):
            outcome = travis.Outcome.REJECTED
            if solution is not known and solution.is_feasible():
                known = solution
                plan = plan_of(task, solution)
                report = travis.check(task.instance, plan, task.model)
                objective = float(report.objective)
                if report.feasible and (value is None or sign * objective > sign * value):
                    outcome = travis.Outcome.BEST
                    best = plan
                    value = objective
            move = "Perturb the routes, then search locally"
            standing = {"current": best, "current_value": value, "best": best, "best_value": value}
            yield travis.Step(iteration, move, outcome, **standing)
            if control.unlimited and iteration >= ITERATIONS:
                return

    return solve


ABOUT = {
    "title": "PyVRP",
    "description": "PyVRP's iterated local search, on the routing part of the problem alone.",
    "source": "Wouda, Lan and Kool (2024), PyVRP: a high-performance VRP solver package",
}
travis.register_solver("pyvrp", solver(loading_data, loading_plan, -1), models=["vrplc"], **ABOUT)
travis.register_solver(
    "pyvrp",
    solver(perishable_data, perishable_plan, 1),
    models=["mvmtp"],
    rules=["fleet", "lifespan", "rate", "service", "travel-times", "travel-weight"],
    **ABOUT,
)
