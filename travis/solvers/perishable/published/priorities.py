"""The orders in which the heuristics try customers."""

import numpy as np

from travis.solvers.perishable.model.problem_data import ProblemData


def ranked(keys: np.ndarray) -> np.ndarray:
    """The customers by non-decreasing key, and by number among equals. `keys[0]` is the plant's."""
    return np.argsort(keys[1:], kind="stable") + 1


def by_falling_demand(data: ProblemData) -> np.ndarray:
    return ranked(-data.sites["value"])


def by_width_over_squared_demand(data: ProblemData) -> np.ndarray:
    """By (b − a) / p²: first the customers that are worth most and hardest to place later."""
    widths = data.sites["closes"] - data.sites["opens"]
    squares = data.sites["value"] ** 2
    return ranked(np.divide(widths, squares, out=np.full(len(widths), np.inf), where=squares > 0))
