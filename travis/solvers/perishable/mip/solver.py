"""The solver `mip` for the perishable models."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from travis.core import options as settings
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.rules import uses_later_rules
from travis.solvers.mip.formulation import Formulation, steps, write
from travis.solvers.mip.lp import Model, Values
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.mip import fixed_order, several_tours, single_tour
from travis.solvers.perishable.mip.all_rules import programme as all_rules
from travis.solvers.perishable.mip.all_rules.graph import Graph
from travis.solvers.perishable.mip.grain import grain
from travis.solvers.perishable.mip.network import network_of
from travis.solvers.perishable.mip.routing import Routing
from travis.solvers.protocol import Control, Step, Task


@dataclass(frozen=True)
class Options(settings.Options):
    """The programmes have no parameters."""


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    yield from steps(task, formulate(task), control)


def export(task: Task, path: str | os.PathLike[str]) -> None:
    """Save the task's programme as LP or MPS, by the ending."""
    write(task, formulate(task), path)


def formulate(task: Task) -> Formulation:
    instance = task.instance
    if uses_later_rules(instance.rules):
        return _with_all_rules(instance)
    network = network_of(instance, task.model)
    free_production = traits(task.model).free_production
    programme: Callable[[Routing], Callable[[Values], Plan]]
    if traits(task.model).fixed_order:
        size = fixed_order.size(network)
        programme = fixed_order.build
    elif traits(task.model).single_tour:
        size = single_tour.size(network, free_production)
        programme = partial(single_tour.build, free_production=free_production)
    else:
        size = several_tours.size(instance, network, free_production)
        programme = partial(several_tours.build, free_production=free_production)

    def build(model: Model) -> Callable[[Values], Plan]:
        return programme(Routing(model, instance, network))

    return Formulation(size, build, upper_bound(instance, task.model), grain=grain(instance))


def _with_all_rules(instance: Instance) -> Formulation:
    graph = Graph(instance)
    prizes = float(sum(map(instance.prize_of, graph.orders))) if instance.maximises else None
    build = partial(all_rules.build, graph)
    return Formulation(all_rules.size(graph), build, prizes, grain=grain(instance))
