"""A worker's tools: its random numbers, its scratch arrays and the settings of the move in hand."""

from typing import Any, NamedTuple

import numpy as np

from travis.solvers.perishable.ruin_recreate.records import (
    NEIGHBOURS,
    World,
    layout,
    record,
    records,
)

WITHIN = 0
ENDS = 1
BEGINS = 2
"""How a customer enters a tour: between two stops, or as the last or the first stop at a new return
to the plant.
"""

OPENING = layout("cost rank release deadline", "vehicle tour before kind", "priced")
"""A place that has passed the filters.

The order must be complete within [release, deadline]. Tour 0 is a new one.
"""

GAP = layout("free by miss", "place")
"""A place in a woven production order: the line is `free` from then on, and the order must be
complete `by` then.
"""

MANNER = layout(
    "steer waiting blink",
    "patience effort most_removed longest_string near_offers far_offers pooled removed",
    "thorough forced free_fleet",
)
"""How to ruin and to insert.

    steer, waiting    what a unit of detour adds to a place's rank; the share of waiting that counts as detour
    blink             the chance of overlooking a place
    patience, effort  failed full checks before a customer is given up; a count of scans and full checks
    pooled, removed   the customers in the pool, and how many of them the ruin took out
    thorough          overlook nothing; `forced`: insert at a loss too; `free_fleet`: vehicles count as paid for
"""


class Bench(NamedTuple):
    """`pool` holds the customers to insert, `keys` their order, and `pooled` marks them.

    `near` is filled on demand.
    """

    rng: np.ndarray
    openings: Any
    gaps: Any
    pool: np.ndarray
    keys: np.ndarray
    pooled: np.ndarray
    near: np.ndarray
    manner: Any


def bench_for(world: World, rng: np.ndarray) -> Bench:
    size = len(world.sites)
    return Bench(
        rng,
        records(4 * size + len(world.vehicles), OPENING),
        records(size + 1, GAP),
        np.zeros(size, np.int64),
        np.zeros(size + NEIGHBOURS),
        np.zeros(size, np.bool_),
        np.zeros((size, min(NEIGHBOURS, size - 1)), np.int32),
        record(MANNER),
    )
