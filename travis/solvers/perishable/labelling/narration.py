"""The visits of the bisection, as steps."""

import heapq
import math
from dataclasses import replace

from travis.core.numbers import pretty
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.wording import changes
from travis.solvers.perishable.labelling.bisection import Bisection, Interval, Visit
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.protocol import Node, Outcome, Step, Table

_SHOWN_INTERVALS = 12
_SHOWN_DECIMALS = 6
_OUTCOMES = {"pruned": Outcome.PRUNED, "abandoned": Outcome.REJECTED}


class Narrator:
    """Collects visits, and makes a step of them when asked."""

    def __init__(self, search: Bisection, time_scale: float, opening: Step) -> None:
        self.iteration = 0
        self._search = search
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
            f"Label the tours that leave {self._span(visit.interval)}",
            outcome,
            reason,
            current=current,
            current_value=current_value,
            state=self._tables(visit),
            nodes=nodes,
            **changes(visit.before.tolist(), shown.tolist()),
        )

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

    def _span(self, interval: Interval) -> str:
        lo = pretty(interval.lo / self._time_scale)
        hi = pretty(interval.hi / self._time_scale)
        return f"at {lo}" if lo == hi else f"from {lo} to {hi}"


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
            return f"none can beat {pretty(visit.value)}"
        case "solved":
            return "no other tour of this interval is better"
        case "split":
            return f"a relaxed tour allows up to {bound}, so the interval is halved"
        case "widened":
            return f"dropped labels allow up to {bound}, so it is queued again with more labels"
        case "abandoned":
            return (
                f"up to {bound} remains possible, but the labels' memory or precision is exhausted"
            )


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
