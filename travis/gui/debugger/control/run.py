"""One run of a solver as the window keeps it: its trace, and what became of its result."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from travis.core.numbers import Number, pretty
from travis.gui.document.state import State
from travis.problems.pins import under_pins
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import SearchThread
from travis.solvers.protocol import Task
from travis.solvers.trace.record import Trace


class Origin(Enum):
    """Where a run comes from."""

    AUTO = auto()  # our strongest method, whose result replaces no better plan
    METHOD = auto()  # another method or an experiment's run, whose result is always shown
    FILE = auto()


class Handover(Enum):
    """Whether the document has a run's best plan."""

    PENDING = auto()  # only the run has it
    COVERED = auto()  # the document got it, or had one as good
    OUTDONE = auto()  # the document had a better one, which is shown in place of the result


@dataclass(eq=False)
class Run:
    """A run in the Runs tab."""

    number: int
    trace: Trace
    document: int  # how many documents were opened before its own
    origin: Origin = Origin.FILE
    thread: SearchThread | None = None  # None once it is over
    recorded: float | None = None  # the objective that a replayed experiment has on file
    stopped: bool = False  # the user ended it
    repeatable: bool = True  # no replay has differed from its record
    handover: Handover = Handover.PENDING
    saved: Number | None = None  # the best value for its task that a solution file holds
    remark: str = ""  # on the plan that its result met in the document

    @property
    def yields_to_better(self) -> bool:
        return self.origin is Origin.AUTO

    @property
    def gave_no_plan(self) -> bool:
        """Whether it failed, or ended without a plan."""
        solution = self.trace.solution
        return bool(self.trace.failure) or (solution is not None and solution.plan is None)

    @property
    def warning(self) -> str:
        """What went wrong in a program or a plug-in whose run has a result all the same."""
        return self.trace.solution.warning if self.trace.solution else ""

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
        if self.thread is not None:
            return _activity(self.thread)
        if self.trace.failure:
            return "failed"
        status = self.trace.solution.status if self.trace.solution else "unfinished"
        return under_pins(status, self.task.pins) if status in ("optimal", "infeasible") else status

    @property
    def strayed(self) -> bool:
        """Whether a replay ran to its end, and to another objective than the recorded one."""
        reached = self.trace.solution.objective if self.trace.solution else None
        if reached is None or self.recorded is None or self.stopped:
            return False
        return not math.isclose(reached, self.recorded)

    @property
    def verdict(self) -> str:
        """How a run that is over came out, in words."""
        solution = self.trace.solution
        if solution is None:
            return self.trace.failure or "Stopped before the search began."
        if solution.objective is None:
            impossible = under_pins("No plan exists", self.task.pins)
            found = impossible if solution.status == "infeasible" else "No plan was found"
            if solution.warning:
                return f"{found}. {solution.warning}"
            return f"{found}: {solution.note}" if solution.note else f"{found}."
        if self.strayed:
            return (
                f"The replay reached {pretty(solution.objective)}, but the experiment recorded"
                f" {pretty(self.recorded or 0)}: the solver has changed since, or does not repeat"
                " its runs."
            )
        if solution.status == "optimal":
            return f"{under_pins('Proven optimal', self.task.pins)}: {pretty(solution.objective)}"
        ending = "Stopped" if self.stopped else "Finished"
        return f"{ending}. Best found: {pretty(solution.objective)}"


def _activity(thread: SearchThread) -> str:
    if thread.preparing:
        return "preparing"
    return {Phase.PAUSED: "paused", Phase.OVER: "over"}.get(thread.phase, "running")
