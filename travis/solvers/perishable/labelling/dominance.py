"""Thinning a customer's fresh labels: by dominance, and then to the width of the beam.

A label dominates another that is no earlier, no roomier and worth no more. Where production starts
at zero the two must have equal room, because producing more keeps later orders fresher.
"""

import math

from travis.solvers.jit.compiler import as_bool, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.labelling.labels import SPARE, HeapEntry, Label, Labels
from travis.solvers.perishable.model.problem_data import ProblemData


@inner_kernel(inline="always")
def room_never_hurts(data: ProblemData) -> bool:
    """Whether a label may dominate one with less room."""
    return not data.starts_at_zero or data.lifespan == math.inf


@inner_kernel(inline="always")
def bucket_of(data: ProblemData, room: float, beam: int) -> int:
    return int(room / data.time_scale) % (SPARE * beam)


@inner_kernel(inline="always")
def compare_in_bucket(
    labels: Labels, bucket: int, time: float, room: float, value: float
) -> tuple[bool, int]:
    """Hold a new label against the fresh ones of equal room, and strike those that it dominates.

    Return whether it is dominated itself, and how many labels were looked at.
    """
    seen = 0
    rival = labels.buckets[bucket]
    while rival >= 0:
        other = labels.fresh[rival]
        seen += 1
        if other.room == room:
            if other.time <= time and other.value >= value:
                return True, seen
            if other.time >= time and other.value <= value:
                other.estimate = -math.inf
        rival = other.link
    return False, seen


@inner_kernel
def thin(data: ProblemData, labels: Labels, count: int, beam: int) -> int:
    """Keep at most `beam` undominated labels of the `count` fresh ones. Return how many."""
    if room_never_hurts(data):
        _strike_dominated(labels, count)
    _strike_beyond_beam(labels, count, beam)
    fresh = labels.fresh
    buckets = labels.buckets
    if count == SPARE * beam:  # more labels will follow, and look into the buckets
        for bucket in range(count):
            buckets[bucket] = -1
    left = 0
    for index in range(count):
        if fresh[index].estimate > -math.inf:
            bucket = bucket_of(data, fresh[index].room, beam)
            fresh[left] = fresh[index]
            fresh[left].link = buckets[bucket]
            buckets[bucket] = left
            left += 1
    return left


@inner_kernel(inline="source")
def _strike_dominated(labels: Labels, count: int) -> None:
    """Sweep by falling room, after Kung, Luccio and Preparata (1975).

    The stairs hold the times and values, both rising, of the roomier labels seen so far.
    """
    stairs = labels.stairs
    steps = 0
    for left in range(_heapify(labels.heap, labels.fresh, count, as_bool(True)), 0, -1):
        label = labels.fresh[_pop(labels.heap, left)]
        place = 0  # of the first stair that is later than the label
        high = steps
        while place < high:
            middle = (place + high) >> 1
            if stairs[middle].time <= label.time:
                place = middle + 1
            else:
                high = middle
        if place and stairs[place - 1].value >= label.value:
            label.estimate = -math.inf
            continue
        if place == steps or stairs[place].value > label.value:
            for step in range(steps, place, -1):
                stairs[step] = stairs[step - 1]
            steps += 1
        # Overwriting the stairs that it dominates is cheaper than closing the gap.
        for step in range(place, steps):
            if step > place and stairs[step].value > label.value:
                break
            stairs[step].time = label.time
            stairs[step].value = label.value


@inner_kernel(inline="source")
def _strike_beyond_beam(labels: Labels, count: int, beam: int) -> None:
    """Drop all but the best estimates, and note the best that is lost."""
    heap = labels.heap
    live = _heapify(heap, labels.fresh, count, as_bool(False))
    if live > beam:
        for taken in range(beam):
            _pop(heap, live - taken)
        layer = labels.layers[labels.state.target]
        layer.dropped = max(layer.dropped, heap[0].key)
        labels.state.dropped = max(labels.state.dropped, heap[0].key)
        for place in range(live - beam):
            labels.fresh[heap[place].label].estimate = -math.inf


@inner_kernel
def _heapify(heap: Structs[HeapEntry], fresh: Structs[Label], count: int, by_room: bool) -> int:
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


@inner_kernel
def _pop(heap: Structs[HeapEntry], size: int) -> int:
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
