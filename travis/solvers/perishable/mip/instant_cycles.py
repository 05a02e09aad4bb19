"""Times rule out every detached cycle but one through customers at the same position."""

from collections.abc import Callable, Mapping

from travis.solvers.mip.lp import Expression, Model
from travis.solvers.perishable.mip.big_m import at_most_if
from travis.solvers.perishable.mip.network import Arc

_INSTANT = 1e-5
"""A share of the horizon. A cycle of legs this short might pass within HiGHS's tolerances."""


def forbid_instant_cycles(
    model: Model,
    legs: Mapping[Arc, Expression],
    turns: Mapping[Arc, Expression],
    takes: Callable[[int, int], float],
    horizon: float,
) -> None:
    """Number the stops along legs and turns that take no time, after Miller, Tucker and Zemlin."""
    least = _INSTANT * horizon
    instant = [(arc, drives) for arc, drives in legs.items() if takes(*arc) <= least]
    for (i, j), turn in turns.items():
        if takes(i, 0) + takes(0, j) <= least:
            instant.append(((i, j), turn))
    involved = sorted({end for arc, _ in instant for end in arc})
    order = {i: model.number(f"order_{i}", 1, len(involved)) for i in involved}
    for (i, j), used in instant:
        at_most_if(model, used, order[i] + 1, order[j], "order")
