"""Where a MIP's search stands: the best checked plan, and the bound that is proved."""

import math
from collections.abc import Callable
from typing import Generic

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.problems.catalogue import problem_of
from travis.solvers.kit.incumbent import Incumbent, PlanT
from travis.solvers.kit.wording import variables
from travis.solvers.mip.highs import Result
from travis.solvers.mip.model import Model, Values
from travis.solvers.mip.proof import Precision
from travis.solvers.protocol import Outcome, Step, Table, Task

_ILL_SCALED = "the model's numbers differ too much in size for HiGHS's word to be a proof"
_REFUTED = "HiGHS finds no solution although there is a plan, so its word is no proof"
_TOO_FINE = "the instance's numbers have more digits than HiGHS can tell apart"


class Standing(Generic[PlanT]):
    """Turns HiGHS's results into steps. Its word counts for nothing until it has been examined.

    The keywords are the fields of a `Formulation`.
    """

    def __init__(
        self,
        task: Task,
        *,
        plan: PlanT | None,
        bound: float | None,
        grain: float,
        infeasible: str,
        well_scaled: bool,
    ) -> None:
        self._task = task
        self._problem = problem_of(task.instance)
        maximises = self._problem.maximises_on(task.instance)
        self._incumbent: Incumbent[PlanT] = Incumbent(maximises=maximises)
        self._infeasible_wording = infeasible
        self._infeasible = ""  # that wording, once it is proved

        # Bounds are multiplied by the sign, so that they are worked out as for a maximum.
        self._sign = 1.0 if maximises else -1.0
        self._known_bound = math.inf if bound is None else self._sign * bound
        self._claimed_bound = math.inf
        self._precision = Precision(grain=grain)
        self._well_scaled = well_scaled
        self._distrust = ""  # why HiGHS's word is no proof, if it is not

        self._size = (0, 0)  # variables and constraints
        self._nodes = 0
        self._last_values: Values | None = None
        self._fault = ""  # what is wrong with HiGHS's latest solution
        self.rejected: PlanT | None = None  # its plan, if that breaks a rule
        self.note = ""  # why the result is not proved optimal
        for known in (plan, self._problem.empty_plan(task.instance)):
            if known is not None:
                self._offer(known)

    def inspect(self, model: Model) -> None:
        """Learn how far HiGHS can be believed on this model."""
        self._size = (model.variables, model.constraints)
        self._precision = Precision(*model.cost_range, self._precision.grain)
        if not (model.well_scaled and self._well_scaled):
            self._stop_trusting(_ILL_SCALED)

    def give_up(self, iteration: int, cause: str) -> Step:
        self._stop_trusting(cause)
        return self.step(iteration, "end", "HiGHS gives up", Outcome.REJECTED, cause)

    def follow(
        self, iteration: int, result: Result, read: Callable[[Values], PlanT | None]
    ) -> Step:
        """Take in where HiGHS stands, and describe what is new."""
        before = self._bound()
        self._nodes = result.nodes
        at = "root"
        move = "Cut and probe at the root"
        if result.nodes:
            at = "branch"
            move = f"Branch, with {counted(result.nodes, 'node')} so far"
        outcome = Outcome.ACCEPTED
        reason = ""
        if result.values is not None and result.values is not self._last_values:
            self._last_values = result.values
            at = "solution"
            move = "HiGHS finds a solution"
            outcome, reason = self._offer(read(result.values))
        if not self._distrust and math.isfinite(result.bound):
            self._claimed_bound = min(self._claimed_bound, self._sign * result.bound)
        if result.complete:
            verdict = self._verdict(result)
            if outcome is Outcome.REJECTED and not self._fault:  # it has only found its best again
                outcome = Outcome.ACCEPTED
            return self.step(iteration, "end", "HiGHS ends its search", outcome, verdict)
        if not reason and (bound := self._bound()) is not None:
            reason = f"the bound {'stays at' if bound == before else 'moves to'} {pretty(bound)}"
        return self.step(iteration, at, move, outcome, reason)

    def step(self, iteration: int, at: str, move: str, outcome: Outcome, reason: str = "") -> Step:
        """A step at the line of the pseudocode that is named `at`."""
        state = Table("Model", ("variables", "constraints", "nodes"), ((*self._size, self._nodes),))
        self._incumbent.bound = self._bound()
        return self._incumbent.step(
            iteration,
            move,
            outcome,
            reason,
            current=self._incumbent.plan,
            current_value=self._value,
            infeasible=self._infeasible,
            state=(state,),
            at=at,
            variables=variables(nodes=self._nodes, bound=self._incumbent.bound, best=self._value),
            kind=at,
            tried=self.rejected if outcome is Outcome.REJECTED else None,
        )

    @property
    def _value(self) -> float | None:
        return None if self._incumbent.plan is None else self._incumbent.value

    def _offer(self, plan: PlanT | None) -> tuple[Outcome, str]:
        """Check a plan, keep it if it is the best, and say what came of it."""
        self.rejected = None
        self._fault = ""
        if plan is None:
            self._fault = "it is no plan"
            return Outcome.REJECTED, self._fault
        report = self._problem.check(self._task.instance, self._task.model, plan)
        if not report.feasible:
            self.rejected = plan
            self._fault = report.violations[0].message
            return Outcome.REJECTED, f"it holds only within HiGHS's tolerance ({self._fault})"
        value = float(report.objective)
        if self._incumbent.offer(plan, value):
            return Outcome.BEST, f"worth {pretty(value)}"
        best = pretty(self._incumbent.value)
        return Outcome.REJECTED, f"its value {pretty(value)} is no better than {best}"

    def _bound(self) -> float | None:
        """The tightest bound that is proved, if any."""
        value = None if self._value is None else self._sign * self._value
        bound = min(self._precision.proven(self._claimed_bound, value), self._known_bound)
        if not math.isfinite(bound):
            return None
        return self._sign * bound + 0.0  # the sum turns −0 into 0

    def _verdict(self, result: Result) -> str:
        """How a complete search ends. Short of a proof, the cause becomes the solution's note."""
        if result.values is None and not self._distrust:
            if self._incumbent.plan is None:
                self._infeasible = self._infeasible_wording
                return self._infeasible
            self._stop_trusting(_REFUTED)
        bound = self._bound()
        if bound is not None and bound == self._value:
            return f"the bound meets the best value, {pretty(bound)}"
        cause = self._distrust or _TOO_FINE
        if self._fault and not self._distrust:
            cause = f"HiGHS's optimum holds only within its tolerance ({self._fault})"
        self._explain(cause)
        return cause

    def _stop_trusting(self, cause: str) -> None:
        self._distrust = cause
        self._claimed_bound = math.inf
        self._explain(cause)

    def _explain(self, cause: str) -> None:
        self.note = f"Not proved optimal: {cause}. Round the numbers to fewer digits, or try auto."
