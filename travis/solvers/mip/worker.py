"""The thread that builds a model and solves it, and waits whenever nobody asks for a step."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Generic

from travis.solvers.kit.incumbent import PlanT
from travis.solvers.mip.highs import BranchAndCut, Breakdown, Result
from travis.solvers.mip.model import Model, Values
from travis.solvers.mip.standing import Standing
from travis.solvers.protocol import Control, Outcome, Step

_HEARTBEAT_SECONDS = 0.04  # the longest that a caller waits for a step
_PARTING_SECONDS = 0.2  # and for the thread to end
_WAKING_SECONDS = 0.2  # how often a waiting worker looks whether the program has ended


class _Abandoned(Exception):
    """Nobody waits for the worker any more."""


class Worker(threading.Thread, Generic[PlanT]):
    """Builds and solves. It is no daemon, because HiGHS aborts a process that exits under it.

    `build` and `cut` are those of a `Formulation`.
    """

    def __init__(
        self,
        model_name: str,
        build: Callable[[Model], Callable[[Values], PlanT | None]],
        cut: Callable[[PlanT], bool] | None,
        control: Control,
        standing: Standing[PlanT],
    ) -> None:
        super().__init__(name="travis-highs", daemon=False)
        self._model_name = model_name
        self._build = build
        self._cut = cut
        self._control = control
        self._standing = standing
        self._turn = threading.Condition()
        self._step = standing.step(0, "start", "Build and presolve the model", Outcome.ACCEPTED)
        self._given = 0  # the iteration of the last step that was handed out
        self._allowed = 0  # the iteration at which the worker must wait
        self._over = False
        self._abandoned = False
        self._failure: BaseException | None = None
        self._search: BranchAndCut | None = None

    def advance(self, budget: int) -> tuple[Step, bool]:
        """Let the worker do up to `budget` iterations.

        Return its last step, and whether it has ended.
        """
        with self._turn:
            self._allowed = self._given + budget
            self._turn.notify_all()
            self._turn.wait_for(lambda: self._over or self._must_wait, _HEARTBEAT_SECONDS)
            # What is under way may still become one iteration, which the next call hands out.
            self._given = self._step.iteration
            self._allowed = self._given
            if self._failure:
                raise self._failure
            return self._step, self._over

    def abandon(self) -> None:
        """Tell the worker to end. HiGHS may need seconds to notice, so this does not wait long."""
        with self._turn:
            self._abandoned = True
            self._turn.notify_all()
            if self._search:
                self._search.interrupt()
        if self.is_alive() and threading.current_thread() is not self:
            self.join(_PARTING_SECONDS)

    def run(self) -> None:
        try:
            model = Model(self._model_name, self._await_turn)
            read = self._build(model)
            self._standing.inspect(model)
            self._publish(self._solve(model, read), last=True)
        except _Abandoned:
            pass
        except BaseException as failure:  # raised again on the thread that asks for steps
            self._failure = failure
        finally:
            with self._turn:
                self._over = True
                self._search = None
                self._turn.notify_all()

    @property
    def _must_wait(self) -> bool:
        return self._step.iteration >= self._allowed

    def _solve(self, model: Model, read: Callable[[Values], PlanT | None]) -> Step:
        """Publish every step but the last, which is returned."""
        standing = self._standing

        def follow(result: Result) -> Step:
            return standing.follow(self._step.iteration + 1, result, read)

        while True:
            self._search = BranchAndCut(model, self._control)
            self._await_turn()
            try:
                result = self._search.finish(lambda result: self._publish(follow(result)))
            except Breakdown as breakdown:
                return standing.give_up(self._step.iteration + 1, str(breakdown))
            step = follow(result)
            if not self._cut_off(result):
                return step
            standing.note = ""
            move = "Cut off HiGHS's solution, and search again"
            self._publish(replace(step, move=move, at="cut", kind="cut"))

    def _cut_off(self, result: Result) -> bool:
        """Add constraints against an optimum that the checker rejects, and say whether any were."""
        rejected = self._standing.rejected
        if not result.complete or result.values is None or rejected is None:
            return False
        return self._cut is not None and self._cut(rejected)

    def _publish(self, step: Step, last: bool = False) -> None:
        with self._turn:
            self._step = step
            self._over = last
            if last or self._must_wait:
                self._turn.notify_all()
        if not last:
            self._await_turn()

    def _await_turn(self) -> None:
        while self._abandoned or self._must_wait:
            with self._turn:
                if self._abandoned or not threading.main_thread().is_alive():
                    raise _Abandoned
                if self._must_wait:
                    self._turn.wait(_WAKING_SECONDS)
