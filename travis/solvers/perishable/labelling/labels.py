"""The forward pass: labelling with dominance.

A label is a partial tour that ends at a customer: the `time` of that delivery, the `room` for
further production, and its `value`. It dominates another that is no earlier, no roomier and worth
no more. Without shifts the two must have equal room, because producing more keeps later orders
fresher.

A label is dropped when its `estimate`, a bound on all its completions, cannot beat the threshold.
Beyond that, each customer keeps the `beam` most promising labels, and the best estimate that was
lost is remembered as `dropped`.
"""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.labelling.outlook import Frame, Outlook
from travis.solvers.perishable.published.fixed.chain import EPS, Chain
from travis.solvers.perishable.published.fixed.gains import Gains, column

WIDEST_BEAM = 2**15
"""Sorting more labels than this at one customer would keep Stop waiting."""

_SPARE = 4


class Labels(NamedTuple):
    """`kept[layer[j].begin : layer[j].end]` end at customer j.

    The other arrays are room to work in.
    """

    state: np.ndarray
    layer: np.ndarray
    kept: np.ndarray
    fresh: np.ndarray
    buckets: np.ndarray
    heap: np.ndarray
    stairs: np.ndarray


def labels_for(n: int, memory: int) -> Labels:
    """Room for as many labels as fit in `memory` bytes."""
    real = np.float64
    whole = np.int64
    label = {
        "time": real,
        "room": real,
        "value": real,
        "estimate": real,
        "parent": np.int32,
        "link": np.int32,
    }
    count = max(n + 1, min(memory // 40, WIDEST_BEAM * (n + 1)))
    spare = _SPARE * min(count, WIDEST_BEAM)
    return Labels(
        state=records(
            1,
            threshold=real,
            dropped=real,
            value=real,
            offset=real,
            grid=real,
            best=whole,
            beam=whole,
        ),
        layer=records(n + 1, begin=whole, end=whole, soonest=real, richest=real),
        kept=records(count, **label),
        fresh=records(spare, **label),
        buckets=np.zeros(spare, np.int32),
        heap=records(spare, key=real, label=whole),
        stairs=records(spare, time=real, value=real),
    )


@kernel
def begin(
    chain: Chain,
    labels: Labels,
    frame: Frame,
    grid: float,
    offset: float,
    threshold: float,
    beam: int,
) -> None:
    """Put one label at the plant. The outlook's clock is `offset` behind this pass's."""
    state = labels.state[0]
    root = labels.kept[0]
    layer = labels.layer[0]
    state.threshold = threshold
    state.dropped = -math.inf
    state.value = -math.inf
    state.best = 0
    state.grid = grid
    state.offset = offset
    state.beam = min(beam, len(labels.fresh) // _SPARE)
    root.time = frame.leaves
    root.room = frame.budget
    root.value = -chain.fleet_cost
    layer.begin = 0
    layer.end = 1
    layer.soonest = root.time
    layer.richest = root.value


@kernel
def extend(
    chain: Chain,
    gains: Gains,
    outlook: Outlook,
    labels: Labels,
    frame: Frame,
    j: int,
    i: int,
    count: int,
    most: int,
) -> tuple[int, int, int, int]:
    """Go on extending the labels of i to j, where `count` are waiting.

    Return where to resume, and the work done.
    """
    site = chain.site
    travel = chain.travel
    table = outlook.table
    row = outlook.row
    state = labels.state[0]
    layer = labels.layer
    kept = labels.kept
    fresh = labels.fresh
    buckets = labels.buckets
    n = len(site) - 1
    work = 0
    unit = chain.unit
    scale = 1.0 / state.grid
    free = chain.shifts or chain.lifespan == math.inf
    while j <= n and work < most:
        at = site[j]
        gain = gains.table[j + 1]
        own = table[j]
        first = row[j].first
        last = row[j].cells - 1
        opens = at.opens - frame.lead
        closes = min(at.closes, frame.expiry) + EPS
        beam = min(state.beam, (len(kept) - layer[j - 1].end) // (n + 1 - j))
        size = _SPARE * beam
        if i == j - 1:
            layer[
                j
            ].richest = (
                -math.inf
            )  # until the layer is complete: the best estimate that its beam has lost
            for bucket in range(size):
                buckets[bucket] = -1
        while last >= 0 and i >= row[j].before and work < most:
            source = layer[i]
            leg = site[i].service + travel[i, j]
            cost = chain.travel_weight * travel[i, j]
            i = i - 1
            work = work + 1
            soonest = max(source.soonest + leg, opens)
            if soonest > closes or soonest == math.inf:
                continue
            hope = (
                own[min(max(math.floor((soonest - state.offset) * scale) - first, 0), last)] - cost
            )
            if source.richest + hope <= state.threshold:
                continue
            work += source.end - source.begin
            for index in range(source.begin, source.end):
                label = kept[index]
                time = max(label.time + leg, opens)
                if time > closes:
                    continue
                cell = min(max(math.floor((time - state.offset) * scale) - first, 0), last)
                estimate = label.value - cost + own[cell]
                if estimate <= state.threshold:
                    continue
                room = label.room - at.production
                unspoilt = frame.expiry - time + EPS
                if free:
                    room = min(room, np.floor(min(unspoilt, row[j].follow + EPS) / unit) * unit)
                if not 0 <= room <= unspoilt:
                    continue
                value = label.value - cost + at.value - at.late_weight * max(0.0, time - at.due)
                estimate = min(estimate, value + gain[column(room, gains.cell, len(gain))])
                if estimate <= max(state.threshold, layer[j].richest):
                    continue
                bucket = int(room / unit) % size
                rival = buckets[bucket]
                while rival >= 0:
                    other = fresh[rival]
                    work = work + 1
                    if other.room == room:
                        if other.time <= time and other.value >= value:
                            break
                        if other.time >= time and other.value <= value:
                            other.estimate = -math.inf
                    rival = other.link
                if rival >= 0:
                    continue
                new = fresh[count]
                new.time = time
                new.room = room
                new.value = value
                new.estimate = estimate
                new.parent = index
                new.link = buckets[bucket]
                buckets[bucket] = count
                count += 1
                if count == size:
                    count, work = _thin(labels, j, count, beam, free, unit), work + 20 * count
        if last < 0 or i < row[j].before:
            count, work = _thin(labels, j, count, beam, free, unit), work + 20 * count
            _settle(chain, labels, j, count, row[j].after > n)
            i = j
            j = j + 1
            count = 0
    return j, i, count, work


@kernel
def _thin(labels: Labels, j: int, count: int, beam: int, free: bool, unit: float) -> int:
    """Remove the dominated labels from `fresh`, then those beyond the beam.

    Return how many are left.
    """
    fresh = labels.fresh
    heap = labels.heap
    stairs = labels.stairs
    buckets = labels.buckets
    if free:
        steps = 0  # the stairs: times and values, both rising, of the roomier labels seen so far
        for left in range(_pile(heap, fresh, count, True), 0, -1):
            label = fresh[_pop(heap, left)]
            place = 0
            high = steps
            while place < high:
                middle = (place + high) >> 1
                place, high = (
                    (middle + 1, high) if stairs[middle].time <= label.time else (place, middle)
                )
            if place and stairs[place - 1].value >= label.value:
                label.estimate = -math.inf
                continue
            if place == steps or stairs[place].value > label.value:
                for step in range(steps, place, -1):
                    stairs[step] = stairs[step - 1]
                steps += 1
            for step in range(place, steps):
                if step > place and stairs[step].value > label.value:
                    break
                stairs[step].time = label.time
                stairs[step].value = label.value
    left = _pile(heap, fresh, count, False)
    if left > beam:
        for taken in range(beam):
            _pop(heap, left - taken)
        labels.layer[j].richest = max(labels.layer[j].richest, heap[0].key)
        labels.state[0].dropped = max(labels.state[0].dropped, heap[0].key)
        for place in range(left - beam):
            fresh[heap[place].label].estimate = -math.inf
    size = _SPARE * beam
    left = 0
    for bucket in range(size if count == size else 0):
        buckets[bucket] = -1
    for index in range(count):
        if fresh[index].estimate > -math.inf:
            bucket = int(fresh[index].room / unit) % size
            fresh[left] = fresh[index]
            fresh[left].link = buckets[bucket]
            buckets[bucket] = left
            left += 1
    return left


@kernel
def _settle(chain: Chain, labels: Labels, j: int, count: int, may_end: bool) -> None:
    """Keep the labels of customer j, and try driving home from each."""
    state = labels.state[0]
    layer = labels.layer[j]
    site = chain.site
    home = chain.travel[j, 0]
    layer.begin = labels.layer[j - 1].end
    layer.end = layer.begin + count
    layer.soonest = math.inf
    layer.richest = -math.inf
    for index in range(count):
        label = labels.fresh[index]
        labels.kept[layer.begin + index] = label
        labels.kept[layer.begin + index].link = j
        layer.soonest, layer.richest = (
            min(layer.soonest, label.time),
            max(layer.richest, label.value),
        )
        if (
            may_end
            and home < math.inf
            and label.time + site[j].service + home <= site[0].closes + EPS
        ):
            value = label.value - chain.travel_weight * home
            if value > state.threshold:
                state.threshold = value + EPS
                state.value = value
                state.best = layer.begin + index


@kernel
def trace(labels: Labels, selection: np.ndarray) -> int:
    """Write the best tour's customers at the end of `selection`. Return where they begin."""
    place = len(selection)
    index = labels.state[0].best
    while index:
        place -= 1
        selection[place], index = labels.kept[index].link, labels.kept[index].parent
    return place


@kernel
def _pile(heap: np.ndarray, fresh: np.ndarray, count: int, by_room: bool) -> int:
    """Make a max-heap of the live labels, by room or by estimate. Return its size."""
    size = 0
    for index in range(count):
        if fresh[index].estimate > -math.inf:
            key = fresh[index].room if by_room else fresh[index].estimate
            place = size
            while place and heap[(place - 1) >> 1].key < key:
                heap[place] = heap[(place - 1) >> 1]
                place = (place - 1) >> 1
            heap[place].key = key
            heap[place].label = index
            size += 1
    return size


@kernel
def _pop(heap: np.ndarray, size: int) -> int:
    top = heap[0].label
    place = 0
    last = size - 1
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and heap[child + 1].key > heap[child].key:
            child += 1
        if heap[child].key <= heap[last].key:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[last]
    return top
