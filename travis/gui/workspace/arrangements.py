"""The named arrangements as the user left them, and how they are kept between starts."""

import json
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow

from travis.core.errors import InputError
from travis.gui.workspace.layout import Layout
from travis.gui.workspace.presets import EDIT, PRESETS

LONGEST_NAME = 40
_KEY = "arrangements"
_OLD_PANELS = ("instance", "customers", "solver", "inspector")


class Arrangements:
    """`name` is the one in use. Each keeps the changes made to it, until it is reset."""

    def __init__(self) -> None:
        self.name = EDIT
        self._layouts: dict[str, Layout] = {}
        self._presets: dict[str, dict[str, Any]] = {}  # how those in use began
        self._own: dict[str, dict[str, Any]] = {}  # the user's, as they were saved

    @property
    def names(self) -> list[str]:
        return [*PRESETS, *self._own]

    def layout(self, low: bool) -> Layout:
        """The layout in use. One that is made now suits a window that is `low` or not."""
        name = self.name
        if name not in self._layouts:
            if saved := Layout.from_data(self._own.get(name)):
                self._layouts[name] = saved
            else:
                self._layouts[name] = PRESETS[name].layout(low)
                self._presets[name] = self._layouts[name].as_data()
        return self._layouts[name]

    def reset(self) -> None:
        self._layouts.pop(self.name, None)

    def save_as(self, name: str, layout: Layout) -> None:
        """Keep a copy under a name of the user's, and turn to it."""
        name = " ".join(name.split())
        if not 0 < len(name) <= LONGEST_NAME:
            raise InputError(f"the name of an arrangement has 1 to {LONGEST_NAME} characters")
        if name.casefold() in map(str.casefold, PRESETS):
            raise InputError(f"'{name}' comes with Travis; choose another name")
        self._own[name] = layout.as_data()
        self.name = name
        self.reset()

    def delete(self) -> None:
        """Forget the arrangement in use, if it is the user's own."""
        if self._own.pop(self.name, None):
            self.reset()
            self.name = EDIT

    def write(self, store: QSettings) -> None:
        """A preset that was not changed is left out, so that it suits the next screen too."""
        changed = {
            name: data
            for name, layout in self._layouts.items()
            if (data := layout.as_data()) != self._presets.get(name)
        }
        store.setValue(_KEY, json.dumps({"name": self.name, "layouts": changed, "own": self._own}))

    def read(self, store: QSettings, low: bool) -> None:
        """What is damaged is passed over."""
        if not store.contains(_KEY):
            if isinstance(docks := store.value("docks"), QByteArray):
                self.layout(low).closed |= _closed_docks(docks)
            return
        try:
            stored = json.loads(str(store.value(_KEY)))
            own = dict(stored["own"])
            layouts = dict(stored["layouts"])
            name = stored["name"]
        except (KeyError, TypeError, ValueError):
            return
        self._own = {key: data for key, data in own.items() if Layout.from_data(data)}
        for key in self.names:
            if layout := Layout.from_data(layouts.get(key)):
                self._layouts[key] = layout
        self.name = name if name in self.names else EDIT


def _closed_docks(state: QByteArray) -> set[str]:
    """Travis 1.1 and earlier stored the state of four of Qt's docks."""
    window = QMainWindow()
    docks = {key: QDockWidget(window) for key in _OLD_PANELS}
    for key, dock in docks.items():
        dock.setObjectName(key)
        window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
    window.restoreState(state)
    closed = {key for key, dock in docks.items() if not dock.isVisibleTo(window)}
    window.deleteLater()
    return closed
