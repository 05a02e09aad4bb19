"""Each customer's neighbours, among whom a ruin spreads."""

import numpy as np

from travis.solvers.jit.structs import Structs
from travis.solvers.kit.neighbours import nearest
from travis.solvers.perishable.scheduling.kernels.problem import Order

_MOST_NEIGHBOURS = 100

# Shaw's relatedness: the travel time, plus this weight on the time between two windows.
_TIME_WEIGHT = 0.8
# Windows that overlap are told apart by this weight on twice the distance of their middles.
_SHIFT_WEIGHT = 0.1


def neighbours(travel: np.ndarray, orders: Structs[Order]) -> np.ndarray:
    """Two tables of `kit.neighbours.nearest`: in space, and in space and time."""
    opens = np.maximum(orders["opens"], orders["release"])
    due = np.minimum(orders["due"], np.finfo(np.float32).max)
    middles = opens + due

    def time_apart(rows: slice) -> np.ndarray:
        apart = np.maximum(opens - due[rows, None], opens[rows, None] - due).clip(min=0)
        return _TIME_WEIGHT * (apart + _SHIFT_WEIGHT * np.abs(middles - middles[rows, None]))

    in_space = nearest(travel, _MOST_NEIGHBOURS)
    return np.stack([in_space, nearest(travel, _MOST_NEIGHBOURS, time_apart)])
