"""A plot under its legend."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from travis.gui.scene import Scene
from travis.gui.views.legend import Legend
from travis.gui.views.plot import Plot
from travis.gui.views.viewport import small_font


class Canvas(QWidget):
    """A plot under its legend. `bar` is the row of the legend, where controls can go."""

    def __init__(self, parent: QWidget | None = None, plot: Plot | None = None) -> None:
        super().__init__(parent)
        self.plot = plot or Plot()
        self.legend = Legend()
        self.legend.setFont(small_font(self))
        self.bar = QHBoxLayout()
        self.bar.setContentsMargins(6, 2, 4, 2)
        self.bar.addWidget(self.legend, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.bar)
        layout.addWidget(self.plot, 1)

    def show_scene(self, scene: Scene, passing: bool = False) -> None:
        self.legend.show_layers(scene.legend)
        self.plot.show_scene(scene, passing)

    def figure(self) -> Scene:
        """What an export of this view holds."""
        return self.plot.picture
