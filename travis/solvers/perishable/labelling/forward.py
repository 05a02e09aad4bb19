"""The forward pass: extend the labels of all earlier sites to each customer in turn.

A label is dropped when its estimate cannot beat the threshold. Beyond that, each customer keeps a
beam of its most promising labels, and the best estimate that was lost is remembered.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.perishable.labelling.completion_bounds import CompletionBounds
from travis.solvers.perishable.labelling.dominance import (
    bucket_of,
    compare_in_bucket,
    room_never_hurts,
    thin,
)
from travis.solvers.perishable.labelling.labels import SPARE, Labels
from travis.solvers.perishable.labelling.relaxation import Relaxation
from travis.solvers.perishable.model.gains import Gains, most_gain
from travis.solvers.perishable.model.problem_data import EPS, ProblemData

_THINNING_WORK = 20
"""The work of thinning, for each label."""


class _Completions(NamedTuple):
    """One customer's completion bounds, and how a time finds its column."""

    bounds: np.ndarray
    first: int  # the grid cell of column 0
    last: int  # the last column in use
    offset: float
    cells_per_time: float


@kernel(allocates=False)
def begin(
    data: ProblemData,
    labels: Labels,
    relaxation: Relaxation,
    grid: float,
    offset: float,
    threshold: float,
    beam: int,
) -> None:
    """Begin a pass, with one label at the plant."""
    state = labels.state
    state.threshold = threshold
    state.beam = min(beam, len(labels.fresh) // SPARE)
    state.cells_per_time = 1.0 / grid
    state.offset = offset
    state.target = 1
    state.source = 0
    state.fresh_count = 0
    state.dropped = -math.inf
    state.best = 0
    state.best_value = -math.inf
    root = labels.kept[0]
    root.time = relaxation.departure
    root.room = relaxation.production
    root.value = -data.vehicles[0].cost
    layer = labels.layers[0]
    layer.begin = 0
    layer.end = 1
    layer.soonest = root.time
    layer.richest = root.value


@kernel(allocates=False)
def extend(
    data: ProblemData,
    gains: Gains,
    bounds: CompletionBounds,
    labels: Labels,
    relaxation: Relaxation,
    allowance: int,
) -> tuple[bool, int]:
    """Go on with the pass. Return whether it is complete, and the work done."""
    state = labels.state
    n = len(data.sites) - 1
    work = 0
    while state.target <= n and work < allowance:
        j = state.target
        row = bounds.rows[j]
        # The customers to come share the free memory equally.
        beam = min(state.beam, (len(labels.kept) - labels.layers[j - 1].end) // (n + 1 - j))
        if state.source == j - 1:
            labels.layers[j].dropped = -math.inf
            for bucket in range(SPARE * beam):
                labels.buckets[bucket] = -1
        while row.cells and state.source >= row.pin_before and work < allowance:
            work += _extend_source(data, gains, bounds, labels, relaxation, beam)
            state.source -= 1
        if not row.cells or state.source < row.pin_before:
            work += _THINNING_WORK * state.fresh_count
            count = thin(data, labels, state.fresh_count, beam)
            _keep_layer(data, labels, count, row.pin_after > n)
            state.source = j
            state.target = j + 1
            state.fresh_count = 0
    return state.target > n, work


@inner_kernel(inline="always")
def _extend_source(
    data: ProblemData,
    gains: Gains,
    bounds: CompletionBounds,
    labels: Labels,
    relaxation: Relaxation,
    beam: int,
) -> int:
    """Extend every label of the source i to the target j. Return the work done."""
    state = labels.state
    i = state.source
    j = state.target
    site = data.sites[j]
    source = labels.layers[i]
    opens = site.opens - relaxation.lead
    closes = min(site.closes, relaxation.expiry) + EPS
    leg = data.sites[i].service + data.travel[i, j]
    cost = data.travel_weight * data.travel[i, j]
    threshold = state.threshold

    soonest = max(source.soonest + leg, opens)
    if soonest > closes or soonest == math.inf:
        return 1
    # Read once: the compiler cannot tell that adding labels leaves these as they are.
    row = bounds.rows[j]
    completions = _Completions(
        bounds.table[j], row.first, row.cells - 1, state.offset, state.cells_per_time
    )
    if source.richest + (_completion_bound(completions, soonest) - cost) <= threshold:
        return 1

    work = 1 + source.end - source.begin
    for index in range(source.begin, source.end):
        label = labels.kept[index]
        time = max(label.time + leg, opens)
        if time > closes:
            continue
        estimate = label.value - cost + _completion_bound(completions, time)
        if estimate <= threshold:
            continue
        room = label.room - site.production
        unspoilt = relaxation.expiry - time + EPS  # what may be made after j without spoiling it
        if room_never_hurts(data):
            usable = min(unspoilt, row.most_after + EPS)
            room = min(room, np.floor(usable / data.time_scale) * data.time_scale)
        if not 0 <= room <= unspoilt:
            continue
        value = label.value - cost + site.value - site.late_weight * max(0.0, time - site.due)
        estimate = min(estimate, value + most_gain(gains, j + 1, room))
        if estimate > max(threshold, labels.layers[j].dropped):
            work += _add_fresh(data, labels, beam, index, time, room, value, estimate)
    return work


@inner_kernel(inline="always")
def _completion_bound(completions: _Completions, time: float) -> float:
    cell = math.floor((time - completions.offset) * completions.cells_per_time)
    return completions.bounds[min(max(cell - completions.first, 0), completions.last)]


@inner_kernel(inline="source")
def _add_fresh(
    data: ProblemData,
    labels: Labels,
    beam: int,
    parent: int,
    time: float,
    room: float,
    value: float,
    estimate: float,
) -> int:
    """Add a label, unless one of equal room dominates it. Return the work done."""
    state = labels.state
    bucket = bucket_of(data, room, beam)
    dominated, work = compare_in_bucket(labels, bucket, time, room, value)
    if not dominated:
        new = labels.fresh[state.fresh_count]
        new.time = time
        new.room = room
        new.value = value
        new.estimate = estimate
        new.parent = parent
        new.link = labels.buckets[bucket]
        labels.buckets[bucket] = state.fresh_count
        state.fresh_count += 1
        if state.fresh_count == SPARE * beam:
            work += _THINNING_WORK * state.fresh_count
            state.fresh_count = thin(data, labels, state.fresh_count, beam)
    return work


@inner_kernel
def _keep_layer(data: ProblemData, labels: Labels, count: int, may_end: bool) -> None:
    """Keep the fresh labels as the target's layer, and try driving home from each."""
    state = labels.state
    j = state.target
    layer = labels.layers[j]
    layer.begin = labels.layers[j - 1].end
    layer.end = layer.begin + count
    layer.soonest = math.inf
    layer.richest = -math.inf
    home = data.travel[j, 0]
    for index in range(count):
        label = labels.fresh[index]
        label.link = j
        labels.kept[layer.begin + index] = label
        layer.soonest = min(layer.soonest, label.time)
        layer.richest = max(layer.richest, label.value)
        back = label.time + data.sites[j].service + home
        if may_end and home < math.inf and back <= data.sites[0].closes + EPS:
            value = label.value - data.travel_weight * home
            if value > state.threshold:
                state.threshold = value + EPS
                state.best = layer.begin + index
                state.best_value = value


@kernel(allocates=False)
def trace(labels: Labels, selection: np.ndarray) -> tuple[int, float, float]:
    """Write the best tour's customers at the end of `selection`.

    Return where they begin, their value, and the best estimate that was dropped.
    """
    place = len(selection)
    index = labels.state.best
    while index:
        place -= 1
        selection[place] = labels.kept[index].link
        index = labels.kept[index].parent
    return place, labels.state.best_value, labels.state.dropped
