"""The order of rounds: many starts are cooled briefly, the better ones again, and the best to the
end.

Moves cannot undo two early choices: with one tour and a short lifespan, the part of the day; with a
fleet cost, the vehicles (see `fleets`). So each start makes them differently.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from travis.solvers.perishable.ruin_recreate.drafts import cloned
from travis.solvers.perishable.ruin_recreate.fleets import Fleets
from travis.solvers.perishable.ruin_recreate.records import INF, Draft, World
from travis.solvers.perishable.ruin_recreate.shortening import Shortening
from travis.solvers.perishable.ruin_recreate.worker import Round, Worker
from travis.solvers.perishable.ruin_recreate.world import from_plant

START, HEAT, FINAL, POLISH = range(4)
_GOLDEN = 0.6180339887498949
_SMALL = 30
_DRAWN_END = 0.15
_STARTS_END = 0.4
_HEATS_END = 0.7
_SHORTENING_BEGINS = 0.95
"""In a run that ends by shortening, the stages above are squeezed into this share of it."""
_HEAT = {START: 1.0, HEAT: 0.6, FINAL: 0.4, POLISH: 0.12}
"""Each stage's first temperature. A lone start has little time, and begins as cool as a final."""


class Entrant(NamedTuple):
    title: str
    draft: Draft


class Race:
    """`base` holds the pinned tours, and `given` the planner's start, if there is one."""

    def __init__(
        self, world: World, base: Draft, given: Draft | None, starts: int, seed: int, shorten: bool
    ) -> None:
        self.world = world
        self.base = base
        self.given = given
        self.field: list[Entrant] = []
        self._waiting: list[Entrant] = []
        self._rng = np.random.default_rng(seed % 2**64)
        self._built, self._phase = 0, self._rng.random()
        hired = len(world.vehicles) > 1 and world.vehicles["cost"].any()
        self._fleets = Fleets(world, self._rng) if hired else None
        polish = 0.9 if world.rules.weavable else 0.97
        if starts == 1:
            stages = [(START, 1, polish), (POLISH, 1, 1.0)]
        else:
            stages = [
                (START, starts, _STARTS_END),
                (HEAT, max(1, starts // 4), _HEATS_END),
                (FINAL, 1, polish),
                (POLISH, 1, 1.0),
            ]
        shorten = shorten and not world.rules.travel_weight
        self._shortening = Shortening(world, _SHORTENING_BEGINS) if shorten else None
        self._rounds = []
        begins = 0.0
        for stage, count, share in stages:
            ends = share * _SHORTENING_BEGINS if self._shortening else share
            cuts = np.linspace(begins, ends, count + 1).tolist()
            self._rounds += [(stage, cuts[k], cuts[k + 1]) for k in range(count)]
            begins = ends
        self._heats = max(1, starts // 4)

    @property
    def marks(self) -> list[float]:
        """The values of progress at which a round gives way to the next."""
        marks = [ends for _, _, ends in self._rounds]
        return marks + self._shortening.marks if self._shortening else marks[:-1]

    def begin(self, number: int, workers: Sequence[Worker]) -> None:
        """Enter what the workers have found, and give each its part of that round."""
        if self._shortening and number >= len(self._rounds):
            drafts = [entrant.draft for entrant in self.field]
            self._shortening.begin(number - len(self._rounds), workers, drafts)
            return
        stage, begins, ends = self._rounds[number]
        if number:
            for worker in workers:
                draft = cloned(self.world, worker.desk.elite)
                self.field.append(
                    Entrant(worker.title, self._fleets.shrunk(draft) if self._fleets else draft)
                )
            self.field.sort(
                key=lambda entrant: (-entrant.draft.totals.value, entrant.draft.totals.travel)
            )
        if stage == HEAT and not self._waiting:
            self._waiting = self._qualified(self._heats * len(workers))
        del self.field[max(8, self._heats * len(workers)) :]
        for worker in workers:
            if stage == START or not self.field:
                worker.take_up(self._start(begins, ends))
            elif stage == POLISH:
                worker.take_up(self._polish(workers, begins, ends))
            else:
                title, draft = (
                    self._waiting.pop(0) if stage == HEAT and self._waiting else self.field[0]
                )
                worker.take_up(Round(title, draft, begins, ends, heat=_HEAT[stage]))

    def _qualified(self, count: int) -> list[Entrant]:
        """The best starts. One has another fleet than the leader if any has: a tight fleet shows
        its worth late.
        """
        best = self.field[:count]
        fleets = self._fleets
        if fleets and count > 1:
            rivals = [
                entrant for entrant in self.field if not fleets.alike(entrant.draft, best[0].draft)
            ]
            if rivals and all(fleets.alike(entrant.draft, best[0].draft) for entrant in best):
                best[-1] = rivals[0]
        return best

    def _polish(self, workers: Sequence[Worker], begins: float, ends: float) -> Round:
        """The best plan, with every vehicle allowed and, where the model has that freedom, its
        orders interleaved.
        """
        title, draft = self.field[0]
        filled = max((worker.desk.best for worker in workers), key=lambda best: best.totals.value)
        if filled.totals.value > draft.totals.value:
            draft = filled
        return Round(
            title,
            draft,
            begins,
            ends,
            heat=_HEAT[POLISH],
            barred=np.zeros(len(draft.days), bool),
            woven=True,
        )

    def _start(self, begins: float, ends: float) -> Round:
        world = self.world
        sites = self.world.sites
        number = self._built
        self._built += 1
        free = np.flatnonzero(~sites["frozen"])[1:]
        if self.given is not None and number == 0:
            return Round(
                "the given plan",
                self.given,
                begins,
                ends,
                _HEAT[FINAL],
                self._queue(free, by_window=False),
            )
        title = f"start {number + 1}"
        barred = None
        if not world.rules.trips and world.rules.lifespan < INF and len(free):
            departure, in_play = self._departure(free, number)
            title = f"{title}, leaving near {departure / world.rules.scale:,.0f}"
            free = in_play
        if self._fleets and len(self._rounds) > 2:
            drawn = begins < _DRAWN_END
            barred, kept = (
                (self._fleets.drawn(number), None)
                if drawn
                else self._fleets.varied(self.field[0].draft)
            )
            title += f", with {_vehicles(np.flatnonzero(~barred) + 1)}"
            if kept is not None:
                queue = self._queue(free, by_window=False)
                return Round(
                    f"{title}, from the leading plan",
                    kept,
                    begins,
                    ends,
                    _HEAT[HEAT],
                    queue,
                    barred,
                )
        woven = len(sites) <= _SMALL and number % 2 == 1
        queue = self._queue(free, by_window=number % 3 == 2)
        heat = _HEAT[START if len(self._rounds) > 2 else FINAL]
        return Round(
            title, self.base, begins, ends, heat, queue, barred, woven, at_a_loss=number % 4 == 3
        )

    def _queue(self, customers: np.ndarray, by_window: bool) -> np.ndarray:
        sites = self.world.sites[customers]
        noise = self._rng.random(len(customers))
        key = (
            sites["opens"] + noise * (sites["due"] - sites["opens"])
            if by_window
            else -sites["value"] * (1 + noise)
        )
        return customers[np.lexsort((key, ~sites["pinned"]))]

    def _departure(self, customers: np.ndarray, number: int) -> tuple[float, np.ndarray]:
        """A departure, and who is in play from it.

        Departures are spread evenly over those that have much in play.
        """
        sites = self.world.sites[customers]
        rules = self.world.rules
        first = sites["opens"] - rules.lifespan
        last = sites["due"] - from_plant(self.world)[customers]
        times = np.unique(np.maximum(np.concatenate([first, last]), max(rules.opens, 0.0)))
        times = times[times < 1e17]
        if not len(times):
            return 0.0, customers
        weight = sites["value"] + sites["pinned"] * sites["value"].sum() + 1e-9
        worth = _total_up_to(first, weight, times, "right") - _total_up_to(
            last, weight, times, "left"
        )
        good = (
            times[worth >= (0.75 if len(customers) > _SMALL else 0.0) * worth.max()]
            if worth.max() > 0
            else times
        )
        departure = (
            good[int((self._phase + number * _GOLDEN) % 1 * len(good))]
            if number
            else times[worth.argmax()]
        )
        return float(departure), customers[
            ((first <= departure) & (departure <= last)) | sites["pinned"]
        ]


def _total_up_to(
    times: np.ndarray, weight: np.ndarray, moments: np.ndarray, side: Any
) -> np.ndarray:
    order = np.argsort(times)
    return np.concatenate([[0.0], weight[order].cumsum()])[
        np.searchsorted(times[order], moments, side)
    ]


def _vehicles(numbers: np.ndarray) -> str:
    if len(numbers) > 4:
        return f"{len(numbers)} vehicles"
    return f"vehicle{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
