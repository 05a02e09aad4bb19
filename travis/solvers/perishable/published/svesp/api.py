"""Decomposition tabu search over adjacent pairwise interchanges (Algorithm 4.1)."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from travis.solvers.perishable.published.svesp.decomposition import Options, search
from travis.solvers.protocol import Control, Step, Table, Task


class AdjacentSwaps:
    """Two customers that were swapped may not be swapped back for `tenure` iterations."""

    name = "api"

    def __init__(self, tenure: int) -> None:
        self._tenure = tenure
        self._until: dict[tuple[int, int], int] = {}

    def allowed(self, sequence: np.ndarray, iteration: int) -> Iterator[np.ndarray]:
        pairs = enumerate(pairwise(sequence.tolist()))
        swaps = [(i, i + 1) for i, pair in pairs if self._until.get(pair, 0) < iteration]
        yield np.array(swaps, np.int64)

    def forbid(self, ahead: int, behind: int, iteration: int) -> None:
        self._until = {pair: until for pair, until in self._until.items() if until > iteration}
        self._until[behind, ahead] = iteration + self._tenure

    def table(self, iteration: int) -> Table:
        rows = tuple(
            (*pair, until - iteration) for pair, until in self._until.items() if until > iteration
        )
        return Table("Tabu list", ("customer", "stays ahead of customer", "iterations left"), rows)

    def tabu(self, iteration: int) -> Iterator[tuple[int, int]]:
        for pair, until in self._until.items():
            if until > iteration:
                yield from ((customer, until - iteration) for customer in pair)


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    return search(task, options, control, AdjacentSwaps(options.tenure))
