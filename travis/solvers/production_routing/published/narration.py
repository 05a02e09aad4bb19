"""The transfers between periods, in words and as parts of a step."""

from collections.abc import Sequence

from travis.core.numbers import pretty
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.production_routing.published.steps import cost_change, shown
from travis.solvers.production_routing.published.transfers import Transfer
from travis.solvers.production_routing.solution import Solution


def in_brief(move: Transfer) -> str:
    """'a forward transfer for customer 3 from period 2 to period 4'."""
    source, target = move.periods
    whom = named(move.customers)
    return f"a {move.kind.value} for {whom} from period {source + 1} to period {target + 1}"


def periods_of(moves: Sequence[Transfer]) -> tuple[int, ...]:
    """`Step.periods`: each once, and the last move's target last."""
    periods = [t + 1 for move in moves for t in move.periods]
    return tuple(dict.fromkeys(reversed(periods)))[::-1]


def tell_transfer(parts: Parts, move: Transfer, before: Solution) -> None:
    scale = before.data.scale
    shifts = [
        f"a quantity of {pretty(shift.quantity / scale)} to customer {shift.customer} in period"
        f" {shift.target + 1} instead of period {shift.source + 1}"
        for shift in move.shifts
    ]
    first = move.shifts[0]
    parts.add(
        move.kind.name.lower(),
        f"Deliver {', and '.join(shifts)}",
        cost_change(move.solution, before),
        moved=move.customers,
        variables=variables(customer=first.customer, quantity=first.quantity / scale),
        periods=periods_of([move]),
        **shown(move.solution),
    )
