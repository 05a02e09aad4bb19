"""The two passes over one interval of departures, cut into slices."""

import copy
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from travis.solvers.perishable.labelling import forward
from travis.solvers.perishable.labelling.completion_bounds import empty_bounds, fill_rows, lay_grid
from travis.solvers.perishable.labelling.labels import WIDEST_BEAM, labels_for
from travis.solvers.perishable.labelling.relaxation import Relaxation
from travis.solvers.perishable.model.gains import ceiling, gains_of
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData


class Found(NamedTuple):
    """The result of a forward pass."""

    selection: np.ndarray  # the best above the threshold; empty if there is none
    value: float  # what it is worth under the relaxation, or −∞
    dropped: float  # the best estimate that the beam lost
    labels: int  # how many were kept


class Passes:
    """The memory of both passes. A pass yields after each slice of work, and returns its result."""

    def __init__(self, data: ProblemData, memory: int) -> None:
        self.data = data
        self.n = len(data.sites) - 1
        self.bounds = empty_bounds(data)
        self._gains = gains_of(data)
        self.ceiling = ceiling(data, self._gains)
        self._labels = labels_for(self.n, memory)
        self.widest_beam = min(WIDEST_BEAM, len(self._labels.kept))
        self._selection = np.zeros(self.n, np.int64)
        self._grid = 1.0
        self._allowance = SLICE
        self.slices = 0

    def with_travel_weight(self, weight: float) -> "Passes":
        """The passes for dearer travel. They take over this memory, whose gains still hold."""
        twin = copy.copy(self)
        twin.data = self.data._replace(travel_weight=weight)
        return twin

    def backward(self, relaxation: Relaxation) -> Generator[None, None, float]:
        """Fill the completion bounds, and return the bound on a whole tour."""
        data = self.data
        self._grid = lay_grid(data, self.bounds, relaxation)
        row = self.n
        while row >= 0:
            row, work = fill_rows(
                data, self._gains, self.bounds, relaxation, self._grid, row, self._allowance
            )
            yield from self._spend(work)
        return float(self.bounds.table[0, 0] - data.vehicles["cost"][0])

    def forward(
        self, relaxation: Relaxation, threshold: float, beam: int, offset: float = 0.0
    ) -> Generator[None, None, Found]:
        """Label under the last backward pass's bounds, whose clock is `offset` behind."""
        data = self.data
        labels = self._labels
        forward.begin(data, labels, relaxation, self._grid, offset, threshold + EPS, beam)
        complete = False
        while not complete:
            complete, work = forward.extend(
                data, self._gains, self.bounds, labels, relaxation, self._allowance
            )
            yield from self._spend(work)
        first, value, dropped = forward.trace(labels, self._selection)
        kept = int(labels.layers["end"][-1])
        return Found(self._selection[first:].copy(), value, dropped, kept)

    def _spend(self, work: int) -> Iterator[None]:
        self._allowance -= work
        if self._allowance <= 0:
            self._allowance = SLICE
            self.slices += 1
            yield None
