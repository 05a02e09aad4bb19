"""What a worker's last iteration did, in words and tables."""

import math
from functools import partial
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.solvers.jit.structs import Structs
from travis.solvers.kit.snapshot import snapshot
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.ruin_recreate.moves import Halt, Move, Offer, parts_of
from travis.solvers.perishable.scheduling.kernels import loop, recreate, rewiring, ruin
from travis.solvers.perishable.scheduling.kernels.problem import LEAST_GAIN
from travis.solvers.perishable.scheduling.kernels.solution import Solution
from travis.solvers.perishable.scheduling.kernels.workspace import Place
from travis.solvers.perishable.scheduling.plans import plan_of
from travis.solvers.perishable.scheduling.worker import Recording, Worker
from travis.solvers.protocol import Table

_DESTROY_OPERATORS = {
    ruin.NEAR_IN_SPACE: "near each other",
    ruin.NEAR_IN_TIME: "near each other in space and time",
    ruin.RANDOM_STRINGS: "here and there",
    ruin.JOB_STRINGS: "made at about one time",
    ruin.WHOLE_DAY: "a vehicle's day",
}
_REWIRINGS = {
    rewiring.HANDED_OVER: "Hand a tour to another vehicle",
    rewiring.SWAPPED_TOURS: "Swap tours between two vehicles",
    rewiring.SWAPPED_TAILS: "Let two vehicles swap the rest of their days",
    rewiring.SWAPPED_DAYS: "Let two vehicles swap their days",
    rewiring.REORDERED: "Move a tour within its day",
}
_REPAIR_OPERATORS = {
    recreate.AT_RANDOM: "in random order",
    recreate.LARGEST: "largest first",
    recreate.FARTHEST: "farthest first",
    recreate.NEAREST: "nearest first",
    recreate.NARROWEST: "narrowest window first",
    recreate.EARLIEST_WINDOW: "earliest window first",
    recreate.LATEST_WINDOW: "latest window first",
    recreate.MOST_MISSED: "the most missed first",
}
_PLACES = 4


class Narration:
    """The parts of a step that describe the worker's last iteration."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._problem = worker.problem
        self._state = worker.state
        self._log = worker.state.log
        traits = worker.problem.traits
        self._unit = float(traits.unit) if traits.makespan else 1.0  # of the score
        self._move = self._pool_and_fates()

    def move(self) -> str:
        """What was tried, and what it changed."""
        if self._log.constructed:
            return f"Begin from {self._worker.title}{self._move.effect}"
        attempt = self._move.attempt
        if rewired := _REWIRINGS.get(self._log.rewiring):
            attempt = f"{rewired}, {attempt[0].lower()}{attempt[1:]}"
        return attempt + (self._move.effect if self._log.complete else "")

    def reason(self) -> str:
        """Why it was accepted or rejected."""
        log = self._log
        if log.constructed:
            return "each customer takes its cheapest place"
        if log.change == math.inf:
            return "what is left breaks a rule"
        if abs(log.change) < LEAST_GAIN:
            return "the same score"
        amount = pretty(abs(float(log.change)) / self._unit)
        if log.change < 0:
            return f"the score is {amount} better"
        allowance = pretty(float(log.allowance) / self._unit)
        if not log.complete:
            return f"given up at a score {amount} worse, where {allowance} was allowed"
        if log.accepted and log.change > log.allowance:
            return f"the score is {amount} worse, but the plan is this round's best"
        return f"the score is {amount} worse, where {allowance} is allowed"

    def tables(self) -> tuple[Table, ...]:
        annealing = self._state.annealing
        policy = self._worker.workspace.policy
        scale = self._problem.traits.unit / self._unit
        rows: dict[str, str | float] = {
            "round": self._worker.title,
            "temperature": _rounded(annealing.temperature / self._unit),
            "price of a unit of travel while searching": _rounded(policy.travel_price * scale),
            "price of a unit of a line's time": _rounded(policy.line_price * scale),
            "moves accepted": f"{annealing.accepted / max(1, annealing.moves):.0%}",
            "required orders missing": int(self._worker.solution.totals.missing),
        }
        return Table("Cooling", ("quantity", "value"), tuple(rows.items())), self._move.table()

    def details(self, iteration: int) -> dict[str, Any]:
        """The other fields of its step."""
        log = self._log
        move = self._move
        current = plan_of(self._problem, self._worker.solution)
        fields = {"inserted": move.inserted, "removed": move.removed, "moved": move.moved}
        temperature = self._state.annealing.temperature / self._unit
        if log.constructed:
            shown = variables(round=self._worker.title, temperature=temperature)
            return fields | {"current": current, "at": "begin", "variables": shown, "kind": "begin"}
        details: dict[str, Any] = fields | {"current": current, "at": "decide", "kind": move.ruin}
        details["variables"] = variables(
            gain=-log.change / self._unit,
            threshold=-log.allowance / self._unit,
            temperature=temperature,
        )
        if self._worker.recording:
            before = plan_of(self._problem, self._state.current)
            halt = partial(self._halted, self._worker.recording)
            lines = len(self._problem.lines) > 1
            details["parts"] = parts_of(iteration, move, before, int(log.offered), halt, lines)
            if not log.accepted:
                details["tried"] = plan_of(self._problem, self._state.candidate)
        return details

    def _pool_and_fates(self) -> Move:
        workspace = self._worker.workspace
        pool = workspace.pool[: workspace.policy.pooled]
        old = self._state.current.stops[pool]
        new = self._state.candidate.stops[pool]
        was_served = old["tour"] > 0
        is_served = new["tour"] > 0
        elsewhere = (old["previous"] != new["previous"]) | (old["next"] != new["next"])

        def those(chosen: np.ndarray) -> tuple[int, ...]:
            return tuple(pool[chosen].tolist())

        # Who had no turn in a move that was given up has not been dropped.
        had_turn = np.arange(len(pool)) < self._log.offered
        return Move(
            pool=tuple(pool.tolist()),
            taken=those(was_served),
            inserted=those(is_served & ~was_served),
            removed=those(was_served & ~is_served & had_turn),
            moved=those(was_served & is_served & elsewhere),
            ruin=_DESTROY_OPERATORS[self._log.destroy_operator],
            order=_REPAIR_OPERATORS[self._log.repair_operator],
        )

    def _halted(self, recording: Recording, turn: int) -> Halt:
        state, workspace, stretch = snapshot(recording)
        workspace.policy.halt = turn + 1
        loop.run(self._problem, state, workspace, stretch)
        places = workspace.shortlist[: workspace.policy.listed]
        return Halt(plan_of(self._problem, state.candidate), self._offers(state.candidate, places))

    def _offers(self, solution: Solution, places: Structs[Place]) -> list[Offer]:
        tours = places["tour"]
        after = np.where(tours, places["after"], 0)
        before = np.where(after, solution.stops["next"][after], solution.tours["first"][tours])
        columns = (places["cost"] / self._unit, places["vehicle"] + 1, after, before)
        return list(map(Offer, *(column.tolist() for column in columns)))


def _rounded(number: float) -> float:
    return round(float(number), _PLACES)
