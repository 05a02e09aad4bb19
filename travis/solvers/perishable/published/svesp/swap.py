"""Decomposition tabu search over swaps of any two customers (Algorithm 4.2)."""

from collections.abc import Iterator

import numpy as np

from travis.solvers.perishable.published.svesp.decomposition import Options, search
from travis.solvers.protocol import Control, Step, Table, Task


class AnySwaps:
    """Glover and Laguna's rule (4.6): a customer may not move back for `tenure` iterations."""

    name = "swap"

    def __init__(self, n: int, tenure: int) -> None:
        self._tenure = tenure
        self._not_earlier = np.zeros(n + 1, np.int64)  # FT + Tenure
        self._not_later = np.zeros(n + 1, np.int64)  # BT + Tenure

    def allowed(self, sequence: np.ndarray, iteration: int) -> Iterator[np.ndarray]:
        may_advance = np.flatnonzero(self._not_earlier[sequence] < iteration)
        for i in np.flatnonzero(self._not_later[sequence] < iteration):
            partners = may_advance[may_advance > i]
            yield np.column_stack((np.full_like(partners, i), partners))

    def forbid(self, ahead: int, behind: int, iteration: int) -> None:
        self._not_earlier[ahead] = iteration + self._tenure
        self._not_later[behind] = iteration + self._tenure

    def table(self, iteration: int) -> Table:
        rows = tuple(
            (int(customer), way, int(until[customer]) - iteration)
            for way, until in (("earlier", self._not_earlier), ("later", self._not_later))
            for customer in np.flatnonzero(until > iteration)
        )
        return Table("Tabu list", ("customer", "may not move", "iterations left"), rows)

    def tabu(self, iteration: int) -> Iterator[tuple[int, int]]:
        left = np.maximum(self._not_earlier, self._not_later) - iteration
        return ((customer, int(left[customer])) for customer in np.flatnonzero(left > 0).tolist())


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    return search(task, options, control, AnySwaps(task.instance.n, options.tenure))
