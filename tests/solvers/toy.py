"""A solver without kernels for testing the machinery: it serves or drops one random customer per
iteration.
"""

import random
from dataclasses import dataclass

from travis.core import options
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers import catalogue
from travis.solvers.protocol import Node, Outcome, Step, Table, Task
from travis.solvers.search import Limits, Request

INSTANCE = Instance(
    (
        Site(0, 0, 0, 0, 0),
        *(Site(1 + i * 7 % 9, 0, 900, i * 5 % 13 - 6, i * 3 % 11 - 5) for i in range(1, 13)),
    ),
    capacities=(40,),
    name="<b>toy</b>",
)


@dataclass(frozen=True)
class Options(options.Options):
    length: int = options.option(300, "Iterations when there is no limit.", minimum=1)


def plan_of(served):
    return Plan((Tour(1, tuple(sorted(served))),))


def solve(task, options, control):
    rng, instance = random.Random(control.seed), task.instance
    served = frozenset(task.start.served if task.start else ()) | task.pins.customers
    if not check(instance, task.model, plan_of(served)).feasible:
        served = task.pins.customers

    def worth(customers):
        return sum(instance.sites[i].demand for i in customers)

    best, iteration, customer, adding, outcome = served, 0, 0, False, Outcome.ACCEPTED
    while True:
        touched = (customer,) if customer else ()
        yield Step(
            iteration,
            f"{'Insert' if adding else 'Remove'} {customer}" if customer else "Start",
            outcome,
            inserted=touched if adding else (),
            removed=() if adding else touched,
            current=plan_of(served),
            current_value=worth(served),
            best=plan_of(best),
            best_value=worth(best),
            bound=instance.total_demand + 1,
            state=(
                Table("Kept", ("Plan", "Value"), (("<i>best</i>", worth(best)),), (plan_of(best),)),
            ),
            nodes=(
                Node((), "root", Outcome.ACCEPTED),
                Node((customer,), f"flip {customer}", outcome, "why", 1, 2),
            ),
        )
        if control.unlimited and iteration >= options.length:
            return
        for _ in range(
            min(control.budget, options.length - iteration) if control.unlimited else control.budget
        ):
            iteration, customer = iteration + 1, rng.randint(1, instance.n)
            adding, tried = customer not in served, served ^ {customer}
            if (
                worth(tried) > instance.capacities[0]
                or not task.pins.customers <= tried
                or task.pins.tours
            ):
                outcome = Outcome.REJECTED
            else:
                served, outcome = (
                    tried,
                    Outcome.BEST if worth(tried) > worth(best) else Outcome.ACCEPTED,
                )
                best = max(best, served, key=worth)


def install(monkeypatch, name="toy", method=solve):
    """Offer a solver for the length of one test."""
    monkeypatch.setattr(catalogue, "_ENTRIES", list(catalogue.entries()))
    models = ("svmtp", "mvmtp")
    catalogue.register(catalogue.Entry(name, models, "Toy", method, False, True, True, Options))


def request(solver="toy", task=None, options=None, **limits):
    return Request(task or Task(INSTANCE, "svmtp"), solver, options or {}, Limits(**limits))
