"""The rounds that end a run: they look for less travel among the plans of the best value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from travis.solvers.perishable.ruin_recreate.drafts import cloned, lay, plan_of
from travis.solvers.perishable.ruin_recreate.ranking import rank
from travis.solvers.perishable.ruin_recreate.records import Draft, World, empty_draft
from travis.solvers.perishable.ruin_recreate.worker import Round, Worker


class _Stage(NamedTuple):
    ends: float  # as a share of the shortening
    heat: float  # the first temperature, as a share of a typical leg
    woven: bool


_STAGES = (_Stage(0.8, 0.5, False), _Stage(1.0, 0.1, True))


class Shortening:
    """The rounds from the progress `begins` to the end. Each starts from the best plan so far."""

    def __init__(self, world: World, begins: float = 0.0) -> None:
        self._world = world
        self._cuts = [begins, *(begins + (1 - begins) * stage.ends for stage in _STAGES)]

    @property
    def marks(self) -> list[float]:
        """The values of progress at which a round gives way to the next."""
        return self._cuts[1:-1]

    def begin(self, number: int, workers: Sequence[Worker], others: Sequence[Draft] = ()) -> None:
        """Start that round from the best of the workers' plans and the `others`."""
        stage = _STAGES[number]
        found = [draft for worker in workers for draft in (worker.desk.best, worker.desk.elite)]
        draft = cloned(self._world, max([*found, *others], key=rank))
        if not stage.woven:
            draft = self._in_batches(draft)
        begins, ends = self._cuts[number : number + 2]
        title = "the best plan, to shorten its routes"
        barred = np.zeros(len(draft.days), bool)
        for worker in workers:
            worker.take_up(
                Round(
                    title,
                    draft,
                    begins,
                    ends,
                    stage.heat,
                    barred=barred,
                    woven=stage.woven,
                    shortening=True,
                )
            )

    def _in_batches(self, draft: Draft) -> Draft:
        """The plan with its orders made tour by tour, if that loses nothing: moves are faster so."""
        if not draft.totals.woven:
            return draft
        laid = empty_draft(self._world)
        fits = lay(self._world, laid, plan_of(self._world, draft))
        return laid if fits and rank(laid)[0] >= rank(draft)[0] else draft
