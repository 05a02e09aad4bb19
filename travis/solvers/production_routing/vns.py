"""The matheuristic of Kyee and Moin: the allocation model, giant tours split by a shortest path,
and then VNS.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from travis.core.errors import InputError
from travis.core.options import option
from travis.solvers.production_routing import allocation
from travis.solvers.production_routing.draft import Draft, Interrupted, length, points
from travis.solvers.production_routing.progress import Progress, change, cheaper
from travis.solvers.production_routing.transfers import Transfer, random_move
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.moves import Kind
from travis.solvers.routing.network import fits
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import nearest_tour, sweep_tour

LOCAL_SEARCHES = (
    Kind.RELOCATE,
    Kind.TAILS,
    Kind.REVERSE,
    Kind.EXCHANGE,
    Kind.SHIFT,
    Kind.SHIFT_PAIR,
)
"""R1 to R6: 1-insertion and 2-opt between routes; 2-opt, swap, 1-insertion and 2-insertion within
one.
"""
_KINDS = ("forward", "backward", "swap", "transfer")
_TRIES = 20


@dataclass(frozen=True)
class Options(allocation.Options):
    neighbourhoods: int = option(3, "The most moves in one shake (k max).", minimum=1, maximum=100)
    tenure: int = option(
        5, "For how many iterations a swapped or transferred customer is tabu.", minimum=0
    )
    forward: float = option(
        0.25, "The share of forward transfers among the moves.", minimum=0, maximum=1
    )
    backward: float = option(0.25, "The share of backward transfers.", minimum=0, maximum=1)
    swap: float = option(
        0.25, "The share of swaps. What is left goes to transfers.", minimum=0, maximum=1
    )
    shakes: int = option(2000, "The number of iterations when the run has no limit.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.forward + self.backward + self.swap > 1 + 1e-9:
            raise InputError(
                "the shares of forward transfers, backward transfers and swaps add up to more"
                " than 1"
            )


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    progress = Progress()
    with suppress(Interrupted):
        if allocated := (
            yield from allocation.first_phase(task.instance, options, control, progress)
        ):
            start = _giant_tours(allocated, points(task.instance), control)
            yield progress.step(
                "Split a giant tour in each period",
                Outcome.ACCEPTED,
                change(start, allocated),
                start,
            )
            yield from _search(start, options, control, progress)


def _giant_tours(draft: Draft, where: np.ndarray, control: Control) -> Draft:
    """The paper names the sweep and describes the nearest neighbour; the cheaper of the two is
    taken.
    """
    routes = {}
    for t, sizes in enumerate(draft.quantity.T):
        if control.interrupted:
            raise Interrupted
        roads = draft.network(t)
        served = np.flatnonzero(sizes).tolist()
        tours = (sweep_tour(where, served), nearest_tour(roads, served))
        fitting = [found for tour in tours if fits(roads, found := split(roads, tour))]
        routes[t] = min(
            fitting, key=lambda found: length(draft.data, found), default=draft.routes[t]
        )
    return draft.changed(routes)


def _search(
    incumbent: Draft, options: Options, control: Control, progress: Progress
) -> Iterator[Step]:
    rng = np.random.default_rng(control.seed)
    k = 1
    tabu: dict[int, int] = {}
    rough = set(range(incumbent.data.periods))  # the periods that no local search has seen yet
    while not control.unlimited or progress.iteration < options.shakes:
        progress.iteration += 1
        tabu = {customer: until for customer, until in tabu.items() if until >= progress.iteration}
        moves = _shake(incumbent, k, options, rng, tabu, progress.iteration + options.tenure)
        shaken = moves[-1].draft if moves else incumbent
        periods = sorted(rough.union(*(move.periods for move in moves)))
        candidate = shaken.improved(periods, LOCAL_SEARCHES, lambda: control.interrupted)
        words = (
            f"Shake in N{k} by"
            f" {', '.join(move.words for move in moves) or 'nothing, as no move is feasible'}"
        )
        reason = f"{change(candidate, incumbent)} after the local searches"
        if cheaper(candidate, incumbent):
            incumbent = candidate
            k = 1
            outcome = Outcome.ACCEPTED
        else:
            k = k % options.neighbourhoods + 1
            outcome = Outcome.REJECTED
        if candidate is incumbent or not moves:
            rough = set()
        table = Table(
            "Tabu list", ("customer", "tabu until iteration"), tuple(sorted(tabu.items()))
        )
        moved = tuple(dict.fromkeys(customer for move in moves for customer in move.customers))
        yield progress.step(words, outcome, reason, candidate, moved, (table,))


def _shake(
    draft: Draft,
    k: int,
    options: Options,
    rng: np.random.Generator,
    tabu: dict[int, int],
    until: int,
) -> list[Transfer]:
    """k feasible moves in a row, of random kinds, as far as they can be found."""
    thresholds = np.cumsum((options.forward, options.backward, options.swap))
    moves = []
    for _ in range(k * _TRIES):
        kind = _KINDS[int(np.searchsorted(thresholds, rng.random(), side="right"))]
        if move := random_move(kind, draft, rng, lambda customer: customer not in tabu):
            moves.append(move)
            draft = move.draft
            if kind in ("swap", "transfer") and options.tenure:
                tabu.update(dict.fromkeys(move.customers, until))
            if len(moves) == k:
                break
    return moves
