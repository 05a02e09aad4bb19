"""Linear and mixed-integer models: written in PuLP (3.3 or 4), solved by HiGHS on one thread.

    model = Model("knapsack")
    take = [model.binary(f"take_{i}") for i in items]
    model.add(total(weight[i] * take[i] for i in items) <= room, "room")
    model.maximise(total(worth[i] * take[i] for i in items))
    result = solve(model, control)
    chosen = [i for i in items if result.values.on(take[i])]

`solve` blocks, and suits sub-models. `travis.solvers.mip.formulation` makes a whole solver of a
model. Coefficients are `int` or `float`, never `Decimal`; keep numpy scalars on the right of a
comparison.
"""

import math
import os
import tempfile
from array import array
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from travis.core.errors import InputError, SolverError, Unsupported
from travis.core.files import write_atomically
from travis.solvers.protocol import Control

Variable = Any
Expression = Any

MOST_SIZE = 400_000
"""Variables plus constraints.

A larger model takes long to build, and HiGHS would not get beyond its root.
"""

_LARGEST_COEFFICIENT = 1e15
_TRUSTED_COEFFICIENT = 1e8
_USUAL_COSTS = (0.1, 1e7)
_SMALLEST_COST = 1e-4
_NEGATED = "* The objective is negated: this minimum is minus the model's maximum.\n"
_CALLBACK = highspy.cb.HighsCallbackType
_STATUS = highspy.HighsModelStatus
_INFEASIBLE = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_CUT_SHORT = (
    _STATUS.kInterrupt,
    _STATUS.kTimeLimit,
    _STATUS.kSolutionLimit,
    _STATUS.kIterationLimit,
)


class Breakdown(SolverError):
    """HiGHS ended in numerical trouble."""


def total(terms: Iterable[Expression]) -> Expression:
    """The sum of variables, expressions and numbers, in linear time."""
    return pulp.lpSum(list(terms))


def require_size(size: int) -> None:
    """Refuse a model of this many variables and constraints if it is too large, before any of it is
    built.
    """
    if size > MOST_SIZE:
        raise Unsupported(
            f"the MIP would have about {size:,} variables and constraints, and the limit is"
            f" {MOST_SIZE:,}; use auto, or a smaller instance"
        )


class Model:
    """A model under construction.

    `pulse` is called for every variable and constraint, and may raise to abandon it.
    """

    def __init__(self, name: str, pulse: Callable[[], None] = lambda: None) -> None:
        self._problem = pulp.LpProblem(name.replace("-", "_").replace(" ", "_"))
        self._pulse = pulse
        self._column: dict[str, int] = {}
        self._low = array("d")
        self._high = array("d")
        self._whole = array("i")
        self._row_low = array("d")
        self._row_high = array("d")
        self._starts = array("i")
        self._indices = array("i")
        self._coefficients = array("d")
        self._objective = total(())
        self._suggested: dict[int, float] = {}
        self.maximises = False

    @property
    def variables(self) -> int:
        return len(self._low)

    @property
    def constraints(self) -> int:
        return len(self._row_low)

    @property
    def well_scaled(self) -> bool:
        """Whether HiGHS's bounds can be believed.

        With coefficients near 10¹⁰ it proves wrong optima.
        """
        return float(np.abs(np.array(self._coefficients)).max(initial=0)) <= _TRUSTED_COEFFICIENT

    @property
    def cost_range(self) -> tuple[float, float]:
        """The least and the greatest size of the objective's coefficients, without the zeros."""
        sizes = [abs(float(cost)) for _, cost in self._objective.items() if cost]
        return min(sizes, default=0.0), max(sizes, default=0.0)

    def binary(self, name: str) -> Variable:
        return self.number(name, 0, 1, whole=True)

    def number(
        self, name: str, low: float = 0, high: float = math.inf, *, whole: bool = False
    ) -> Variable:
        """A variable. Its name must be unique, and made of letters, digits and underscores."""
        self._grow()
        if name in self._column:
            raise ValueError(f"the model already has a variable named {name}")
        self._column[name] = len(self._low)
        self._low.append(low)
        self._high.append(high)
        self._whole.append(whole)
        limits = (None if math.isinf(limit) else float(limit) for limit in (low, high))
        return self._problem.add_variable(
            name, *limits, pulp.LpInteger if whole else pulp.LpContinuous
        )

    def add(self, constraint: Expression, name: str = "c") -> None:
        """Add `a <= b`, `a >= b` or `a == b`.

        In an exported file it is called `name`, followed by its number.
        """
        self._grow()
        if isinstance(constraint, bool | np.bool_):  # both sides were plain numbers
            if constraint:
                return
            constraint = total(()) >= 1
        limit = -constraint.constant
        self._starts.append(len(self._indices))
        self._row_low.append(-math.inf if constraint.sense == pulp.LpConstraintLE else limit)
        self._row_high.append(math.inf if constraint.sense == pulp.LpConstraintGE else limit)
        for variable, coefficient in constraint.items():
            if coefficient:
                self._indices.append(self._column[variable.name])
                self._coefficients.append(coefficient)
        self._problem.addConstraint(constraint, f"{name}_{self.constraints}")

    def minimise(self, objective: Expression) -> None:
        self._objective = total([objective])
        self.maximises = False

    def maximise(self, objective: Expression) -> None:
        self._objective = total([objective])
        self.maximises = True

    def suggest(self, variable: Variable, value: float) -> None:
        """Give a variable's value in a starting solution. HiGHS tries to fill in the rest."""
        self._suggested[self._column[variable.name]] = value

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save as LP or MPS, by the ending.

        MPS has no sense that all programs read, so it minimises.
        """
        ending = file_ending(path)
        negated = self.maximises and ending == ".mps"
        self._problem.sense = pulp.LpMaximize if self.maximises and not negated else pulp.LpMinimize
        objective = -self._objective if negated else self._objective
        if objective.constant:  # PuLP's writers drop a constant
            objective = objective + objective.constant * (
                self.number(f"one_{self.variables}", 1, 1) - 1
            )
        if not self.constraints:  # GLPK refuses an LP file without any
            self.add(self.number(f"one_{self.variables}", 1, 1) >= 1)
        self._problem.setObjective(objective)
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder) / f"model{ending}"
            if ending == ".lp":
                self._problem.writeLP(str(draft))
            else:
                self._problem.writeMPS(str(draft))
            write_atomically(
                path,
                draft.read_text(encoding="ascii") if ending == ".lp" else self._portable(draft),
            )

    def _portable(self, mps: Path) -> str:
        """PuLP's file, with what it leaves unsaid: GLPK takes a whole variable without an upper
        limit for binary.
        """
        body = mps.read_text(encoding="ascii").rpartition("ENDATA")[0]
        for variable in self._problem.variables():
            column = self._column.get(variable.name)
            if column is None or not self._whole[column]:
                continue
            if self._high[column] == math.inf and self._low[column] > -math.inf:
                body += f" PL BND       {variable.name}\n"
        return f"{_NEGATED if self.maximises else ''}{body}ENDATA\n"

    def _grow(self) -> None:
        self._pulse()
        require_size(self.variables + self.constraints + 1)

    def _load(self, highs: Any) -> float:
        """Hand the model to HiGHS, and return what a unit of its objective stands for."""
        costs = np.zeros(self.variables)
        for variable, coefficient in self._objective.items():
            costs[self._column[variable.name]] = coefficient
        coefficients = np.array(self._coefficients)
        unit = _cost_unit(*self.cost_range)
        if not (np.abs(coefficients) < _LARGEST_COEFFICIENT).all():
            raise Unsupported(
                "the instance's numbers are too large for a MIP; use auto, or larger units"
            )
        status = highs.passModel(
            self.variables,
            self.constraints,
            len(coefficients),
            int(highspy.MatrixFormat.kRowwise),
            -1 if self.maximises else 1,
            float(self._objective.constant) / unit,
            costs / unit,
            *map(
                np.array,
                (self._low, self._high, self._row_low, self._row_high, self._starts, self._indices),
            ),
            coefficients,
            np.array(self._whole),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model")
        if given := self._suggested:
            highs.setSolution(
                len(given), np.array(list(given), np.int32), np.array(list(given.values()), float)
            )
        return unit


def _cost_unit(smallest: float, largest: float) -> float:
    """A power of two that brings extreme costs to where HiGHS's tolerances, which are absolute, are
    meant to work.
    """
    if not largest or (
        smallest >= _SMALLEST_COST and _USUAL_COSTS[0] <= largest <= _USUAL_COSTS[1]
    ):
        return 1.0
    return 2.0 ** math.ceil(math.log2(largest / _USUAL_COSTS[1]))


def file_ending(path: str | os.PathLike[str]) -> str:
    if (ending := Path(path).suffix.lower()) not in (".lp", ".mps"):
        raise InputError(f"{path}: a model is saved as .lp or .mps")
    return ending


class Values:
    """A solution of a model: `values[x]` is the value of a variable, an expression or a number."""

    def __init__(self, model: Model, columns: Iterable[float]) -> None:
        self._column = model._column
        self._values = list(map(float, columns))

    def __getitem__(self, term: Expression) -> float:
        if isinstance(term, pulp.LpVariable):
            return self._values[self._column[term.name]]
        if isinstance(term, pulp.LpAffineExpression):
            return float(
                term.constant + sum(self[variable] * factor for variable, factor in term.items())
            )
        return float(term)

    def on(self, term: Expression) -> bool:
        """Whether a binary is 1."""
        return self[term] > 0.5


class Result(NamedTuple):
    """Where HiGHS stands. `bound` holds up to HiGHS's tolerances, and is infinite while there is
    none.

    `complete` says that the search ran to its end: with `values` they are within the gap that was
    asked for, and without them the model is infeasible.
    """

    values: Values | None
    objective: float | None
    bound: float
    nodes: int = 0
    complete: bool = False


class Run:
    """One solve. `nodes` limits the search repeatably, and `gap` is the relative gap at which it
    may end.
    """

    def __init__(
        self, model: Model, control: Control, *, nodes: int | None = None, gap: float = 0.0
    ) -> None:
        self._model = model
        self._control = control
        self._highs = highspy.Highs()
        self._interrupted = False
        self._failure: BaseException | None = None
        self._latest = Result(None, None, math.inf if model.maximises else -math.inf)
        options = {"output_flag": False, "threads": 1, "random_seed": control.seed % (2**31 - 1)}
        options |= {} if nodes is None else {"mip_max_nodes": nodes}
        for name, value in (*options.items(), ("mip_rel_gap", float(gap)), ("mip_abs_gap", 0.0)):
            self._highs.setOptionValue(name, value)
        self._unit = model._load(self._highs)

    def interrupt(self) -> None:
        """Any thread may call this.

        Presolve makes no callbacks, but it does watch the time limit.
        """
        self._interrupted = True
        self._highs.setOptionValue("time_limit", 0.0)

    def finish(self, watch: Callable[[Result], None] = lambda _: None) -> Result:
        """Solve. `watch` is called at each new solution and each of HiGHS's checkpoints, and may
        block or raise.

        Call it on a new thread. HiGHS ties a thread to the thread count of its first run there and
        fails on any other, so a thread that a user's own models may share will not do.
        """
        model = self._model
        highs = self._highs
        if not model.variables:
            holds = all(
                low <= 0 <= high for low, high in zip(model._row_low, model._row_high, strict=True)
            )
            worth = float(model._objective.constant)
            return (
                Result(Values(model, ()), worth, worth, 0, True)
                if holds
                else self._latest._replace(complete=True)
            )
        highs.setCallback(
            lambda kind, _, out, into, __: self._checkpoint(kind, out, into, watch), None
        )
        highs.startCallback(_CALLBACK.kCallbackMipInterrupt)
        highs.startCallback(_CALLBACK.kCallbackMipImprovingSolution)
        self._allow_time(0.0)
        try:
            highs.run()
        finally:
            highs.setCallback(
                None, None
            )  # the garbage collector cannot see a cycle that passes through C++
        if self._failure:
            raise self._failure
        return self._outcome()

    def _allow_time(self, spent: float) -> None:
        """HiGHS's clock also runs during a pause, so its limit is set anew at every checkpoint."""
        self._highs.setOptionValue("time_limit", spent + self._control.remaining)
        if self._interrupted or self._control.stop.is_set():
            self.interrupt()

    def _checkpoint(self, kind: int, out: Any, into: Any, watch: Callable[[Result], None]) -> None:
        improved = int(kind) == int(_CALLBACK.kCallbackMipImprovingSolution)
        try:
            if improved:
                values = Values(self._model, out.mip_solution)
                self._latest = self._latest._replace(
                    values=values, objective=out.objective_function_value * self._unit
                )
            elif not self._model._suggested or out.mip_node_count:
                # Until then the bound may be that of the smaller model in which HiGHS completes a
                # suggestion.
                self._latest = self._latest._replace(
                    bound=out.mip_dual_bound * self._unit, nodes=out.mip_node_count
                )
            if not self._interrupted:
                watch(self._latest)
            self._allow_time(self._highs.getRunTime())
        except BaseException as failure:  # it must not unwind through HiGHS
            self._failure = failure
            self.interrupt()
        if not improved:
            into.user_interrupt = self._interrupted

    def _outcome(self) -> Result:
        highs = self._highs
        latest = self._latest
        status = highs.getModelStatus()
        info = highs.getInfo()
        if status in _INFEASIBLE:
            return Result(None, None, latest.bound, latest.nodes, True)
        if status != _STATUS.kOptimal and status not in _CUT_SHORT:
            raise Breakdown(f"HiGHS failed: {highs.modelStatusToString(status).lower()}")
        if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            values = Values(self._model, highs.getSolution().col_value)
            latest = latest._replace(
                values=values, objective=info.objective_function_value * self._unit
            )
        if status in (_STATUS.kOptimal, _STATUS.kSolutionLimit):
            bound = (
                info.mip_dual_bound if any(self._model._whole) else info.objective_function_value
            )
            latest = latest._replace(bound=bound * self._unit, nodes=max(info.mip_node_count, 0))
        return latest._replace(complete=status == _STATUS.kOptimal)


def solve(
    model: Model, control: Control | None = None, *, nodes: int | None = None, gap: float = 0.0
) -> Result:
    """Solve, and wait. It ends early, with the best values so far, when `control` is stopped or out
    of time.
    """
    run = Run(model, control or Control(), nodes=nodes, gap=gap)
    with ThreadPoolExecutor(1, "travis-sub-model") as thread:
        try:
            return thread.submit(run.finish).result()
        except BaseException:  # Ctrl-C reaches the thread that waits
            run.interrupt()
            raise
