"""What the steps of the search say."""

import math

from travis.core.numbers import pretty, signed
from travis.solvers.kit.wording import listed
from travis.solvers.production_routing.reinsertion.annealer import Annealer
from travis.solvers.production_routing.reinsertion.annealing import PRUNED, REJECTED
from travis.solvers.production_routing.reinsertion.relaxation import Setups
from travis.solvers.production_routing.reinsertion.removal import NO_PERIOD


def periods_in_words(setups: Setups) -> str:
    if not setups:
        return "no period"
    noun = "period" if len(setups) == 1 else "periods"
    return f"{noun} {', '.join(str(t + 1) for t in setups)}"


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
        return f"Reschedule {listed(annealer.moved)} in period {move.first + 1}"
    return f"Reschedule {listed(annealer.moved)} in periods {move.first + 1} to {move.last + 1}"


def reason_in_words(annealer: Annealer) -> str:
    """Why the last iteration ended as it did."""
    move = annealer.last_move
    if not math.isfinite(move.change):
        return "no schedule fits"
    change = signed(round(float(move.change), 6))
    if move.outcome == PRUNED:
        return f"at least {change} with the best quantities"
    if move.outcome == REJECTED:
        return f"{change} is too much at this temperature"
    return f"cost {change}; {excess_in_words(annealer)}" if annealer.excess else change


def excess_in_words(annealer: Annealer) -> str:
    return f"limits are still exceeded by {pretty(annealer.excess)}"
