"""The bisection, told as steps."""

import heapq
import math
from dataclasses import replace

from travis.core.numbers import pretty
from travis.solvers.perishable.labelling.bisection import Bisection, Interval, Visit
from travis.solvers.perishable.published.fixed.chain import Chain, plan_of
from travis.solvers.protocol import Node, Outcome, Step, Table

_SHOWN = 12


class Story:
    """`step` describes the last visit that was added, and reveals the nodes of all visits since the
    previous step.
    """

    def __init__(self, search: Bisection, chain: Chain, opening: Step) -> None:
        self.iteration = 0
        self._search = search
        self._unit = chain.unit
        self._step = replace(opening, bound=self._bound())
        self._best = opening.best
        self._untold: list[Visit] = []

    def add(self, visit: Visit) -> None:
        self.iteration += 1
        self._untold.append(visit)
        if visit.after is not visit.before:
            self._best = plan_of(visit.after.tolist())

    def step(self) -> Step:
        if self._untold:
            nodes = tuple(node for visit in self._untold for node in self._nodes(visit))
            self._step = self._tell(self._untold[-1], nodes)
            self._untold = []
        return self._step

    def _tell(self, visit: Visit, nodes: tuple[Node, ...]) -> Step:
        search = self._search
        interval = visit.interval
        relaxed = visit.after is visit.before and len(visit.tried) > 0
        shown = visit.tried if relaxed else visit.after
        value = None if self._best is None else search.value
        old = set(visit.before.tolist())
        new = set(shown.tolist())
        rows = tuple(
            (self._span(one), round(one.bound, 6), one.beam)
            for one in heapq.nsmallest(_SHOWN, search.open)
        )
        state = (
            Table(
                "Open intervals",
                ("departure", "bound", "labels per customer"),
                () if search.finished else rows,
            ),
            Table(
                "Last pass",
                ("departure", "labels kept", "labels per customer"),
                ((self._span(interval), visit.labels, interval.beam),),
            ),
        )
        return Step(
            self.iteration,
            f"Label the tours that leave {self._span(interval)}",
            *self._result(visit),
            inserted=tuple(sorted(new - old)),
            removed=tuple(sorted(old - new)),
            current=plan_of(shown.tolist()) if relaxed else self._best,
            current_value=visit.relaxed if relaxed else value,
            best=self._best,
            best_value=value,
            bound=self._bound(),
            state=state,
            nodes=nodes,
        )

    def _result(self, visit: Visit) -> tuple[Outcome, str]:
        bound = pretty(visit.bound)
        reason = {
            "pruned": (
                f"none can beat {pretty(visit.value)}"
                if visit.value > -math.inf
                else "none serves all the pins"
            ),
            "solved": "no other tour of this interval is better",
            "split": f"a relaxed tour allows up to {bound}, so the interval is halved",
            "widened": (
                f"dropped labels allow up to {bound}, so it is queued again with more labels"
            ),
            "abandoned": (
                f"up to {bound} remains possible, but the labels' memory or precision is exhausted"
            ),
        }[visit.verdict]
        if visit.after is not visit.before:
            return Outcome.BEST, f"worth {pretty(visit.value)}; {reason}"
        return {"pruned": Outcome.PRUNED, "abandoned": Outcome.REJECTED}.get(
            visit.verdict, Outcome.ACCEPTED
        ), reason

    def _nodes(self, visit: Visit) -> list[Node]:
        interval = visit.interval
        found = visit.after is not visit.before
        bound = visit.bound if math.isfinite(visit.bound) else None
        own = Node(
            interval.path,
            self._span(interval),
            *self._result(visit),
            visit.value if found else None,
            bound,
        )
        return [
            own,
            *(
                Node(half.path, self._span(half), Outcome.ACCEPTED, "queued", None, bound)
                for half in visit.halves
            ),
        ]

    def _span(self, interval: Interval) -> str:
        lo = pretty(interval.lo / self._unit)
        hi = pretty(interval.hi / self._unit)
        return f"at {lo}" if lo == hi else f"from {lo} to {hi}"

    def _bound(self) -> float | None:
        return bound if math.isfinite(bound := self._search.bound) else None
