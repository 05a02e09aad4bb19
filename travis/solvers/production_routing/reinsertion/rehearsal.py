"""The parts of an iteration, from going through it on a copy of the search.

The copy has its own random numbers, so it does what the search is about to do, and changes nothing.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from travis.core.numbers import pretty
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.annealing import Stretch
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.production_routing.reinsertion import annealing, moves
from travis.solvers.production_routing.reinsertion.annealer import Annealer
from travis.solvers.production_routing.reinsertion.annealing import PRUNED, Cooling
from travis.solvers.production_routing.reinsertion.delivery_schedule import NO_VISIT
from travis.solvers.production_routing.reinsertion.insertion import reinsert
from travis.solvers.production_routing.reinsertion.shadow_prices import align_customer
from travis.solvers.production_routing.reinsertion.wording import (
    move_in_words,
    periods_in_words,
    periods_touched,
)
from travis.solvers.protocol import Outcome, Place, Step, Table


class Rehearsal(NamedTuple):
    """Where the iteration leads, if it is accepted."""

    tried: Plan
    periods: tuple[int, ...]  # as `Step.periods`

    def added_to(self, step: Step, parts: Parts) -> Step:
        undone = step.outcome in (Outcome.REJECTED, Outcome.PRUNED)
        tried = self.tried if undone else None
        return replace(step, parts=parts.told(), tried=tried, periods=self.periods or step.periods)


def rehearse(annealer: Annealer, cooling: Cooling, stretch: Stretch, parts: Parts) -> Rehearsal:
    """Add the parts of the stretch's first iteration, which the annealer has yet to do."""
    copy = annealer.copy()
    data = copy.data
    state = copy.state
    current = state.solutions.current
    move = copy.last_move
    threshold = annealing.begin_iteration(data, state, cooling, stretch, stretch.first)
    before = copy.current_plan()
    value = current.objective.value
    parts.add(
        "draw",
        f"Draw a threshold for the plan with setups in {periods_in_words(copy.setups)}",
        f"its cost may rise by {pretty(move.allowed)}",
        current=before,
        current_value=copy.cost,
        variables=variables(threshold=move.allowed, temperature=move.heat),
    )
    complete = True
    if annealing.changes_setup(data, state.rng):
        moves.change_setup(data, current, move, state.rng)
        periods = periods_touched(copy)
        parts.add("setup", move_in_words(copy), current=before, periods=periods)
    else:
        complete, periods = _reschedule(copy, parts)
    if complete and annealing.judge(data, state, value, threshold) != PRUNED:
        parts.add(
            "flow",
            "Set the best quantities and production for these routes",
            current=copy.current_plan(),
            current_value=copy.cost,
            periods=periods,
        )
    return Rehearsal(copy.current_plan(), periods)


def _reschedule(copy: Annealer, parts: Parts) -> tuple[bool, tuple[int, ...]]:
    """`moves.reschedule`: whether all found a schedule, and the periods whose visits changed."""
    data = copy.data
    state = copy.state
    current = state.solutions.current
    visited = current.route_of > 0
    base_penalty = state.calibration.base_penalty
    pricing = moves.ruin(data, current, state.removal, state.insertion, base_penalty, state.rng)
    ruined = _periods((visited & (current.route_of == 0)).any(axis=0))
    words = f"Take out visits to {named(sorted(copy.moved))} in {_named(ruined)}"
    parts.add("ruin", words, removed=copy.moved, current=copy.current_plan(), periods=ruined)
    for i in copy.moved:
        kept = current.route_of[i] > 0
        if not reinsert(data, current, state.insertion, pricing, i):
            parts.add(
                "reinsert",
                f"Reschedule customer {i}",
                "no schedule keeps it in stock",
                Outcome.REJECTED,
                inserted=(i,),
                current=copy.current_plan(),
                variables=variables(customer=i),
            )
            return False, _touched(visited, current.route_of > 0, ruined)
        _tell_schedule(copy, i, visited[i], kept, parts)
        pricing = moves.without_lures(pricing)
    for i in copy.moved:
        align_customer(data, current, i)
    return True, _touched(visited, current.route_of > 0, ruined)


def _touched(before: np.ndarray, after: np.ndarray, ruined: tuple[int, ...]) -> tuple[int, ...]:
    """`Step.periods`, from who is visited when. Those that gained a visit come last."""
    gained = _periods((after & ~before).any(axis=0))
    lost = {*ruined, *_periods((before & ~after).any(axis=0))}
    return (*sorted(lost - set(gained)), *gained)


def _tell_schedule(copy: Annealer, i: int, old: np.ndarray, kept: np.ndarray, parts: Parts) -> None:
    """Customer i's new visits. By period: its `old` ones, and those that the ruin `kept`."""
    visits = copy.state.solutions.current.route_of[i] > 0
    added = _periods(visits & ~kept)
    formerly = "as before" if (visits == old).all() else f"instead of {_named(_periods(old))}"
    parts.add(
        "reinsert",
        f"Visit customer {i} in {_named(_periods(visits))}, {formerly}",
        inserted=(i,),
        current=copy.current_plan(),
        variables=variables(customer=i),
        state=(_offers_table(copy, i),),
        places=_passed_over(copy, i, added[-1] - 1) if added else (),
        periods=added or _periods(old & ~visits),
    )


def _offers_table(copy: Annealer, i: int) -> Table:
    """What the dynamic programme chose from, in the periods in which a new visit was allowed."""
    schedule = copy.state.insertion.schedule
    scale = copy.data.scale
    rows = []
    for t in range(copy.last_move.first, copy.last_move.last + 1):
        stage = schedule.stages[t]
        for number in range(stage.offers):
            offer = schedule.offers[t][number]
            taken = pretty(stage.quantity / scale) if number == stage.taken else "no visit"
            rows.append((t + 1, pretty(offer.fee), pretty(offer.room / scale), taken))
    columns = ("period", "cost of the detour", "room in the vehicle", "delivered")
    return Table(f"Visits offered to customer {i}", columns, tuple(rows))


def _passed_over(copy: Annealer, i: int, t: int) -> tuple[Place, ...]:
    """The other routes that were offered in a period in which the customer got a new visit."""
    schedule = copy.state.insertion.schedule
    current = copy.state.solutions.current
    stage = schedule.stages[t]
    places = []
    for number in range(stage.offers):
        offer = schedule.offers[t][number]
        if stage.taken not in (number, NO_VISIT):
            previous = int(offer.previous)
            first_stop = current.nodes[offer.route].first_stop
            following = int(current.links[t][previous].next if previous else first_stop)
            reason = "less room" if number < stage.taken else "dearer"
            places.append(Place(i, previous, following, float(offer.fee), reason))
    return tuple(places)


def _periods(held: ArrayLike) -> tuple[int, ...]:
    return tuple((np.flatnonzero(held) + 1).tolist())


def _named(periods: tuple[int, ...]) -> str:
    return named(periods, "period")
