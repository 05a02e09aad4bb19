"""A customer's places on the lines, by the earliest and latest times of the jobs around them."""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.changes import changes_at_job, customer_of
from travis.solvers.perishable.scheduling.kernels.network import separation
from travis.solvers.perishable.scheduling.kernels.problem import INF, Problem
from travis.solvers.perishable.scheduling.kernels.shortlist import needed
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, LATEST, TAIL, Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Policy, Workspace


@inner_kernel(inline="always")
def find_slots(problem: Problem, solution: Solution, workspace: Workspace, customer: int) -> float:
    """List the slots for a job of this customer alone, from 1 on. Return the least of their costs.

    Without production, entry 0 is the only slot.
    """
    policy = workspace.policy
    order = problem.orders[customer]
    events = solution.events
    times = solution.times
    policy.slot_count = 1
    workspace.slots[0].needed_before = -INF
    workspace.slots[0].needed_after = INF
    if not problem.traits.produces:
        slot = workspace.slots[0]
        slot.earliest = order.release
        slot.latest = INF
        slot.undisturbed = INF
        slot.tail = -INF
        return 0.0

    soonest = order.opens - order.lifespan
    last = order.closes - (problem.travel[0, customer] if problem.traits.metric else 0.0)
    cheapest = INF
    count = 1
    for number in range(len(problem.lines)):
        line = problem.lines[number]
        making = problem.making[customer, number]
        previous = 0
        following = as_int(solution.resources[len(problem.vehicles) + number].first)
        free = line.opens
        pause = 0.0 if order.product == line.product else line.pause
        if not problem.traits.batches:
            while following and -times[LATEST, following] < soonest - EPS:
                previous = following
                following = as_int(events[following].next)
            if previous:
                free = times[EARLIEST, previous]
                pause = line.changeover if events[previous].product != order.product else 0.0
        while making < INF:
            earliest = max(max(free + pause, order.release) + making, soonest)
            workspace.visits[previous].slots = count
            if earliest > last + EPS and not problem.traits.batches:
                break
            job = events[following]
            next_pause = line.changeover if following and job.product != order.product else 0.0
            gap = next_pause + job.before
            latest = min(line.closes, last, -times[LATEST, following] - gap)
            if earliest <= latest + EPS:
                old_pause = 0.0
                if previous and following:
                    old_pause = separation(events[previous], job) - job.before
                slot = workspace.slots[count]
                count += 1
                slot.line = number
                slot.previous = previous
                slot.earliest = earliest
                slot.latest = latest
                slot.undisturbed = times[EARLIEST, following] - gap if following else INF
                slot.needed_before = _need(solution, policy, previous) if previous else -INF
                slot.needed_after = _need(solution, policy, following) if following else INF
                slot.tail = times[TAIL, following] + gap
                slot.cost = policy.line_price * (pause + making + next_pause - old_pause)
                if problem.traits.replans:
                    before = customer_of(solution.tours, previous, problem.traits.batches)
                    after = customer_of(solution.tours, following, problem.traits.batches)
                    slot.cost += changes_at_job(problem.orders, customer, number, before, after)
                cheapest = min(cheapest, slot.cost)
            if not following:
                break
            previous = following
            following = as_int(job.next)
            free = times[EARLIEST, previous]
            pause = next_pause
    policy.slot_count = count
    return cheapest


@inner_kernel(inline="always")
def _need(solution: Solution, policy: Policy, job: int) -> float:
    departure = solution.events[job].partner
    return needed(policy, solution.times[EARLIEST, departure], -solution.times[LATEST, departure])


@inner_kernel(inline="always")
def join_batch(
    problem: Problem, solution: Solution, workspace: Workspace, customer: int, number: int
) -> bool:
    """Describe in slot 0 that tour's batch with the customer in it, if it can take the order."""
    order = problem.orders[customer]
    times = solution.times
    job = solution.events[number]
    line = job.resource - len(problem.vehicles)
    making = problem.making[customer, line]
    if making == INF or (job.changeover and job.product != order.product):
        return False
    earliest = problem.lines[line].opens + job.before
    if job.previous:
        earliest = times[EARLIEST, job.previous] + separation(solution.events[job.previous], job)
    slot = workspace.slots[0]
    slot.line = line
    slot.earliest = max(times[EARLIEST, number], max(earliest, order.release) + making)
    slot.latest = -times[LATEST, number]
    slot.undisturbed = INF
    slot.tail = -INF
    if job.next:
        gap = separation(job, solution.events[job.next])
        slot.undisturbed = times[EARLIEST, job.next] - gap
        slot.tail = times[TAIL, job.next] + gap
    slot.cost = workspace.policy.line_price * making
    return slot.earliest <= slot.latest + EPS
