"""What a figure is of."""

from typing import NamedTuple

from travis.gui.scene import Box, Scene
from travis.gui.views.switches import Switches


class Subject(NamedTuple):
    """A scene as it is being looked at. `part` is what has been zoomed to, if anything."""

    scene: Scene
    switches: Switches = Switches()
    selection: frozenset[int] = frozenset()
    part: Box | None = None
