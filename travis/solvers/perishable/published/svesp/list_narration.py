"""The moves of the tabu search for selection lists, as steps and their parts."""

from typing import Any

import numpy as np

from travis.problems.perishable.checker import check
from travis.problems.perishable.explain import would
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import between, named, variables
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.perishable.published.explanations import judged, nearest_gaps, with_customer
from travis.solvers.perishable.published.monitor import Monitor, gained
from travis.solvers.perishable.published.selection_list import SelectionList, customers_of
from travis.solvers.perishable.published.svesp import list_search
from travis.solvers.perishable.published.svesp.list_search import Memory
from travis.solvers.protocol import Outcome, Place, Step, Table, Task

_REFUSALS = {
    list_search.NO_ROOM: "it fits nowhere, whichever one customer is removed",
    list_search.NO_GAIN: "its detour costs more than it brings",
}
_BLOCKED = (list_search.EXCHANGED, list_search.NO_ROOM)
_LINES = {list_search.INSERTED: "insert", list_search.EXCHANGED: "exchange"}


class ListNarrator:
    """Describes what has just happened to the selection list."""

    def __init__(
        self,
        task: Task,
        data: ProblemData,
        selection: SelectionList,
        memory: Memory,
        monitor: Monitor,
    ) -> None:
        self._task = task
        self._data = data
        self._selection = selection
        self._memory = memory
        self._monitor = monitor

    def tell_built(self, parts: Parts, customer: int) -> None:
        """One customer's turn in the building of a list."""
        used = variables(customer=customer)
        if self._selection.selected[customer]:
            details = self._placement(customer)
            parts.add("build", self._insertion(customer), variables=used, **details)
        elif not parts.pools("skip", customer):
            details = self._placement(customer)
            reason = "no position is feasible and worth its detour"
            move = self._insertion(customer)
            parts.add("skip", move, reason, Outcome.REJECTED, variables=used, **details)

    def step(self, parts: Parts, before: tuple[int, ...], value_before: float) -> Step:
        """The last iteration. The tour `before` it and its value are needed only for parts."""
        monitor = self._monitor
        state = self._memory.state
        customer = int(state.customer)
        leaver = int(state.removed)
        refusal = _REFUSALS.get(state.move)
        left = self._memory.tabu_until - monitor.iteration
        used = {"customer": customer} | ({"leaver": leaver} if leaver else {})
        if state.move != list_search.INSERTED:
            used["tenure"] = int(left[leaver or customer])
        details: dict[str, Any] = {"inserted": (customer,)}
        if parts:
            self._tell_choice(parts, before, value_before, used)
            details = self._placement(customer)
        tabu = np.flatnonzero((left > 0) & ~self._selection.selected)
        rows = sorted(zip(tabu.tolist(), left[tabu].tolist(), strict=True), key=lambda row: row[1])
        title = f"Tabu list (tenure {state.tenure})"
        move = self._insertion(customer)
        return monitor.step(
            f"{move}, and remove customer {leaver}" if leaver else move,
            refusal or gained(float(state.gain)),
            Outcome.REJECTED if refusal else Outcome.ACCEPTED,
            removed=(leaver,) if leaver else (),
            state=(Table(title, ("customer", "iterations left"), tuple(rows)),),
            at=_LINES.get(state.move, "refuse"),
            variables=variables(**used, value=monitor.value, best=monitor.best.value),
            kind="exchange" if state.move in _BLOCKED else "insertion",
            parts=parts.told(),
            tabu=tuple(rows),
            **details,
        )

    def _tell_choice(
        self, parts: Parts, before: tuple[int, ...], value: float, used: dict[str, int]
    ) -> None:
        state = self._memory.state
        customer = used["customer"]
        chosen: dict[str, Any] = {
            "current": plan_of(before),
            "current_value": value,
            "variables": variables(customer=customer),
        }
        move = f"Choose customer {customer}"
        if state.move not in _BLOCKED:
            parts.add("choose", move, "it fits into the tour", moved=(customer,), **chosen)
            return
        places = self._passed_over(before, customer, -1)
        reason = "it fits nowhere in the tour"
        parts.add("choose", move, reason, moved=(customer,), places=places, **chosen)
        gaps = self._memory.gaps[1 : len(before) + 1].tolist()
        blockers = tuple(other for other, gap in zip(before, gaps, strict=True) if gap >= 0)
        parts.add(
            "blockers",
            f"Find whose removal would let customer {customer} in",
            f"that of {named(blockers)}" if blockers else "nobody's",
            moved=blockers,
            **chosen,
        )
        if leaver := used.get("leaver"):
            plan = plan_of([other for other in before if other != leaver])
            parts.add(
                "remove",
                f"Remove customer {leaver}",
                "it becomes tabu",
                removed=(leaver,),
                current=plan,
                current_value=judged(self._task, plan)[0],
                variables=variables(**used),
            )

    def _insertion(self, customer: int) -> str:
        stops = (0, *customers_of(self._selection), 0)
        if customer not in stops:
            return f"Insert customer {customer}"
        place = stops.index(customer)
        return f"Insert customer {customer} {between(stops[place - 1], stops[place + 1])}"

    def _placement(self, customer: int) -> dict[str, Any]:
        """The places that the customer did not get. If it got none, the nearest is the try."""
        served = customers_of(self._selection)
        route = tuple(other for other in served if other != customer)
        taken = served.index(customer) if customer in served else -1
        details = {"inserted": (customer,), "places": self._passed_over(route, customer, taken)}
        if taken >= 0:
            return details
        _, gap = nearest_gaps(self._data, (0, *route, 0), customer)[0]
        return {**details, "tried": plan_of(with_customer(route, customer, gap))}

    def _passed_over(self, route: tuple[int, ...], customer: int, taken: int) -> tuple[Place, ...]:
        stops = (0, *route, 0)
        places = []
        for travel, gap in nearest_gaps(self._data, stops, customer, taken):
            tried = plan_of(with_customer(route, customer, gap))
            faults = check(self._task.instance, self._task.model, tried).violations
            fault = would(faults[0], tried, customer) if faults else ""
            reason = fault or ("no better" if taken >= 0 else "does not pay")
            places.append(
                Place(customer, stops[gap], stops[gap + 1], None if fault else travel, reason)
            )
        return tuple(places)
