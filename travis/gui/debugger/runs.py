"""The runs that the window keeps, within a bound on their memory."""

import math
from dataclasses import dataclass
from itertools import count

from PySide6.QtCore import QObject, Signal

from travis.core.numbers import Number, pretty
from travis.gui.background import Worker
from travis.gui.debugger.runner import Runner
from travis.gui.document.state import State
from travis.problems.pins import under_pins
from travis.solvers.protocol import Task
from travis.solvers.trace.record import Trace

MOST_RUNS = 100
FULL_BYTES = 50 * 2**20
"""The newest runs keep all their steps up to this size in all.

Older ones are thinned to `THIN_BYTES` each.
"""
THIN_BYTES = 2**19
MOST_BYTES = 150 * 2**20


@dataclass(eq=False)
class Run:
    """`runner` is None once the run is over. `document` counts the documents opened before the
    run's own.

    `recorded` is the objective that a replayed experiment has on file.
    """

    number: int
    trace: Trace
    document: int
    runner: Runner | None = None
    stopped: bool = False
    repeatable: bool = True
    recorded: float | None = None
    searched_here: bool = False  # as opposed to read from a file
    keeps_better: bool = False  # its result does not replace a better plan
    passed_on: bool = False  # the document got its best plan, or had one as good
    saved: Number | None = None  # the best value for its task that a solution file holds
    remark: str = ""  # on the plan that its result met in the document

    @property
    def task(self) -> Task:
        return self.trace.request.task

    @property
    def name(self) -> str:
        return f"run {self.number} ({self.trace.request.solver})"

    def fits(self, state: State) -> bool:
        """Whether it solved this very instance under this model."""
        return self.task.instance is state.instance and self.task.model == state.model

    def solves(self, state: State) -> bool:
        """Whether it `fits`, and had these pins too."""
        return self.fits(state) and self.task.pins == state.pins

    @property
    def seconds(self) -> float:
        """How long it has searched, as far as that is recorded."""
        if self.trace.solution is not None:
            return self.trace.solution.seconds
        return self.trace.records[-1].seconds if self.trace.records else 0.0

    @property
    def status(self) -> str:
        if self.runner is not None:
            return self.runner.phase.value
        if self.trace.failure:
            return "failed"
        status = self.trace.solution.status if self.trace.solution else "unfinished"
        return under_pins(status, self.task.pins) if status in ("optimal", "infeasible") else status

    @property
    def strayed(self) -> bool:
        """Whether a replay ran to its end, and to another objective than the recorded one."""
        reached = self.trace.solution.objective if self.trace.solution else None
        return not (
            reached is None
            or self.recorded is None
            or self.stopped
            or math.isclose(reached, self.recorded)
        )

    @property
    def verdict(self) -> str:
        """How a run that is over came out, in words."""
        solution = self.trace.solution
        if solution is None:
            return self.trace.failure or "Stopped before the search began."
        if solution.objective is None:
            impossible = under_pins("No plan exists", self.task.pins)
            found = impossible if solution.status == "infeasible" else "No plan was found"
            return f"{found}: {solution.note}" if solution.note else f"{found}."
        if self.strayed:
            return (
                f"The replay reached {pretty(solution.objective)}, but the experiment recorded"
                f" {pretty(self.recorded or 0)}: the solver has changed since, or does not repeat"
                " its runs."
            )
        if solution.status == "optimal":
            return f"{under_pins('Proven optimal', self.task.pins)}: {pretty(solution.objective)}"
        return (
            f"{'Stopped' if self.stopped else 'Finished'}. Best found: {pretty(solution.objective)}"
        )


class Runs(QObject):
    """`items` is oldest first, and `compared` is empty or a pair of them."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.items: list[Run] = []
        self.compared: tuple[Run, ...] = ()
        self.document = 0
        self._numbers = count(1)
        self._thinning = Worker(self)

    def add(self, trace: Trace, runner: Runner | None = None) -> Run:
        self._make_room()
        self.items.append(run := Run(next(self._numbers), trace, self.document, runner))
        self.changed.emit()
        return run

    def remove(self, run: Run) -> None:
        self.items.remove(run)
        if run in self.compared:
            self.compared = ()
        self.changed.emit()

    def compare(self, *pair: Run) -> None:
        if pair != self.compared:
            self.compared = pair
            self.changed.emit()

    def shutdown(self) -> None:
        self._thinning.shutdown()

    def _make_room(self) -> None:
        held = 0
        older = []
        for age, run in enumerate(self.items[::-1], 1):
            full = held + run.trace.size <= FULL_BYTES
            held += run.trace.size if full else THIN_BYTES + run.trace.tree.size
            if age >= MOST_RUNS or held > MOST_BYTES:
                self.remove(run)
            elif not full:
                older.append(run.trace)
        if older:
            self._thinning.stream(lambda stopped: map(_thin, older))


def _thin(trace: Trace) -> None:
    trace.shrink(THIN_BYTES)
