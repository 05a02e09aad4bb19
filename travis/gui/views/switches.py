"""What a view or a figure shows of a scene: which layers, whether labels, and which tours."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from travis.gui.scene import Bars, Layer, Marks, Scene, Streets


@dataclass(frozen=True)
class Switches:
    """A group that `groups` does not name is as its scene has it."""

    groups: Mapping[str, bool] = field(default_factory=dict)
    labels: bool = True
    vehicle: int | None = None  # singled out, counting from 1
    tour: int | None = None  # singled out, as an index in `Scene.tours`

    def states(self, layers: Iterable[Layer]) -> dict[str, bool]:
        """Each group of these layers, and whether it shows."""
        return {layer.group: self._shows(layer) for layer in layers if layer.group}

    def singled_out(self, scene: Scene) -> list[int]:
        """The tours that stand out. Without any, nothing fades."""
        return [
            index
            for index, tour in enumerate(
                scene.tours if self.vehicle or self.tour is not None else ()
            )
            if index == self.tour or tour.vehicle == self.vehicle
        ]

    def apply(self, scene: Scene) -> Scene:
        layers = self.layers(scene, scene.layers)
        return scene if layers == list(scene.layers) else replace(scene, layers=layers)

    def layers(self, scene: Scene, layers: Iterable[Layer]) -> list[Layer]:
        """The scene's layers, or others that lie over it, as they are to be shown."""
        shown = [layer for layer in layers if self._shows(layer)]
        if not self.labels:
            shown = [_unlabelled(layer) for layer in shown]
        if tours := self.singled_out(scene):
            shown = [_faded_but_for(layer, tours) for layer in shown]
            # What fades goes behind the tour, also across layers.
            shown.sort(key=lambda layer: layer.tours is None or not np.all(layer.faded))
            shown.sort(key=lambda layer: not isinstance(layer, Streets))
        return shown

    def _shows(self, layer: Layer) -> bool:
        return self.groups.get(layer.group, not layer.off)


def _unlabelled(layer: Layer) -> Layer:
    """Text with a switch of its own, such as travel times, obeys only that."""
    own_switch = layer.group and not isinstance(layer, Marks | Bars)
    return replace(layer, label=None) if layer.label and not own_switch else layer


def _faded_but_for(layer: Layer, tours: list[int]) -> Layer:
    if layer.tours is None:
        return layer
    others = ~np.isin(np.broadcast_to(layer.tours, layer.count), tours) & ~layer.owned_by({0})
    return replace(layer, faded=others | layer.faded, legend="" if others.all() else layer.legend)
