"""The solver `mip` for the perishable models."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from travis.core import options as settings
from travis.core.numbers import decimals
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.solvers.mip.formulation import Formulation, steps, write
from travis.solvers.mip.lp import Model, Values
from travis.solvers.perishable.bounds import upper_bound
from travis.solvers.perishable.mip import fixed_order, several_tours, single_tour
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
    name = task.model
    network = network_of(instance, name)
    free = traits(name).free_production
    if traits(name).fixed_order:
        size = fixed_order.size(network)
    elif traits(name).single_tour:
        size = single_tour.size(network, free)
    else:
        size = several_tours.size(network, free, len(set(instance.capacities)) if free else 1)

    def build(model: Model) -> Callable[[Values], Plan]:
        routing = Routing(model, instance, network)
        if traits(name).fixed_order:
            return fixed_order.build(routing, not traits(name).starts_at_zero)
        return (single_tour if traits(name).single_tour else several_tours).build(routing, free)

    return Formulation(size, build, upper_bound(instance, name), grain=_grain(instance))


def _grain(instance: Instance) -> float:
    """What the value of every earliest schedule is a multiple of; 0 if unrounded distances enter
    it.
    """
    sites = instance.sites
    weights = instance.weights
    amounts = [site.demand for site in sites[1:]]
    amounts += [weights.fleet * capacity for capacity in instance.capacities if weights.fleet]
    places = decimals(amounts)
    if prices := [
        price
        for price in (weights.travel, *(site.priority * (weights.tardiness or 0) for site in sites))
        if price
    ]:
        if instance.distance_rule == "exact":
            return 0.0
        times = [time for site in sites for time in (site.opens, site.closes, site.service)]
        times += [instance.lifespan, *instance.travel_times.values()]
        places = max(
            places, decimals(prices) + max(decimals(times), PLACES[instance.distance_rule])
        )
    return 10.0**-places
