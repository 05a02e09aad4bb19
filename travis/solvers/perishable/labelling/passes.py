"""The two passes over one interval of departures, cut into slices."""

import copy
import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from travis.solvers.perishable.labelling import labels, outlook
from travis.solvers.perishable.labelling.outlook import Frame
from travis.solvers.perishable.published.fixed.chain import EPS, SLICE, Chain
from travis.solvers.perishable.published.fixed.gains import ceiling, gains_of


class Found(NamedTuple):
    """The best selection above the threshold under a relaxation, if any, and the best estimate that
    the beam lost.
    """

    selection: np.ndarray
    value: float
    dropped: float
    labels: int


class Passes:
    """A pass is a generator that yields whenever a slice of work is done, and returns its result."""

    def __init__(self, chain: Chain, memory: int) -> None:
        self.chain = chain
        self.n = len(chain.site) - 1
        self.gains = gains_of(chain)
        self.outlook = outlook.outlook_of(chain, frozenset())
        self.ceiling = ceiling(chain, self.gains)
        self._labels = labels.labels_for(self.n, memory)
        self.widest_beam = min(labels.WIDEST_BEAM, len(self._labels.kept))
        self._selection = np.zeros(self.n, np.int64)
        self._grid = 1.0
        self._allowance = SLICE
        self.slices = 0

    def with_travel_weight(self, weight: float) -> "Passes":
        """The passes for dearer travel.

        They take over this object's memory, whose bounds still hold.
        """
        twin = copy.copy(self)
        twin.chain = self.chain._replace(travel_weight=weight)
        return twin

    def frame(self, lo: float, hi: float, relative: bool = False) -> Frame:
        """Relax the departures in [lo, hi]: by a longer lifespan, or, if `relative`, by earlier
        windows.
        """
        chain = self.chain
        budget = math.floor((hi + EPS) / chain.unit) * chain.unit
        if not chain.shifts:
            return Frame(lo, 0.0, budget + chain.lifespan, budget)
        return Frame(
            lo, hi - lo if relative else 0.0, (lo if relative else hi) + chain.lifespan, budget
        )

    def backward(self, frame: Frame) -> Generator[None, None, float]:
        """Fill the outlook, and return its bound."""
        chain = self.chain
        row = self.n
        self._grid = outlook.lay_grid(chain, self.outlook, frame)
        while row >= 0:
            row, work = outlook.look_back(
                chain, self.gains, self.outlook, frame, self._grid, row, self._allowance
            )
            yield from self._spend(work)
        return float(self.outlook.table[0, 0]) - chain.fleet_cost

    def forward(
        self, frame: Frame, threshold: float, beam: int, offset: float = 0.0
    ) -> Generator[None, None, Found]:
        """Label under the outlook of the last backward pass."""
        chain = self.chain
        pool = self._labels
        (j, i, count) = (1, 0, 0)
        labels.begin(chain, pool, frame, self._grid, offset, threshold + EPS, beam)
        while j <= self.n:
            j, i, count, work = labels.extend(
                chain, self.gains, self.outlook, pool, frame, j, i, count, self._allowance
            )
            yield from self._spend(work)
        selection = self._selection[labels.trace(pool, self._selection) :].copy()
        state = pool.state[0]
        return Found(
            selection, float(state["value"]), float(state["dropped"]), int(pool.layer[-1]["end"])
        )

    def _spend(self, work: int) -> Generator[None, None, None]:
        self._allowance -= work
        if self._allowance <= 0:
            self._allowance = SLICE
            self.slices += 1
            yield
