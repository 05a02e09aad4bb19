"""A map for sites that have only distances: landmark scaling (de Silva and Tenenbaum)."""

import math
from collections.abc import Sequence

import numpy as np

from travis.core.numbers import Number, exact

_LANDMARKS = 100


def lay_out(matrix: Sequence[Sequence[Number]]) -> list[tuple[Number, Number]]:
    """Positions whose straight lines come close to the distances, with site 0 at the origin."""
    count = len(matrix)
    marks = list(range(0, count, -(-count // _LANDMARKS)))
    both_ways = np.array(
        [[(matrix[i][j], matrix[j][i]) for j in range(count)] for i in marks], dtype=np.float64
    )
    lengths = np.where(
        np.isinf(both_ways).any(axis=2), both_ways.min(axis=2), both_ways.mean(axis=2)
    )
    longest = lengths[np.isfinite(lengths)].max()
    if not longest:
        return [(0, 0)] * count
    squares = np.where(np.isinf(lengths), longest, lengths) ** 2
    among = squares[:, marks]
    values, vectors = np.linalg.eigh(
        (among.mean(axis=0) + among.mean(axis=1)[:, None] - among - among.mean()) / 2
    )
    points = np.zeros((count, 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=True)):
        if value > 1e-9 * longest**2:
            along = vector @ squares / (2 * math.sqrt(value))
            along -= along[0]
            points[:, axis] = along * np.sign(along[np.abs(along).argmax()])
    places = min(max(0, 3 - math.floor(math.log10(longest))), 20)
    return [(exact(x), exact(y)) for x, y in points.clip(-1e12, 1e12).round(places).tolist()]
