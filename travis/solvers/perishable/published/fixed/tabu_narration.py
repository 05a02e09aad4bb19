"""The iterations of the tabu search over selections, as steps."""

import math
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.selection import plan_of, worth
from travis.solvers.perishable.published.explanations import judged
from travis.solvers.perishable.published.monitor import gained
from travis.solvers.perishable.published.selection_list import customers_of
from travis.solvers.perishable.published.selection_search import (
    ADDED,
    EXCHANGED,
    REFUSED,
    RESTARTED,
    Search,
)
from travis.solvers.protocol import Control, Outcome, Step, Table, Task

_LINES = {ADDED: "add", EXCHANGED: "exchange", REFUSED: "refuse"}


class TabuNarrator:
    """Describes the last iteration. `best` takes the search's best, unless it holds a better."""

    def __init__(
        self, task: Task, data: ProblemData, search: Search, best: Incumbent[Plan], control: Control
    ) -> None:
        self._task = task
        self._data = data
        self._search = search
        self._best = best
        self._control = control

    def step(self) -> Step:
        search = self._search
        state = search.state
        best = self._best
        leads = not best.better(best.value, than=state.best_value)
        if leads:
            best.keep(plan_of(search.best[: state.best_count].tolist()), state.best_value)
        current = plan_of(customers_of(search.selection))
        value = float(search.selection.totals.value)
        filled = state.iteration == 0 or state.move == RESTARTED
        move, reason = self._describe(value)
        outcome = Outcome.REJECTED if state.move == REFUSED else Outcome.ACCEPTED
        if state.improved_at == state.iteration and value > 0:
            outcome = Outcome.BEST if leads else Outcome.ACCEPTED
            if state.aspired and not filled:
                reason += f"; customer {state.tried} was tabu, but a new best admits it"
        if filled:
            at = "restart" if state.iteration else "start"
            details: dict[str, object] = {"inserted": current.served, "at": at, "kind": at}
        else:
            details = self._details(current, value)
        left = search.tabu_until - state.iteration
        tabu = [(customer, int(left[customer])) for customer in np.flatnonzero(left > 0).tolist()]
        tabu.sort(key=lambda row: row[1])
        counters = (int(state.tenure), int(state.stalled))
        return best.step(
            int(state.iteration),
            move,
            outcome,
            reason,
            current=current,
            current_value=value,
            state=(
                Table("Tabu list", ("customer", "iterations left"), tuple(tabu)),
                Table("Search", ("tenure λ", "iterations without progress"), (counters,)),
            ),
            tabu=tuple(tabu),
            **details,
        )

    def _describe(self, value: float) -> tuple[str, str]:
        """The last move in words, and what came of it."""
        state = self._search.state
        if state.iteration == 0:
            return "Build the starting selection", f"worth {pretty(value)}"
        if state.move == RESTARTED:
            return "Restart from a random selection", f"worth {pretty(value)}"
        move = f"Add customer {state.tried}"
        if state.move == REFUSED:
            return move, "no single removal makes room, so it becomes tabu"
        reason = gained(value - state.previous_value)
        if state.move == EXCHANGED:
            move += f", and remove customer {state.leaver}"
            reason += (
                f"; order {state.leaver} is the smallest whose removal makes room, and becomes tabu"
            )
        return move, reason

    def _details(self, current: Plan, value: float) -> dict[str, object]:
        """The other fields of the step for an attempt to add a customer."""
        state = self._search.state
        customer = int(state.tried)
        leaver = int(state.leaver)
        used = {"customer": customer}
        if state.move == EXCHANGED:
            used["leaver"] = leaver
        forced = None
        parts = Parts(self._control, int(state.iteration))
        if leaver:
            used["tenure"] = int(self._search.tabu_until[leaver] - state.iteration)
            forced = plan_of(sorted({*current.served, customer, leaver}))
            if parts:
                self._tell_repair(parts, forced, customer)
        return {
            "inserted": (customer,),
            "removed": (leaver,) if state.move == EXCHANGED else (),
            "at": _LINES[state.move],
            "variables": variables(**used, value=value, best=self._best.value),
            "kind": "exchange" if leaver else "insertion",
            "parts": parts.told(),
            "tried": forced if state.move == REFUSED else None,
        }

    def _tell_repair(self, parts: Parts, forced: Plan, customer: int) -> None:
        value, fault = judged(self._task, forced)
        shown: dict[str, Any] = {
            "current": forced,
            "current_value": value,
            "variables": variables(customer=customer),
        }
        move = f"Add customer {customer}"
        parts.add("choose", move, f"now {fault}", inserted=(customer,), **shown)
        selection = np.array(forced.served)
        blockers = tuple(
            other
            for other in forced.served
            if other != customer
            and worth(self._data, selection[selection != other], len(selection) - 1) > -math.inf
        )
        parts.add(
            "blockers",
            "Find whose removal would repair the selection",
            f"that of {named(blockers)}" if blockers else "nobody's",
            moved=blockers,
            **shown,
        )
