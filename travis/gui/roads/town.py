"""The Generate dialog's choice between the plane and a real town."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from travis.gui.dialogs.live import described
from travis.gui.roads import extracts, source
from travis.gui.roads.progress import RoadProgress
from travis.gui.roads.road_map import choices_with
from travis.roads.network import Network
from travis.roads.watch import Watch

OPTION = "roads"
"""The generators' option that it stands for."""


class TownChooser(QWidget):
    """`chosen` gives an extract's file once it has been read, or nothing for the plane."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.towns = described(
            QComboBox(),
            "Map",
            "A square with straight lines, or the streets of an OpenStreetMap extract.",
        )
        self.towns.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.towns.addItem("On a square, with straight lines", "")
        self.towns.addItem("On a real town…", None)
        for extract in reversed(extracts.chosen_before()):
            self._index_of(extract)
        self.progress = RoadProgress(stacked=True)
        self._shown = ""
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.towns)
        column.addWidget(self.progress)
        self.towns.activated.connect(self._activated)
        self.progress.produced.connect(self._take)
        self.progress.busy_changed.connect(self._set_busy)

    def show_town(self, extract: str) -> None:
        """Silently. It must have been read."""
        self._shown = extract
        self.towns.setCurrentIndex(self._index_of(Path(extract)) if extract else 0)

    def read_recorded(self, recorded: str) -> None:
        """Read the extract of an instance's recipe, if the user has chosen one of its name."""
        if extract := extracts.named(Path(recorded).name, None):
            self.read(extract)

    def read(self, extract: Path) -> None:
        self.progress.start(partial(_read, extract.resolve()))
        self.towns.setCurrentIndex(self._index_of(extract.resolve()))

    def _index_of(self, extract: Path) -> int:
        if self.towns.findData(str(extract)) < 0:
            self.towns.insertItem(1, f"On the streets of {extract.name}", str(extract))
        return self.towns.findData(str(extract))

    def _activated(self) -> None:
        name = self.towns.currentData()
        if name == "":
            self._shown = ""
            self.chosen.emit("")
        elif extract := Path(name) if name else extracts.ask_extract(self):
            self.read(extract)
        else:
            self.show_town(self._shown)

    def _set_busy(self, busy: bool) -> None:
        self.towns.setEnabled(not busy)
        if not busy:
            self.show_town(self._shown)

    def _take(self, extract: Path) -> None:
        extracts.remember(extract)
        self.show_town(str(extract))
        self.chosen.emit(str(extract))


def _read(extract: Path, watch: Watch) -> Path:
    """The generator then finds the network in memory."""
    Network.read(extract, watch)
    return extract


def choices_on(extract: str | None, instance: Any) -> dict[str, Any]:
    """Those under which a generated instance's map has its streets."""
    return choices_with(Network.read(extract), instance) if extract else {}


def with_its_town(extract: str | None, instance: Any) -> Any:
    """The instance, whose streets the window will find."""
    return source.leave(source.mapped(instance, Network.read(extract))) if extract else instance
