"""The import dialog's map: the file's positions and, for degrees, their place in the world."""

import math

from PySide6.QtCore import QPointF, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from travis.formats import geography
from travis.formats.preview import Preview, Spot
from travis.gui import theme
from travis.gui.forms import plain_label
from travis.gui.scene import Axis, Layer, Marks, Scene
from travis.gui.views.canvas import Canvas

REACH = 12
"""Pixels within which a click picks a row."""


class ImportMap(QWidget):
    """The map of the positions read.

    `picked` gives the row that was clicked; `swapped` asks to exchange latitude and longitude.
    """

    picked = Signal(int)
    swapped = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.near = Canvas()
        self.world = Canvas()
        self.place = plain_label()
        self.swap = QPushButton("S&wap latitude and longitude", autoDefault=False)
        self.swap.setToolTip(
            theme.tooltip("Exchange the two columns, if the map shows the wrong part of the world.")
        )
        self.swap.clicked.connect(self.swapped)
        self.near.plot.clicked.connect(self._clicked)
        self._spots: tuple[Spot, ...] = ()
        maps = QHBoxLayout()
        caption = QHBoxLayout()
        layout = QVBoxLayout(self)
        maps.addWidget(self.near, 1)
        maps.addWidget(self.world, 1)
        caption.addWidget(self.place, 1)
        caption.addWidget(self.swap)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(maps, 1)
        layout.addLayout(caption)
        for widget in (self.world, self.place, self.swap):
            widget.hide()

    def show_preview(self, shown: Preview) -> None:
        self._spots = shown.customers
        self.near.show_scene(_near(shown))
        self.near.plot.fit()
        spot = shown.plant or next(iter(shown.customers), None)
        for widget in (self.world, self.place, self.swap):
            widget.setVisible(shown.degrees and spot is not None)
        if shown.degrees and spot is not None:
            self.world.show_scene(_world(spot))
            self.place.setText(_place(spot))

    def _clicked(self, x: float, y: float) -> None:
        plot = self.near.plot
        nearest = min(
            self._spots, key=lambda spot: math.hypot(spot.east - x, spot.north - y), default=None
        )
        if nearest is not None and nearest.row is not None:
            gap: QPointF = plot.pixel(nearest.east, nearest.north) - plot.pixel(x, y)
            if math.hypot(gap.x(), gap.y()) <= REACH:
                self.picked.emit(nearest.row)


def _near(shown: Preview) -> Scene:
    spots = shown.customers
    size = 7 if len(shown.customers) < 500 else 3
    east = [spot.east for spot in spots]
    north = [spot.north for spot in spots]
    layers: list[Layer] = [Marks(east, north, size, colour="series0", legend="customers")]
    if shown.plant is not None:
        layers.append(Marks(shown.plant.east, shown.plant.north, 13, "square", legend="plant"))
    titles = ("longitude (° east)", "latitude (° north)") if shown.degrees else ("x", "y")
    note = "" if spots or shown.plant else "No positions to show"
    return Scene(layers, Axis(titles[0]), Axis(titles[1]), equal_aspect=True, note=note)


def _world(spot: Spot) -> Scene:
    names = list(geography.CITIES)
    north, east = zip(*geography.CITIES.values(), strict=True)
    layers = [
        Marks(
            east,
            north,
            3,
            colour="muted",
            legend="cities",
            label=names.__getitem__,
            tip=names.__getitem__,
        ),
        Marks(
            spot.north,
            spot.east,
            11,
            "diamond",
            filled=False,
            colour="warning",
            legend="if swapped",
        ),
        Marks(spot.east, spot.north, 11, "square", colour="series0", legend="as read"),
    ]
    return Scene(
        layers,
        Axis("longitude", span=(-180, 180)),
        Axis("latitude", span=(-70, 80)),
        equal_aspect=True,
    )


def _place(spot: Spot) -> str:
    readings = (("As read", (spot.north, spot.east)), ("If swapped", (spot.east, spot.north)))
    return "\n".join(
        f"{title}: {geography.whereabouts(point) if abs(point[0]) <= 90 else 'not on the globe'}"
        for title, point in readings
    )
