"""The fields that say where road times come from, for the open document and for an import."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from travis.core.errors import InputError, place
from travis.core.numbers import Number, plain, typed
from travis.gui import theme
from travis.gui.dialogs.live import described
from travis.gui.roads import extracts
from travis.gui.roads.source import RoadChoice

_INDENT = 18
_MOST_LETTERS = 60


class RoadsForm(QWidget):
    """The address is only ever what the user types here."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.straight = QRadioButton("&No roads: as the crow flies, or as given")
        self.straight.setChecked(True)
        self.stored = QRadioButton()
        self.by_extract = QRadioButton("By road, from an OpenStreetMap &extract")
        self.by_server = QRadioButton("By road, from an OSRM &server")
        self.extract = described(
            QLineEdit(placeholderText="town.osm.pbf"),
            "Extract",
            "A file with the streets of a town, such as those of Geofabrik or BBBike.",
        )
        self.browse = QPushButton("C&hoose…", autoDefault=False)
        self.address = described(
            QLineEdit(placeholderText="http://localhost:5000"),
            "Address of the server",
            "For an area beyond one town. The server is sent the customers' positions.",
        )
        self.traffic = described(
            QLineEdit("1"), "Traffic factor", "Scales all travel times: 1.2 is a fifth longer."
        )
        self._traffic_label = QLabel("&Traffic factor")
        self._traffic_label.setBuddy(self.traffic)
        self._timed = True
        self._arrange()
        self.browse.clicked.connect(self._choose)
        self.extract.textEdited.connect(self.by_extract.click)
        self.address.textEdited.connect(self.by_server.click)
        self.traffic.textEdited.connect(self.changed)
        for button in (self.straight, self.stored, self.by_extract, self.by_server):
            button.clicked.connect(self.changed)
        self.extract.setText(str(next(iter(extracts.chosen_before()), "")))

    def offer_stored(self, source: str) -> None:
        """The instance has road times, which are kept unless the user chooses otherwise."""
        self.stored.setText(f"&Keep the road times from {theme.menu_text(shortened(source))}")
        self.stored.setChecked(True)
        self.stored.show()

    def show_traffic(self, factor: Number) -> None:
        self.traffic.setText(plain(factor))

    def offer_traffic(self, timed: bool) -> None:
        """A problem without travel times has no use for it."""
        self._timed = timed
        self.traffic.setVisible(timed)
        self._traffic_label.setVisible(timed)

    def withhold_roads(self) -> None:
        for widget in (self.by_extract, self.extract, self.browse, self.by_server, self.address):
            widget.setEnabled(False)

    def set_extract(self, extract: Path) -> None:
        self.extract.setText(str(extract))
        self.by_extract.click()

    def choice(self) -> RoadChoice:
        """Raises `InputError` for a field that is wrong or missing."""
        with place("the traffic factor"):
            traffic = typed(self.traffic.text().strip() or "1") if self._timed else None
        if self.by_extract.isChecked():
            if not (name := self.extract.text().strip()):
                raise InputError("choose the extract's file")
            return RoadChoice(extract=Path(name).expanduser(), traffic=traffic)
        if self.by_server.isChecked():
            if not (address := self.address.text().strip()):
                raise InputError("type the server's address, such as http://localhost:5000")
            return RoadChoice(address=address, traffic=traffic)
        return RoadChoice(kept=self.stored.isChecked(), traffic=traffic)

    def _choose(self) -> None:
        if extract := extracts.ask_extract(self):
            self.set_extract(extract)

    def _arrange(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnMinimumWidth(0, _INDENT)
        grid.setColumnStretch(2, 1)
        grid.addWidget(self.straight, 0, 0, 1, 4)
        grid.addWidget(self.stored, 1, 0, 1, 4)
        grid.addWidget(self.by_extract, 2, 0, 1, 4)
        grid.addWidget(self.extract, 3, 1, 1, 2)
        grid.addWidget(self.browse, 3, 3)
        grid.addWidget(self.by_server, 4, 0, 1, 4)
        grid.addWidget(self.address, 5, 1, 1, 3)
        grid.setRowMinimumHeight(6, _INDENT // 3)
        row = QHBoxLayout()
        row.addWidget(self._traffic_label)
        row.addWidget(self.traffic, 1)
        grid.addLayout(row, 7, 0, 1, 4)
        self.stored.hide()


def shortened(source: str) -> str:
    """A stored source's name on one short line: a file may say anything."""
    name = " ".join(source.split()) or "an extract"
    return name if len(name) <= _MOST_LETTERS else f"{name[:_MOST_LETTERS]}…"
