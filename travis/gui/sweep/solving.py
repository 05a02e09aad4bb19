"""A sweep's searches. They run on a background thread, and touch no widget."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, plain
from travis.gui.adapters.base import Adapter, Baseline, Dial
from travis.gui.document.state import Shown, State
from travis.problems.base import Model, Solution
from travis.solvers.driving.series import Searcher, Stopped, passing
from travis.solvers.protocol import Task
from travis.solvers.search import Limits

UNCHANGED = "The plan on screen, unchanged"


class Sweep(NamedTuple):
    """A curve is drawn for each model, each baseline, and the `unchanged` plan."""

    adapter: Adapter
    state: State
    dial: Dial
    values: Sequence[Number]
    models: Sequence[Model]
    baselines: Sequence[Baseline] = ()
    unchanged: bool = False
    seconds: float = 1.0  # for each search

    @property
    def curves(self) -> list[str]:
        """In the order of their solving: the references first, since searches start from them."""
        references = [baseline.title for baseline in self.baselines]
        if self.unchanged:
            references.append(UNCHANGED)
        return [*references, *map(curve_of, self.models)]


class Point(NamedTuple):
    """A checked plan at one value, or else the `fault` that explains why there is none."""

    curve: str
    value: Number
    state: State | None = None
    objective: Number = 0
    worth: str = ""  # the name of the objective
    fault: str = ""

    @property
    def proved(self) -> bool:
        solution = self.state.solution if self.state else None
        return solution is not None and solution.status == "optimal"


def curve_of(model: Model) -> str:
    return f"{model.title} ({model.name})"


def run(sweep: Sweep, stopped: Callable[[], bool]) -> Iterator[Point]:
    """A point for every curve and value, until `stopped()`."""
    solver = _Solver(sweep, stopped)
    try:
        for value in sweep.values:
            yield from solver.points(value)
    except Stopped:
        return


class _Solver:
    """Each search starts from the best plan of this value or the last that its model allows.

    So a curve never dips merely because one search was unlucky where the one before was not.
    """

    def __init__(self, sweep: Sweep, stopped: Callable[[], bool]) -> None:
        self.sweep = sweep
        self.searcher = Searcher(Limits(sweep.seconds), stopped)
        self.problem = Shown(sweep.state).problem
        self._latest: dict[str, State] = {"": sweep.state}  # by curve; the document's has none
        self._simple: dict[str, tuple[Any, Solution]] = {}  # each baseline's latest search

    def points(self, value: Number) -> Iterator[Point]:
        sweep = self.sweep
        try:
            state = sweep.dial.change(sweep.state, plain(value))
        except InputError as error:
            yield from (Point(curve, value, fault=str(error)) for curve in sweep.curves)
            return
        for baseline in sweep.baselines:
            yield self._point(baseline.title, value, self._baseline, state, baseline)
        if sweep.unchanged:
            yield self._point(UNCHANGED, value, lambda: state)
        for model in sweep.models:
            yield self._point(curve_of(model), value, self._solved, state, model)

    def _point(self, curve: str, value: Number, plan: Callable[..., State], *given: Any) -> Point:
        try:
            state = plan(*given)
            shown = Shown(state)
            report = shown.report
        except InputError as error:
            return Point(curve, value, fault=str(error))
        if report is None or not report.feasible:
            fault = report.violations[0].message if report else "there is no plan"
            return Point(curve, value, fault=fault)
        self._latest[curve] = state
        return Point(
            curve, value, state, report.objective, self.sweep.adapter.figures(shown)[0].label
        )

    def _baseline(self, state: State, baseline: Baseline) -> State:
        simple = baseline.simplified(state.instance)
        known = self._simple.get(baseline.title)
        if known is None or known[0] != simple:
            known = self._simple[baseline.title] = simple, self._search(Task(simple, state.model))
        return State(state.instance, state.model, baseline.fitted(state.instance, known[1].plan))

    def _solved(self, state: State, model: Model) -> State:
        if state.now is not None:  # a sweep plans the whole day
            state = replace(state, plan=None)
        state = self.sweep.adapter.with_model(state, model.name)
        start = self._start(state)
        solution = self._search(Task(state.instance, model.name, start, state.pins))
        return State(state.instance, model.name, solution.plan, state.pins, solution)

    def _start(self, state: State) -> Any:
        task = Task(state.instance, state.model, pins=state.pins)
        sign = 1 if self.problem.maximises_on(state.instance) else -1
        checked = passing(task, self._earlier_plans(state))
        return max(checked, key=lambda pair: sign * pair[1].objective, default=(None,))[0]

    def _earlier_plans(self, state: State) -> Iterator[Any]:
        """In the form that this state's model needs."""
        for earlier in self._latest.values():
            if earlier.plan is not None:
                with suppress(InputError):  # the plan is for another number of periods, say
                    fitted = replace(state, plan=earlier.plan)
                    yield self.sweep.adapter.with_model(fitted, state.model).plan

    def _search(self, task: Task) -> Solution:
        solution = self.searcher.solve(task)
        if solution.plan is None:
            raise InputError(solution.note or "no plan was found")
        return solution
