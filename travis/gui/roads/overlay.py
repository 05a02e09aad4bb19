"""What a map adds for an instance that is driven by road."""

from collections.abc import Iterator
from dataclasses import replace

from travis.gui.adapters.fields import heading
from travis.gui.document.state import Shown
from travis.gui.roads.road_map import attached
from travis.gui.scene import Axis, Floats, Layer, Marks, Scene, Streets
from travis.problems.geometry.globe import kilometres_per_unit
from travis.roads.streets import CREDIT

_GROUP = "Doubtful road times"
_RING = 21
_SIGN = 25
_NO_NUMBERS = Axis(ticks=())
"""Positions are of no use to a reader who has the streets and a scale bar."""


def on_streets(scene: Scene, shown: Shown, positions: Floats) -> Scene:
    road_map = attached(shown)
    kilometres = kilometres_per_unit(shown.instance.geometry.georeference)
    layers = [*scene.layers, *_doubts(shown, positions)]
    if road_map and road_map.streets:
        layers.insert(0, Streets(road_map.streets, group="Streets"))
    if not kilometres:
        note = "Travel is by road. The positions are the table's own, so no streets fit them."
        return replace(scene, layers=layers, note=f"{note} {scene.note}".strip(), credit=CREDIT)
    note = "" if road_map else "Travel is by road, though the legs are drawn straight."
    return replace(
        scene,
        layers=layers,
        x=_NO_NUMBERS,
        y=_NO_NUMBERS,
        note=f"{note} {scene.note}".strip(),
        kilometres=kilometres,
        credit=CREDIT,
    )


def _doubts(shown: Shown, positions: Floats) -> Iterator[Layer]:
    instance = shown.instance
    geometry = instance.geometry
    guessed = list(geometry.estimated)
    x, y = positions[guessed].T
    yield Marks(
        x,
        y,
        _RING,
        "diamond",
        filled=False,
        colour="warning",
        legend="road times estimated",
        group=_GROUP,
        tip=lambda k: "Its travel times are estimated from those of its neighbours.",
    )
    remarks = geometry.roads.remarks
    odd = [i for i, point in enumerate(geometry.points) if point in remarks] if remarks else []
    x, y = positions[odd].T
    yield Marks(
        x,
        y,
        _SIGN,
        "triangle",
        filled=False,
        colour="warning",
        legend="off the roads",
        group=_GROUP,
        tip=lambda k: f"{heading(instance, odd[k])} {remarks[geometry.points[odd[k]]]}.",
    )
