"""A plot with its legend, its switches and its controls."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from travis.gui.forms import action
from travis.gui.scene import Layer, Scene
from travis.gui.views.legend import Legend
from travis.gui.views.plot import Plot
from travis.gui.views.subject import Subject
from travis.gui.views.switch_menu import SwitchButton

_LEGEND_SHARE = 0.11
_LEGEND_PIXELS = 62
"""The legend takes at most this share of the height, and this many pixels."""
_WIDTH_BESIDE_CONTROLS = 520
"""With less room beside the controls, the legend gets a row of its own."""


class Canvas(QWidget):
    """A plot under its legend. `bar` is where controls can go.

    The switches are remembered under `key`, if there is one. `title` names an export.
    """

    def __init__(
        self, parent: QWidget | None = None, plot: Plot | None = None, key: str = ""
    ) -> None:
        super().__init__(parent)
        self.title = "Figure"
        self.plot = plot or Plot()
        self.legend = Legend()
        self._scene = Scene()
        self._moving: Sequence[Layer] | None = None
        self.switch = SwitchButton(
            key,
            lambda: (self._scene, self._moving or (), self.plot.selection),
            [
                action(self, "&Export the figure…", self.export),
                action(self, "&Copy the figure", self.copy),
            ],
        )
        self.switch.switched.connect(self._switched)
        self.bar = QHBoxLayout()
        self._head = QGridLayout()
        self._head.setContentsMargins(6, 1, 2, 0)
        self._head.setVerticalSpacing(1)
        self._head.setColumnStretch(0, 1)
        self._head.addWidget(self.legend, 0, 0)
        self._head.addLayout(self.bar, 0, 1)
        self._head.addWidget(self.switch, 0, 2)
        self._beside = True
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self._head)
        layout.addWidget(self.plot, 1)
        self.legend.setVisible(self.switch.legend)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        _Arranger(self)

    def show_scene(self, scene: Scene, passing: bool = False) -> None:
        self._scene = scene
        self.switch.name_subject(scene)
        self.plot.show_scene(self.switch.switches.apply(scene), passing)
        self._explain()

    def show_moment(self, layers: Sequence[Layer] | None) -> None:
        """Lay the layers that move over the scene, which is not painted again. None ends it."""
        if layers is not None or self._moving is not None:
            self._moving = layers
            self.plot.show_moving(self.switch.switches.layers(self._scene, layers or ()))
            self._explain()

    def figure(self) -> Scene:
        """The scene with all its layers, whatever the switches say."""
        return self._scene

    def subject(self) -> Subject:
        """What an export of this view starts from."""
        scene = self.figure()
        if self._moving:
            scene = replace(scene, layers=[*scene.layers, *self._moving])
        return Subject(scene, self.switch.switches, self.plot.selection, self.plot.chosen_part())

    def source(self) -> str:
        """The title of the document that it shows, if any."""
        return ""

    def export(self) -> None:
        from travis.gui.dialogs.export_figure import export_figure

        export_figure(self.window(), self.subject(), self.title, self.source())

    def copy(self) -> None:
        from travis.gui.dialogs.export_figure import copy_figure

        copy_figure(self.window(), self.subject())

    def arrange(self) -> None:
        """Put the legend beside the controls or under them, as the width allows."""
        controls = self.bar.sizeHint().width()
        beside = not controls or self.width() - controls > _WIDTH_BESIDE_CONTROLS
        # Beside controls, the row is about two lines high anyway.
        free = 1.4 * self.bar.sizeHint().height() if beside else 0
        self.legend.limit(max(free, min(_LEGEND_PIXELS, _LEGEND_SHARE * self.height())))
        if beside != self._beside:
            self._beside = beside
            self._head.removeWidget(self.legend)
            self._head.addWidget(self.legend, 0 if beside else 1, 0, 1, 1 if beside else 3)

    def _explain(self) -> None:
        """What moves is explained all day long, lest the legend flicker."""
        named = {layer.legend: layer for layer in self.plot.picture.legend}
        for layer in self.plot.moving:
            if layer.legend:
                named.setdefault(layer.legend, layer)
        self.legend.show_layers(list(named.values()))

    def _switched(self) -> None:
        self.legend.setVisible(self.switch.legend)
        self.show_scene(self._scene)
        self.show_moment(self._moving)


class _Arranger(QObject):
    """Arranges a canvas whenever its size or its controls change."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        changes = (QEvent.Type.Resize, QEvent.Type.LayoutRequest)
        if event.type() in changes and isinstance(watched, Canvas):
            watched.arrange()
        return False
