"""The visits of the bisection, as steps."""

import heapq
import math
from dataclasses import replace

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import changes, named, variables
from travis.solvers.perishable.labelling.bisection import Bisection, Interval, Visit
from travis.solvers.perishable.labelling.passes import Found
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.protocol import Control, Node, Outcome, Step, Table, Variables

_SHOWN_INTERVALS = 12
_SHOWN_DECIMALS = 6
_OUTCOMES = {"pruned": Outcome.PRUNED, "abandoned": Outcome.REJECTED}
_LINES = {
    "pruned": "close",
    "solved": "close",
    "split": "halve",
    "widened": "widen",
    "abandoned": "abandon",
}


class Narrator:
    """Collects visits, and makes a step of them when asked."""

    def __init__(
        self, search: Bisection, time_scale: float, opening: Step, control: Control
    ) -> None:
        self.iteration = 0
        self._search = search
        self._control = control
        self._time_scale = time_scale
        self._step = replace(opening, bound=_finite(search.bound))
        self._best = Incumbent[Plan](maximises=True, plan=opening.best, value=search.value)
        self._untold: list[Visit] = []

    def add(self, visit: Visit) -> None:
        self.iteration += 1
        self._untold.append(visit)
        if visit.improved:
            self._best.keep(plan_of(visit.after.tolist()), visit.value)

    def step(self) -> Step:
        """The last visit, with the nodes of all visits since the previous step."""
        if self._untold:
            nodes = tuple(node for visit in self._untold for node in self._nodes(visit))
            self._step = self._describe(self._untold[-1], nodes)
            self._untold = []
        return self._step

    def _describe(self, visit: Visit, nodes: tuple[Node, ...]) -> Step:
        best = self._best
        best.bound = self._search.bound
        shown = visit.after
        current = best.plan
        current_value = None if best.plan is None else best.value
        if not visit.improved and len(visit.found.selection):
            shown = visit.found.selection
            current = plan_of(shown.tolist())
            current_value = visit.found.value
        outcome, reason = _result(visit)
        return best.step(
            self.iteration,
            f"Label the tours that leave {self._when(visit.interval)}",
            outcome,
            reason,
            current=current,
            current_value=current_value,
            state=self._tables(visit),
            nodes=nodes,
            at=_LINES[visit.verdict],
            variables=self._variables(visit.interval)
            + variables(bound=visit.bound, best=_finite(visit.value)),
            kind=_LINES[visit.verdict],
            parts=self._parts(visit),
            **changes(visit.before.tolist(), shown.tolist()),
        )

    def _variables(self, interval: Interval) -> Variables:
        scale = self._time_scale
        return variables(
            earliest=interval.lo / scale, latest=interval.hi / scale, labels=interval.beam
        )

    def _parts(self, visit: Visit) -> tuple[Step, ...]:
        parts = Parts(self._control, self.iteration, lambda: (plan_of(visit.before.tolist()), None))
        if not parts:
            return ()
        interval = visit.interval
        used = self._variables(interval)
        reason = f"no other interval has a bound above {pretty(interval.bound)}"
        parts.add(
            "relax", f"Take the tours that leave {self._when(interval)}", reason, variables=used
        )
        parts.add(
            "backward",
            "Tabulate what the rest of a tour can earn, from each customer and time",
            f"no tour is worth more than {pretty(visit.table_bound)}",
            variables=used + variables(bound=visit.table_bound),
        )
        if visit.found.labels:
            _tell_pass(parts, "forward", "Label the relaxed tours", visit.found, used)
        if visit.middle is not None:
            departure = visit.middle[0] / self._time_scale
            move = (
                f"That tour is no real plan, so label those that leave at time {pretty(departure)}"
            )
            _tell_pass(parts, "middle", move, visit.middle[1], variables(middle=departure))
        return parts.told()

    def _tables(self, visit: Visit) -> tuple[Table, ...]:
        search = self._search
        waiting = [] if search.finished else heapq.nsmallest(_SHOWN_INTERVALS, search.open)
        rows = tuple(
            (self._span(interval), round(interval.bound, _SHOWN_DECIMALS), interval.beam)
            for interval in waiting
        )
        last = (self._span(visit.interval), visit.found.labels, visit.interval.beam)
        return (
            Table("Open intervals", ("departure", "bound", "labels per customer"), rows),
            Table("Last pass", ("departure", "labels kept", "labels per customer"), (last,)),
        )

    def _nodes(self, visit: Visit) -> list[Node]:
        value = visit.value if visit.improved else None
        bound = _finite(visit.bound)
        own = Node(visit.interval.path, self._span(visit.interval), *_result(visit), value, bound)
        halves = [
            Node(half.path, self._span(half), Outcome.ACCEPTED, "queued", None, bound)
            for half in visit.halves
        ]
        return [own, *halves]

    def _when(self, interval: Interval) -> str:
        """The span within a sentence, where bare numbers would look like sites."""
        span = self._span(interval)
        return span.replace("at", "at time") if span.startswith("at") else f"at a time {span}"

    def _span(self, interval: Interval) -> str:
        lo = pretty(interval.lo / self._time_scale)
        hi = pretty(interval.hi / self._time_scale)
        return f"at {lo}" if lo == hi else f"from {lo} to {hi}"


def _tell_pass(parts: Parts, at: str, move: str, found: Found, used: Variables) -> None:
    if not len(found.selection):
        parts.add(at, move, "none beats the best plan", Outcome.REJECTED, variables=used)
        return
    plan = plan_of(found.selection.tolist())
    reason = f"the best serves {named(plan.served)}, and is worth {pretty(found.value)}"
    parts.add(at, move, reason, current=plan, current_value=found.value, variables=used)


def _result(visit: Visit) -> tuple[Outcome, str]:
    if visit.improved:
        return Outcome.BEST, f"worth {pretty(visit.value)}; {_reason(visit)}"
    return _OUTCOMES.get(visit.verdict, Outcome.ACCEPTED), _reason(visit)


def _reason(visit: Visit) -> str:
    bound = pretty(visit.bound)
    match visit.verdict:
        case "pruned" if visit.value == -math.inf:
            return "none serves all the pins"
        case "pruned":
            return f"none can beat the best value, {pretty(visit.value)}"
        case "solved":
            return "no other tour of this interval is better"
        case "split":
            return f"the bound is still {bound}, so the interval is halved"
        case "widened":
            return f"a dropped tour might reach {bound}, so the interval is queued with more labels"
        case "abandoned":
            return f"the bound stays at {bound}, for the labels' memory or precision is exhausted"


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
