"""What a worker's last iteration did, in words and tables."""

import math
from functools import partial
from typing import Any

from travis.core.numbers import pretty, signed
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.ruin_recreate.kernels import recreate, ruin
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN
from travis.solvers.perishable.ruin_recreate.kernels.state import (
    CONSTRUCT,
    MOVE,
    MOVED,
    PUT_BACK,
    PUT_IN,
    TAKEN_OUT,
)
from travis.solvers.perishable.ruin_recreate.moves import Move, parts_of
from travis.solvers.perishable.ruin_recreate.plans import plan_of
from travis.solvers.perishable.ruin_recreate.race import LEADERS_SHOWN, Race
from travis.solvers.perishable.ruin_recreate.replay import halted
from travis.solvers.perishable.ruin_recreate.setup import meets_pins
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Table, Variables

_DESTROY_OPERATORS = {
    ruin.ADJACENT_STRINGS: "near each other",
    ruin.RANDOM_STRINGS: "here and there",
    ruin.END_STRING: "at one end of a tour",
}
_REPAIR_OPERATORS = {
    recreate.AT_RANDOM: "in random order",
    recreate.BY_VALUE: "largest first",
    recreate.UNSERVED_FIRST: "the unserved first",
    recreate.BY_RATIO: "by value for the time taken",
    recreate.BY_WINDOW: "by their windows",
}
_PLACES = 4


class Narration:
    """The parts of a step that describe the worker's last iteration."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._problem = worker.problem
        self._log = worker.state.log
        self._annealing = worker.state.annealing
        count = worker.workspace.counts.pooled
        customers = worker.workspace.pool[:count].tolist()
        pool = list(zip(customers, worker.state.fates[:count].tolist(), strict=True))

        def with_fate(*wanted: int) -> tuple[int, ...]:
            return tuple(customer for customer, fate in pool if fate in wanted)

        self._move = Move(
            pool=tuple(customers),
            taken=with_fate(TAKEN_OUT, PUT_BACK, MOVED),
            inserted=with_fate(PUT_IN),
            removed=with_fate(TAKEN_OUT),
            moved=with_fate(MOVED),
            ruin=_DESTROY_OPERATORS[self._log.destroy_operator],
            order=_REPAIR_OPERATORS[self._log.repair_operator],
        )

    def move(self) -> str:
        """What was tried, and what it changed."""
        attempt = "Offer the unserved every place in the best plan"
        if self._log.task == CONSTRUCT:
            attempt = f"Begin from {self._worker.title}"
        elif self._log.task == MOVE:
            attempt = self._move.attempt
        return attempt + self._move.effect

    def reason(self) -> str:
        """Why it was accepted or rejected."""
        log = self._log
        if log.task == CONSTRUCT and self._annealing.shortening:
            return "of two plans of equal value, the one with less travel is better"
        if log.task != MOVE and not log.accepted:
            if log.improved:
                return "the record plan is now complete"
            return "none of those tried fits and pays"
        if log.gain == -math.inf:
            return "what is left breaks a rule"
        if abs(log.gain) > self._problem.pin_penalty / 2:
            return "more pins are met" if log.gain > 0 else "a pinned customer would be left out"
        return self._tie() if abs(log.gain) < LEAST_GAIN else self._gain_or_loss()

    def tables(self, race: Race) -> tuple[Table, ...]:
        return self._cooling(), self._move.table(), _standings(race)

    def details(self, iteration: int) -> dict[str, Any]:
        """The other fields of its step, but for the plans."""
        move = self._move
        fields = {"inserted": move.inserted, "removed": move.removed, "moved": move.moved}
        if self._log.task != MOVE:
            line = "begin" if self._log.task == CONSTRUCT else "fill"
            shown = variables(round=self._worker.title, customers_inserted=len(move.inserted))
            return fields | {"at": line, "kind": line, "variables": shown}
        details = fields | {"at": "decide", "kind": move.ruin, "variables": self._decision()}
        if recording := self._worker.recording:
            before = plan_of(self._problem, recording.state.current)
            halt = partial(halted, self._worker)
            parts = parts_of(iteration, move, before, len(move.pool), halt, lines=False)
            tried = None if self._log.accepted else parts[-1].current
            return details | {"parts": parts, "tried": tried}
        return details

    def _decision(self) -> Variables:
        """While shortening, the gain is the travel time saved. Otherwise travel has its price."""
        log = self._log
        annealing = self._annealing
        gain = log.gain - annealing.travel_price * log.extra_travel
        unit = 1.0
        if annealing.shortening:
            gain = -log.extra_travel
            unit = self._problem.data.time_scale
        is_feasible = log.gain > -math.inf
        return variables(
            gain=gain / unit if is_feasible else None,
            threshold=log.threshold / unit if is_feasible else None,
            temperature=annealing.temperature / unit,
            change_in_value=log.gain if is_feasible else None,
        )

    def _tie(self) -> str:
        travel = float(self._log.extra_travel / self._problem.data.time_scale)
        if self._log.task != MOVE or abs(travel) < LEAST_GAIN:
            return "the same value"
        direction = "more" if travel > 0 else "less"
        return f"the same value with {pretty(abs(travel))} {direction} travel"

    def _gain_or_loss(self) -> str:
        log = self._log
        amount = signed(float(log.gain))
        if log.gain > 0:
            return amount if log.accepted else f"{amount}, but by a much longer route"
        if log.gain < 0 and self._annealing.shortening:
            return f"{amount}, and no value is given up for less travel"
        verdict = "allowed" if log.accepted else "too much"
        return f"{amount}, {verdict} at temperature {pretty(float(self._annealing.temperature))}"

    def _cooling(self) -> Table:
        annealing = self._annealing
        scale = self._problem.data.time_scale
        rows: dict[str, str | float] = {"round": self._worker.title}
        if annealing.shortening:
            rows["temperature, as a travel time"] = _rounded(annealing.temperature / scale)
        else:
            travel_price = annealing.travel_price * scale
            rows["temperature"] = _rounded(annealing.temperature)
            rows["price of a unit of travel while searching"] = _rounded(travel_price)
        rows["moves accepted"] = f"{annealing.accepted / max(1, annealing.moves):.0%}"
        interleaved = self._worker.state.current.totals.interleaved
        rows["production"] = "interleaved" if interleaved else "tour by tour"
        return Table("Cooling", ("quantity", "value"), tuple(rows.items()))


def _standings(race: Race) -> Table:
    rows: list[tuple[str, str | float]] = []
    for entrant in race.standings[:LEADERS_SHOWN]:
        value = entrant.solution.totals.value
        shown = _rounded(value) if meets_pins(race.problem, value) else "misses a pin"
        rows.append((entrant.title, shown))
    return Table("Best rounds", ("from", "value"), tuple(rows))


def _rounded(number: float) -> float:
    return round(float(number), _PLACES)
