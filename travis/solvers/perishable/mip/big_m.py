"""Constraints that hold only if a switch is on."""

from travis.solvers.mip.lp import Expression, Model, total


def at_most_if(
    model: Model, switch: Expression, left: Expression, right: Expression, name: str
) -> None:
    """If `switch` is 1, left ≤ right. M is the most by which that can fail."""
    excess = total([left]) - right
    columns = model.columns
    big_m = excess.constant
    for variable, coefficient in excess.items():
        limits = columns.high if coefficient > 0 else columns.low
        big_m += coefficient * limits[columns.index[variable.name]]
    if big_m > 0:
        model.add(excess <= big_m * (1 - switch), name)
