"""The feasible schedule of the multi-vehicle ILS, and the insertions that keep it feasible."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.mvmtp.carlier import SearchNode, carlier, room_for
from travis.solvers.perishable.published.mvmtp.routes import (
    Offer,
    Routes,
    drivable,
    empty_routes,
    insert,
    remove,
)
from travis.solvers.perishable.published.mvmtp.schrage import Line, new_line
from travis.solvers.perishable.published.setup import NEVER


class Settings(Struct):
    split_load: float  # the share of the capacity above which a tour is split
    split_slack: float  # the lifespan flexibility below which a tour is split
    latest_completions: bool  # judge that flexibility with production at the latest
    split_on_demand: bool  # see `split_for`
    own_tours: bool  # a customer may get a new tour of a vehicle that is in use
    skip_losses: bool  # leave out a customer whose detour costs more than it brings


class Effort(Struct):
    work: int  # in stops visited


class Schedule(NamedTuple):
    """Routes, and the last feasible production for them. Trials overwrite only `line`."""

    routes: Routes
    line: Line
    nodes: Structs[SearchNode]  # room for Carlier's algorithm
    production: np.ndarray  # the order on the line, ended by a 0
    completion: np.ndarray  # by customer, timed as the settings say
    earliest_completion: np.ndarray  # by customer, as Carlier's algorithm times it
    settings: Settings
    effort: Effort


def empty_schedule(data: ProblemData, settings: Settings, most_nodes: int) -> Schedule:
    sites = len(data.sites)
    line = new_line(data.sites["production"])
    return Schedule(
        routes=empty_routes(data, line.jobs),
        line=line,
        nodes=room_for(most_nodes),
        production=np.zeros(sites, np.int64),
        completion=np.zeros(sites),
        earliest_completion=np.zeros(sites),
        settings=settings,
        effort=Effort.one(),
    )


@kernel(allocates=False)
def plan_production(schedule: Schedule) -> bool:
    """Lines 10 to 12: sequence the line for the routes as they are, and keep that if feasible."""
    jobs = schedule.line.jobs
    sequence = schedule.line.sequence
    lateness, nodes = carlier(schedule.line, schedule.nodes)
    schedule.effort.work += 4 * len(jobs) * nodes
    if lateness > 0:
        return False
    count = 0
    while sequence[count]:
        count += 1
    schedule.production[count] = 0
    next_start = NEVER
    for place in range(count - 1, -1, -1):
        customer = sequence[place]
        job = jobs[customer]
        earliest = job.start + job.duration
        end = min(next_start, job.due) if schedule.settings.latest_completions else earliest
        schedule.production[place] = customer
        schedule.completion[customer] = end
        schedule.earliest_completion[customer] = earliest
        next_start = end - job.duration
    for index in range(len(schedule.routes.vehicles)):
        schedule.routes.vehicles[index].checked = False
    return True


@inner_kernel
def try_insert(
    data: ProblemData, schedule: Schedule, index: int, gap: int, site: int, alone: int
) -> bool:
    """Insert the site if the whole schedule stays feasible."""
    vehicle = schedule.routes.vehicles[index]
    insert(data, schedule.routes, index, gap, site, alone)
    schedule.effort.work += 3 * vehicle.stop_count
    if drivable(vehicle) and plan_production(schedule):
        return True
    remove(data, schedule.routes, index, gap + 1)
    return False


@inner_kernel(inline="always")
def acceptable(offer: Offer, skip_losses: bool) -> bool:
    return offer.time_warp <= EPS and offer.overload <= EPS and (offer.gain >= 0 or not skip_losses)
