"""In grey, each series gets a dash of its own, for shades alone are hard to tell apart."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, cycle
from typing import get_args

from travis.gui.scene import SERIES, Curve, Dash, Layer, Segments, series

_DASHES: tuple[Dash, ...] = get_args(Dash)
_NUMBERS = {series(index): index for index in range(SERIES)}


def dashed(layers: Sequence[Layer]) -> list[Layer]:
    """A vehicle's tours share its dash, as the legend says, and differ by their numbers.

    Other lines of one colour that differed in their dashes get those that are left.
    """
    lines = [it for it in layers if isinstance(it, Segments | Curve) and it.colour in _NUMBERS]
    by_vehicle = len({layer.legend for layer in lines}) > 1

    def style(layer: Layer) -> tuple[str, Dash | None]:
        return layer.colour, None if by_vehicle and layer.tours is not None else layer.stroke

    own = {layer.colour: _DASHES[_NUMBERS[layer.colour]] for layer in lines}
    spare = chain((dash for dash in _DASHES if dash not in own.values()), cycle(_DASHES))
    given: dict[tuple[str, Dash | None], Dash] = {}
    for colour, stroke in dict.fromkeys(map(style, lines)):
        taken = {dash for (other, _), dash in given.items() if other == colour}
        free = (dash for dash in spare if dash not in taken or len(taken) == len(_DASHES))
        given[colour, stroke] = next(free) if taken else own[colour]
    dashes = {layer: given[style(layer)] for layer in lines}
    return [replace(it, dash=dashes[it]) if it in dashes else it for it in layers]
