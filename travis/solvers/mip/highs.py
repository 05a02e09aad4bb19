"""Solving a model with HiGHS, on one thread. No status of HiGHS's leaves this module."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import highspy
import numpy as np

from travis.core.errors import SolverError, Unsupported
from travis.solvers.mip.model import Model, Values
from travis.solvers.protocol import Control

_LARGEST_COEFFICIENT = 1e15  # HiGHS refuses a model beyond it
_SEEDS = 2**31 - 1

# The costs for which HiGHS's tolerances, which are absolute, are meant.
_SMALLEST_COST = 1e-4
_LARGEST_COST_FROM = 0.1
_LARGEST_COST_TO = 1e7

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


class Result(NamedTuple):
    """Where HiGHS stands.

    If the search is complete, `values` are within the gap that was asked for, and without them the
    model is infeasible.
    """

    values: Values | None  # of the best solution so far
    objective: float | None
    bound: float  # up to HiGHS's tolerances; infinite while there is none
    nodes: int = 0
    complete: bool = False  # whether the search ran to its end


Watcher = Callable[[Result], None]


class BranchAndCut:
    """One search of HiGHS on a model.

    `nodes` limits it repeatably, and `gap` is the relative gap at which it may end.
    """

    def __init__(
        self, model: Model, control: Control, *, nodes: int | None = None, gap: float = 0.0
    ) -> None:
        self._model = model
        self._control = control
        self._interrupted = False
        self._failure: BaseException | None = None
        self._latest = Result(None, None, math.inf if model.maximises else -math.inf)
        self._unit = _cost_unit(*model.cost_range)  # what 1 in HiGHS's objective stands for
        self._highs = _configured(control.seed, nodes, gap)
        _pass_model(self._highs, model, self._unit)

    def interrupt(self) -> None:
        """End the search soon. Any thread may call this.

        Presolve makes no callbacks, but it does watch the time limit.
        """
        self._interrupted = True
        self._highs.setOptionValue("time_limit", 0.0)

    def finish(self, watch: Watcher = lambda _: None) -> Result:
        """Solve. `watch` sees each new solution and each checkpoint, and may block or raise.

        Call it on a new thread. HiGHS ties a thread to the thread count of its first run there and
        fails on any other, so a thread that a user's own models may share will not do.
        """
        if not self._model.variables:
            return self._without_variables()
        highs = self._highs
        highs.setCallback(partial(self._callback, watch), None)
        highs.startCallback(_CALLBACK.kCallbackMipInterrupt)
        highs.startCallback(_CALLBACK.kCallbackMipImprovingSolution)
        self._allow_time(0.0)
        try:
            highs.run()
        finally:
            # The garbage collector cannot see a cycle that passes through C++.
            highs.setCallback(None, None)
        if self._failure:
            raise self._failure
        return self._outcome()

    def _without_variables(self) -> Result:
        """The result for a model of constants, which HiGHS would only call empty."""
        model = self._model
        if all(low <= 0 <= high for low, high in zip(model.rows.low, model.rows.high, strict=True)):
            worth = float(model.objective.constant)
            return Result(Values(model, ()), worth, worth, complete=True)
        return self._latest._replace(complete=True)

    def _allow_time(self, spent: float) -> None:
        """HiGHS's clock also runs during a pause, so its limit is set anew at every checkpoint."""
        self._highs.setOptionValue("time_limit", spent + self._control.remaining)
        if self._interrupted or self._control.stop.is_set():
            self.interrupt()

    def _callback(
        self,
        watch: Watcher,
        kind: int,
        _message: str,
        news: "highspy.cb.HighsCallbackOutput",
        reply: "highspy.cb.HighsCallbackInput",
        _user_data: None,
    ) -> None:
        improved = int(kind) == int(_CALLBACK.kCallbackMipImprovingSolution)
        try:
            if improved:
                self._note_solution(news.mip_solution, news.objective_function_value)
            elif news.mip_node_count or not self._model.suggested:
                # Until then the bound may be that of the smaller model in which HiGHS completes a
                # suggestion.
                self._note_bound(news.mip_dual_bound, news.mip_node_count)
            if not self._interrupted:
                watch(self._latest)
            self._allow_time(self._highs.getRunTime())
        except BaseException as failure:  # it must not unwind through HiGHS
            self._failure = failure
            self.interrupt()
        if not improved:
            reply.user_interrupt = self._interrupted

    def _note_solution(self, by_column: Iterable[float], objective: float) -> None:
        values = Values(self._model, by_column)
        self._latest = self._latest._replace(values=values, objective=objective * self._unit)

    def _note_bound(self, bound: float, nodes: int) -> None:
        self._latest = self._latest._replace(bound=bound * self._unit, nodes=nodes)

    def _outcome(self) -> Result:
        highs = self._highs
        status = highs.getModelStatus()
        info = highs.getInfo()
        if status in _INFEASIBLE:
            return self._latest._replace(values=None, objective=None, complete=True)
        if status != _STATUS.kOptimal and status not in _CUT_SHORT:
            raise Breakdown(f"HiGHS failed: {highs.modelStatusToString(status).lower()}")
        if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            self._note_solution(highs.getSolution().col_value, info.objective_function_value)
        if status in (_STATUS.kOptimal, _STATUS.kSolutionLimit):
            is_linear = not any(self._model.columns.whole)
            bound = info.objective_function_value if is_linear else info.mip_dual_bound
            self._note_bound(bound, max(info.mip_node_count, 0))
        return self._latest._replace(complete=status == _STATUS.kOptimal)


def _configured(seed: int, nodes: int | None, gap: float) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("random_seed", seed % _SEEDS)
    highs.setOptionValue("mip_rel_gap", float(gap))
    highs.setOptionValue("mip_abs_gap", 0.0)
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", nodes)
    return highs


def _cost_unit(smallest: float, largest: float) -> float:
    """A power of two that brings extreme costs to where HiGHS's tolerances work."""
    usual = smallest >= _SMALLEST_COST and _LARGEST_COST_FROM <= largest <= _LARGEST_COST_TO
    if usual or not largest:
        return 1.0
    return 2.0 ** math.ceil(math.log2(largest / _LARGEST_COST_TO))


def _pass_model(highs: highspy.Highs, model: Model, cost_unit: float) -> None:
    if not model.largest_coefficient < _LARGEST_COEFFICIENT:  # NaN is refused too
        raise Unsupported(
            "the instance's numbers are too large for a MIP; use auto, or larger units"
        )
    columns = model.columns
    rows = model.rows
    costs = np.zeros(model.variables)
    for variable, coefficient in model.objective.items():
        costs[columns.index[variable.name]] = coefficient
    status = highs.passModel(
        model.variables,
        model.constraints,
        len(rows.coefficients),
        int(highspy.MatrixFormat.kRowwise),
        -1 if model.maximises else 1,
        float(model.objective.constant) / cost_unit,
        costs / cost_unit,
        *map(np.array, (columns.low, columns.high, rows.low, rows.high)),
        *map(np.array, (rows.starts, rows.columns, rows.coefficients, columns.whole)),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model")
    if model.suggested:
        suggested = np.array(list(model.suggested), np.int32)
        values = np.array(list(model.suggested.values()), float)
        highs.setSolution(len(suggested), suggested, values)
