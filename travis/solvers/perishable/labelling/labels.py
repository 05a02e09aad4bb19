"""Labels, the partial tours of the forward pass, and the memory that holds them."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from travis.solvers.jit.structs import Struct, Structs

if TYPE_CHECKING:
    Index = int
else:
    Index = np.int32  # keeps a label at 40 bytes

WIDEST_BEAM = 2**15
"""Sorting more labels than this at one customer would keep Stop waiting."""

SPARE = 4
"""A customer gathers this many times its beam of fresh labels before they are thinned."""


class Label(Struct):
    """A partial tour that ends at a customer."""

    time: float  # of that delivery
    room: float  # for further production
    value: float
    estimate: float  # a bound on all its completions; −∞ once it is dominated or dropped
    parent: Index  # the kept label that it extends
    link: Index  # while fresh, the next label in its bucket or −1; once kept, its customer


class Layer(Struct):
    """The labels that end at one customer: `kept[begin:end]`."""

    begin: int
    end: int
    soonest: float  # their least time
    richest: float  # their greatest value
    dropped: float  # the best estimate that this customer's beam has lost


class PassState(Struct):
    """Where a forward pass stands."""

    threshold: float  # a label's estimate must beat it
    beam: int  # the most labels that a customer keeps
    cells_per_time: float  # of the completion bounds
    offset: float  # by how much their clock is behind this pass's
    target: int  # the customer to which labels are being extended
    source: int  # the site whose labels are extended next
    fresh_count: int
    dropped: float  # the best estimate that any beam has lost
    best: int  # the last label of the best whole tour
    best_value: float


class HeapEntry(Struct):
    key: float
    label: int


class Stair(Struct):
    """A step of the Pareto front of time and value."""

    time: float
    value: float


class Labels(NamedTuple):
    state: PassState
    layers: Structs[Layer]  # by site
    kept: Structs[Label]
    fresh: Structs[Label]  # those of the target, not yet thinned
    buckets: np.ndarray  # a hash table by room: the first fresh label of each bucket, or −1
    heap: Structs[HeapEntry]  # room to sort in
    stairs: Structs[Stair]  # room to test dominance in


def labels_for(n: int, memory: int) -> Labels:
    """Room for as many labels as fit in `memory` bytes."""
    count = max(n + 1, min(memory // Label.dtype.itemsize, WIDEST_BEAM * (n + 1)))
    spare = SPARE * min(count, WIDEST_BEAM)
    return Labels(
        state=PassState.one(),
        layers=Layer.array(n + 1),
        kept=Label.array(count),
        fresh=Label.array(spare),
        buckets=np.zeros(spare, np.int32),
        heap=HeapEntry.array(spare),
        stairs=Stair.array(spare),
    )
