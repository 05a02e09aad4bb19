"""What the steps of the search say."""

import math

from travis.core.numbers import pretty, signed
from travis.solvers.kit.wording import named
from travis.solvers.production_routing.reinsertion.annealer import Annealer
from travis.solvers.production_routing.reinsertion.annealing import PRUNED, REJECTED
from travis.solvers.production_routing.reinsertion.relaxation import Setups
from travis.solvers.production_routing.reinsertion.removal import NO_PERIOD


def periods_in_words(setups: Setups) -> str:
    return named((t + 1 for t in setups), "period")


def move_in_words(annealer: Annealer) -> str:
    """What the last iteration tried."""
    move = annealer.last_move
    if move.opened != NO_PERIOD and move.closed != NO_PERIOD:
        return f"Move the setup of period {move.closed + 1} to period {move.opened + 1}"
    if move.opened != NO_PERIOD:
        return f"Add a setup in period {move.opened + 1}"
    if move.closed != NO_PERIOD:
        return f"Drop the setup in period {move.closed + 1}"
    if move.first == move.last:
        return f"Reschedule {named(sorted(annealer.moved))} in period {move.first + 1}"
    return (
        f"Reschedule {named(sorted(annealer.moved))} in periods {move.first + 1} to {move.last + 1}"
    )


def periods_touched(annealer: Annealer) -> tuple[int, ...]:
    """`Step.periods` for the last iteration. For visits, they are all that were open to them."""
    move = annealer.last_move
    setups = tuple(int(t) + 1 for t in (move.closed, move.opened) if t != NO_PERIOD)
    if setups:
        return setups
    middle = int(move.first + move.last) // 2
    return (*(t + 1 for t in range(move.first, move.last + 1) if t != middle), middle + 1)


def kind_in_words(annealer: Annealer) -> str:
    move = annealer.last_move
    if move.opened != NO_PERIOD or move.closed != NO_PERIOD:
        return "change of setup"
    return "rerouting" if move.first == move.last else "rescheduling"


def reason_in_words(annealer: Annealer) -> str:
    """Why the last iteration ended as it did."""
    move = annealer.last_move
    if not math.isfinite(move.change):
        return "no schedule fits"
    change = signed(round(float(move.change), 6))
    allowed = signed(float(move.allowed))
    if move.outcome == PRUNED:
        return f"even with the best quantities, the cost would exceed the threshold of {allowed}"
    if move.outcome == REJECTED:
        return f"cost {change} exceeds the threshold of {allowed}"
    reason = f"cost {change}"
    if 0 < round(float(move.change), 6) <= move.allowed:
        reason += f" is within the threshold of {allowed}"
    return f"{reason}; {excess_in_words(annealer)}" if annealer.excess else reason


def excess_in_words(annealer: Annealer) -> str:
    return f"limits are still exceeded by a quantity of {pretty(annealer.excess)}"
