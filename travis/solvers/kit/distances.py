"""Distance matrices for kernels.

They are built when a solver needs one, never when a file is read.
"""

from collections.abc import Sequence

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import Number
from travis.problems.geometry.distances import PLACES, distance
from travis.problems.geometry.following import ScaledTimes
from travis.problems.geometry.given import Matrix, TravelTimes
from travis.problems.geometry.plane import Geometry

MOST_SITES = 15_001
_CELLS_AT_ONCE = 500_000
# On a whole-number grid smaller than this, a square root in floating point falls on the right side
# of every rounding boundary.
_SAFE_EXTENT = 1e4
_ROOT_ERROR = 1e-14  # a bound on that root's error, as a share of the extent


def require_room(sites: int) -> None:
    if sites > MOST_SITES:
        raise Unsupported(
            f"{sites - 1:,} customers need a distance matrix of {sites**2 * 8 / 1e9:.1f} GB; "
            f"the solvers take at most {MOST_SITES - 1:,}"
        )


def distance_matrix(geometry: Geometry, scale: int = 1) -> np.ndarray:
    """All distances, times `scale`, and infinite where there is no road."""
    size = len(geometry.sites)
    require_room(size)
    given = geometry.given
    if given and isinstance(given, Matrix):
        return np.array(given, dtype=np.float64) * scale
    if isinstance(given, ScaledTimes):
        return np.array([[time * scale for time in row] for row in given.rows], dtype=np.float64)
    if geometry.is_flat:
        matrix = euclidean_matrix(geometry.points, geometry.rule, scale)
    else:
        matrix = np.zeros((size, size))
        for i in range(size):
            matrix[i, :i] = matrix[:i, i] = [geometry.distance(i, j) * scale for j in range(i)]
    if isinstance(given, TravelTimes):
        for (i, j), time in given.items():
            matrix[i, j] = time * scale
            if (j, i) not in given:
                matrix[j, i] = time * scale
        np.fill_diagonal(matrix, 0)
    return matrix


def euclidean_matrix(
    points: Sequence[tuple[Number, Number]], rule: str, scale: int = 1
) -> np.ndarray:
    """All distances under the rule, times `scale`.

    They are whole numbers if `scale` covers the rule's decimal places.
    """
    require_room(len(points))
    matrix = np.empty((len(points), len(points)))
    x, y = np.array(points, dtype=np.float64).reshape(-1, 2).T
    extent = max(np.abs(x).max(), np.abs(y).max(), 1.0)
    on_grid = all(isinstance(value, int) for point in points for value in point)
    unit = 1 if rule == "exact" else 10 ** PLACES[rule]
    error = 0.0 if on_grid and extent < _SAFE_EXTENT else extent * unit * _ROOT_ERROR
    block = max(1, _CELLS_AT_ONCE // len(x))
    # The work is done in place: fresh arrays of this size cost more than the arithmetic.
    spare = np.empty((min(block, len(x)), len(x)))
    for top in range(0, len(x), block):
        rows = slice(top, top + block)
        length = matrix[rows]
        rise = np.subtract(y[rows, None], y, out=spare[: len(length)])
        np.square(np.subtract(x[rows, None], x, out=length), out=length)
        length += np.square(rise, out=rise)
        if unit != 1:
            length *= unit**2
        np.sqrt(length, out=length)
        for row, j in _round(length, rule, error):
            ax, ay = points[top + row]
            bx, by = points[j]
            length[row, j] = distance(ax - bx, ay - by, rule) * unit
        if scale != unit:
            length *= scale
            length /= unit
    return matrix


def _round(length: np.ndarray, rule: str, error: float) -> list[list[int]]:
    """Round in place. Returns the cells that lay within `error` of a boundary, so may be wrong."""
    if rule == "exact":
        return []
    if rule == "round":
        length += 0.5
    doubtful = np.argwhere(np.abs(length - np.rint(length)) < error).tolist() if error else []
    (np.ceil if rule == "ceil" else np.floor)(length, out=length)
    return doubtful
