"""Inserting one customer: its positions are tried, best first, until one passes the full check.

Under interleaved production its order also needs a *slot*: a place in the production order.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.ruin_recreate.kernels.edits import (
    add_order,
    drop_unserved_orders,
    join_tours,
    link,
    open_tour,
    split_tour,
    unlink,
)
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.positions import find_positions
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, LEAST_GAIN, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.shortlist import best_position
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import (
    BETWEEN_STOPS,
    ENDS_TOUR,
    STARTS_TOUR,
    Position,
    Workspace,
)

_CHECK_EFFORT = 4
"""What a full check counts as, where a scan for positions or for slots counts as 1."""

_SLOTS_PER_POSITION = 2
"""The slots that a move tries with one position."""

_SLOT_SCAN_PATIENCE = 0.1
"""The patience that a scan for slots uses up, where a failed full check uses up 1."""

_MOST_REPRICED = 3
"""So many positions of one customer may go back on the list, for being dearer than estimated."""

_SCORE_TIE = 1e-6
"""A repriced position that is no further behind the next one is kept."""


@inner_kernel
def insert(problem: SearchProblem, solution: Solution, workspace: Workspace, customer: int) -> bool:
    """Serve the customer if that is feasible and pays. Otherwise leave the solution as it is."""
    policy = workspace.policy
    counts = workspace.counts
    interleaved = solution.totals.interleaved
    if interleaved:
        _find_slots(problem.data, solution, workspace, customer)
        if not counts.slots:
            return False
    find_positions(problem, solution, workspace, customer)

    old_value = solution.totals.value
    patience = float(policy.patience)
    repriced = 0
    while counts.positions and patience > 0:
        position = best_position(workspace.positions, counts.positions)
        score = position.score
        if score == INF:
            break
        position.score = INF  # tried
        tries = 1
        if interleaved:
            tries = _score_slots(problem.data, solution, workspace, position, customer)
            patience -= _SLOT_SCAN_PATIENCE
        for _ in range(tries):
            number = _apply(solution, workspace, position, customer)
            counts.effort += _CHECK_EFFORT
            feasible = evaluate(problem, solution)
            gain = solution.totals.value - old_value
            if policy.free_fleet and not position.tour:
                gain += problem.data.vehicles[position.vehicle].cost
            if feasible and (gain > LEAST_GAIN or policy.forced):
                if interleaved or repriced == _MOST_REPRICED:
                    return True
                if not _reprice(problem, workspace, position, customer, score, gain):
                    return True
                repriced += 1
                patience += 1
            _undo(problem, solution, position, customer, number)
            patience -= 1
            if patience <= 0:
                break
    return False


@inner_kernel(inline="source")
def _apply(solution: Solution, workspace: Workspace, position: Position, customer: int) -> int:
    """Put the customer at the position, and return the tour that it went into or split."""
    if solution.totals.interleaved:
        add_order(solution, customer, _take_best_slot(workspace))
    number = position.tour if position.tour else open_tour(solution, position.vehicle, as_int(0))
    link(solution, customer, number, position.before)
    if position.kind == ENDS_TOUR:
        split_tour(solution, number, customer)
    elif position.kind == STARTS_TOUR:
        split_tour(solution, number, position.before)
    return number


@inner_kernel(inline="source")
def _undo(
    problem: SearchProblem, solution: Solution, position: Position, customer: int, number: int
) -> None:
    unlink(solution, customer)
    drop_unserved_orders(solution)
    if position.kind != BETWEEN_STOPS:
        join_tours(solution, number)
    evaluate(problem, solution)


@inner_kernel(inline="always")
def _reprice(
    problem: SearchProblem,
    workspace: Workspace,
    position: Position,
    customer: int,
    score: float,
    gain: float,
) -> bool:
    """Put a position back on the list if its true gain puts it behind another, and say so.

    That happens where lateness has a price, which the filters only estimate.
    """
    if not problem.switches.late_costs or position.repriced:
        return False
    prize = problem.data.sites[customer].value
    if problem.pins[customer].must_serve:
        prize += problem.pin_penalty
    true_score = score + (prize - gain - position.cost)
    runner_up = best_position(workspace.positions, workspace.counts.positions)
    if true_score <= runner_up.score + _SCORE_TIE:
        return False
    position.score = true_score
    position.repriced = True
    return True


@inner_kernel(inline="always")
def _find_slots(data: ProblemData, solution: Solution, workspace: Workspace, customer: int) -> None:
    """Fill `workspace.slots` with the places on the line that can make room for the order."""
    site = data.sites[customer]
    order_count = solution.totals.order_count
    count = 0
    earliest_start = 0.0
    for place in range(order_count + 1):
        following = solution.production_order[place] if place < order_count else 0
        stop = solution.stops[following]
        latest_end = stop.latest_completion - data.sites[following].production if following else INF
        completion = earliest_start + site.production
        if completion > site.closes + EPS:
            break
        if max(completion, site.opens - data.lifespan) <= latest_end + EPS:
            slot = workspace.slots[count]
            slot.place = place
            slot.earliest_start = earliest_start
            slot.latest_end = latest_end
            count += 1
        earliest_start = stop.earliest_completion
    workspace.counts.slots = count


@inner_kernel(inline="always")
def _score_slots(
    data: ProblemData, solution: Solution, workspace: Workspace, position: Position, customer: int
) -> int:
    """Score the slots that suit a position, and return how many of them to try."""
    production = data.sites[customer].production
    wanted = _wanted_start(data, solution, workspace, position, customer)
    suitable = 0
    for k in range(workspace.counts.slots):
        slot = workspace.slots[k]
        completion = max(slot.earliest_start + production, position.earliest_completion)
        suits = completion <= min(slot.latest_end, position.latest_departure) + EPS
        slot.score = abs(slot.earliest_start - wanted) if suits else INF
        suitable += suits
    workspace.counts.effort += 1
    return suitable if workspace.policy.thorough else min(suitable, _SLOTS_PER_POSITION)


@inner_kernel(inline="source")
def _wanted_start(
    data: ProblemData, solution: Solution, workspace: Workspace, position: Position, customer: int
) -> float:
    """When best to start the order: beside that of a neighbour on its tour, or else at random."""
    stops = solution.stops
    before = position.before
    after = stops[before].next if before else solution.tours[position.tour].first
    if before and position.kind != STARTS_TOUR:
        return stops[before].earliest_completion
    if after and position.kind != ENDS_TOUR:
        return stops[after].earliest_completion - data.sites[after].production
    site = data.sites[customer]
    earliest = max(0.0, position.earliest_completion - site.production)
    latest = min(position.latest_departure, site.due)
    return earliest + uniform(workspace.rng) * (latest - earliest)


@inner_kernel(inline="always")
def _take_best_slot(workspace: Workspace) -> int:
    """The place of the slot with the lowest score, which then counts as tried."""
    slots = workspace.slots
    best = 0
    for k in range(1, workspace.counts.slots):
        if slots[k].score < slots[best].score:
            best = k
    slots[best].score = INF
    return slots[best].place
