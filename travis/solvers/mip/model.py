"""A linear or mixed-integer model, written in PuLP (3.3 or 4), and the values of a solution.

Beside PuLP's problem, which writes files, a model keeps its matrix as the arrays that HiGHS takes.
"""

import math
from array import array
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pulp

from travis.core.errors import Unsupported

# PuLP's classes differ between its versions, and it has no type annotations.
Variable = Any
Expression = Any

MOST_SIZE = 400_000
"""Variables plus constraints.

A larger model takes long to build, and HiGHS would not get beyond its root.
"""

_TRUSTED_COEFFICIENT = 1e8


def total(terms: Iterable[Expression]) -> Expression:
    """The sum of variables, expressions and numbers, in linear time."""
    return pulp.lpSum(list(terms))


def require_size(size: int) -> None:
    """Refuse a model with too many variables and constraints, before any of it is built."""
    if size > MOST_SIZE:
        raise Unsupported(
            f"the MIP would have about {size:,} variables and constraints, and the limit is"
            f" {MOST_SIZE:,}; use auto, or a smaller instance"
        )


class Columns:
    """The variables, as parallel arrays."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}  # by name
        self.low = array("d")
        self.high = array("d")
        self.whole = array("i")


class Rows:
    """The constraints: their limits, and their coefficients as compressed sparse rows."""

    def __init__(self) -> None:
        self.low = array("d")
        self.high = array("d")
        self.starts = array("i")  # where each row begins in the next two
        self.columns = array("i")
        self.coefficients = array("d")


class Model:
    """A model under construction.

    `pulse` is called for every variable and constraint, and may raise to abandon it.
    """

    def __init__(self, name: str, pulse: Callable[[], None] = lambda: None) -> None:
        self.problem = pulp.LpProblem(name.replace("-", "_").replace(" ", "_"))
        self.columns = Columns()
        self.rows = Rows()
        self.objective = total(())
        self.maximises = False
        self.suggested: dict[int, float] = {}  # a starting solution, by column
        self._pulse = pulse

    @property
    def variables(self) -> int:
        return len(self.columns.low)

    @property
    def constraints(self) -> int:
        return len(self.rows.low)

    @property
    def largest_coefficient(self) -> float:
        return float(np.abs(np.array(self.rows.coefficients)).max(initial=0))

    @property
    def well_scaled(self) -> bool:
        """Whether HiGHS's bounds can be believed.

        With coefficients near 10¹⁰ it proves wrong optima.
        """
        return self.largest_coefficient <= _TRUSTED_COEFFICIENT

    @property
    def cost_range(self) -> tuple[float, float]:
        """The least and the greatest size of the objective's coefficients, without the zeros."""
        sizes = [abs(float(cost)) for _, cost in self.objective.items() if cost]
        return min(sizes, default=0.0), max(sizes, default=0.0)

    def binary(self, name: str) -> Variable:
        return self.number(name, 0, 1, whole=True)

    def number(
        self, name: str, low: float = 0, high: float = math.inf, *, whole: bool = False
    ) -> Variable:
        """A variable. Its name must be unique, and made of letters, digits and underscores."""
        self._grow()
        columns = self.columns
        if name in columns.index:
            raise ValueError(f"the model already has a variable named {name}")
        columns.index[name] = self.variables
        columns.low.append(low)
        columns.high.append(high)
        columns.whole.append(whole)
        limits = (None if math.isinf(limit) else float(limit) for limit in (low, high))
        category = pulp.LpInteger if whole else pulp.LpContinuous
        return self.problem.add_variable(name, *limits, category)

    def add(self, constraint: Expression, name: str = "c") -> None:
        """Add `a <= b`, `a >= b` or `a == b`.

        In an exported file it is called `name`, followed by its number.
        """
        self._grow()
        if isinstance(constraint, bool | np.bool_):  # both sides were plain numbers
            if constraint:
                return
            constraint = total(()) >= 1
        rows = self.rows
        limit = -constraint.constant
        rows.starts.append(len(rows.columns))
        rows.low.append(-math.inf if constraint.sense == pulp.LpConstraintLE else limit)
        rows.high.append(math.inf if constraint.sense == pulp.LpConstraintGE else limit)
        for variable, coefficient in constraint.items():
            if coefficient:
                rows.columns.append(self.columns.index[variable.name])
                rows.coefficients.append(coefficient)
        self.problem.addConstraint(constraint, f"{name}_{self.constraints}")

    def minimise(self, objective: Expression) -> None:
        self.objective = total([objective])
        self.maximises = False

    def maximise(self, objective: Expression) -> None:
        self.objective = total([objective])
        self.maximises = True

    def suggest(self, variable: Variable, value: float) -> None:
        """Give a variable's value in a starting solution. HiGHS tries to fill in the rest."""
        self.suggested[self.columns.index[variable.name]] = value

    def _grow(self) -> None:
        self._pulse()
        require_size(self.variables + self.constraints + 1)


class Values:
    """A solution of a model: `values[x]` is the value of a variable, an expression or a number."""

    def __init__(self, model: Model, by_column: Iterable[float]) -> None:
        self._index = model.columns.index
        self._values = list(map(float, by_column))

    def __getitem__(self, term: Expression) -> float:
        if isinstance(term, pulp.LpVariable):
            return self._values[self._index[term.name]]
        if isinstance(term, pulp.LpAffineExpression):
            terms = (self[variable] * factor for variable, factor in term.items())
            return float(term.constant + sum(terms))
        return float(term)

    def on(self, term: Expression) -> bool:
        """Whether a binary is 1."""
        return self[term] > 0.5
