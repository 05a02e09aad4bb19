"""What a worker's last iteration did, in words and tables."""

import math

from travis.core.numbers import pretty, signed
from travis.solvers.kit.wording import listed
from travis.solvers.perishable.ruin_recreate.kernels import recreate, ruin
from travis.solvers.perishable.ruin_recreate.kernels.problem import LEAST_GAIN
from travis.solvers.perishable.ruin_recreate.kernels.state import (
    CONSTRUCT,
    LEFT_OUT,
    MOVE,
    MOVED,
    PUT_BACK,
    PUT_IN,
    TAKEN_OUT,
)
from travis.solvers.perishable.ruin_recreate.race import LEADERS_SHOWN, Race
from travis.solvers.perishable.ruin_recreate.setup import meets_pins
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Table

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
_FATES = {
    LEFT_OUT: "stays out",
    TAKEN_OUT: "taken out",
    PUT_IN: "put in",
    PUT_BACK: "put back",
    MOVED: "moved",
}
_MOST_ROWS = 60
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
        self._pool = list(zip(customers, worker.state.fates[:count].tolist(), strict=True))
        self.inserted = self._with_fate(PUT_IN)
        self.removed = self._with_fate(TAKEN_OUT)
        self.moved = self._with_fate(MOVED)

    def move(self) -> str:
        """What was tried, and what it changed."""
        verbs = {"insert": self.inserted, "remove": self.removed, "move": self.moved}
        changes = [f"{verb} {listed(who, joint=' ')}" for verb, who in verbs.items() if who]
        return f"{self._attempt()} ({', '.join(changes) or 'no change'})"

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
        rows = tuple((customer, _FATES[fate]) for customer, fate in self._pool[:_MOST_ROWS])
        tried = Table("Customers tried, in order", ("customer", "result"), rows)
        return self._cooling(), tried, _standings(race)

    def _with_fate(self, wanted: int) -> tuple[int, ...]:
        return tuple(customer for customer, fate in self._pool if fate == wanted)

    def _attempt(self) -> str:
        log = self._log
        if log.task == CONSTRUCT:
            return f"Begin from {self._worker.title}"
        if log.task != MOVE:
            return "Offer the unserved every place in the best plan"
        taken = sum(fate not in (LEFT_OUT, PUT_IN) for _, fate in self._pool)
        return (
            f"Take out {taken} {_DESTROY_OPERATORS[log.destroy_operator]},"
            f" try to insert {len(self._pool)}, {_REPAIR_OPERATORS[log.repair_operator]}"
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
