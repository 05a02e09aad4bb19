"""A view's button, whose menu switches layers and labels and singles out a vehicle or a tour."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QMenu, QToolButton

from travis.gui import icons, theme
from travis.gui.scene import Layer, Scene
from travis.gui.shell import settings
from travis.gui.views.switches import Switches
from travis.problems.speech import capitalised

MOST_LISTED = 40
"""Of vehicles, and of tours. The tour of the selection is always offered."""
_TITLE_PIXELS = 110


def subjects(
    scene: Scene, selection: frozenset[int], now: Switches
) -> list[tuple[str, dict[str, Any]]]:
    """What can be singled out: a title, and the fields of `Switches` that do it."""
    vehicles = sorted({tour.vehicle for tour in scene.tours} - {0})
    shared = len(vehicles) < len(scene.tours)
    selected = {now.tour}
    for layer in scene.layers if selection else ():
        if layer.tours is not None:
            of_each = [layer.tours] * layer.count if isinstance(layer.tours, int) else layer.tours
            selected |= {int(of_each[k]) for k in layer.owned_by(selection).nonzero()[0][:1]}
    listed: list[tuple[str, dict[str, Any]]] = [("All tours", {"vehicle": None, "tour": None})]
    for vehicle in vehicles[:MOST_LISTED] if shared and len(vehicles) > 1 else ():
        listed.append((f"Vehicle {vehicle}", {"vehicle": vehicle, "tour": None}))
    for index, tour in enumerate(scene.tours):
        if index < MOST_LISTED or index in selected:
            title = capitalised(tour.title)
            listed.append((title, {"vehicle": None, "tour": index}))
    return listed


class _OpenMenu(QMenu):
    """A menu that stays open while its switches are clicked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        entry = self.actionAt(event.position().toPoint())
        if entry is not None and entry.isCheckable():
            entry.trigger()
        else:
            super().mouseReleaseEvent(event)


class SwitchButton(QToolButton):
    """`shown` gives the scene with all its layers, those that move over it, and the selection.

    Layers, labels and the legend are remembered under `key`, if there is one.
    """

    switched = Signal()

    def __init__(
        self,
        key: str,
        shown: Callable[[], tuple[Scene, Sequence[Layer], frozenset[int]]],
        extras: Sequence[QAction],
    ) -> None:
        super().__init__()
        self._key = f"switches/{key}" if key else ""
        self._shown = shown
        self._extras = extras
        self.switches = Switches()
        self.legend = True
        self._recall()
        self.entries = _OpenMenu(self)
        self.entries.aboutToShow.connect(self._fill)
        self._tours = QMenu("&Single out", self)
        face = QAction(icons.icon("layers-outline"), "Layers and labels", self)
        face.setProperty("icon_name", "layers-outline")
        face.setToolTip(theme.tooltip("Layers, labels, one vehicle or tour, and export (Y)"))
        self._face = face
        self.setDefaultAction(face)
        self.setMenu(self.entries)
        self.setPopupMode(self.ToolButtonPopupMode.InstantPopup)
        self.setStyleSheet("QToolButton::menu-indicator { image: none }")
        self.setIconSize(QSize(16, 16))
        self.setAutoRaise(True)
        self.setAccessibleName(face.text())

    def change(self, **fields: Any) -> None:
        self.switches = replace(self.switches, **fields)
        self._remember()

    def name_subject(self, scene: Scene) -> None:
        """Say on the button what is singled out, lest the faded tours puzzle."""
        title = ""
        if tours := self.switches.singled_out(scene):
            vehicle = self.switches.vehicle
            title = f"vehicle {vehicle}" if vehicle else scene.tours[tours[0]].title
            title = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, _TITLE_PIXELS)
        styles = Qt.ToolButtonStyle
        style = styles.ToolButtonTextBesideIcon if title else styles.ToolButtonIconOnly
        if title or style != self.toolButtonStyle():
            self._face.setIconText(title)
            self.setToolButtonStyle(style)

    def pop_up(self) -> None:
        self.entries.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _fill(self) -> None:
        scene, moving, selection = self._shown()
        menu = self.entries
        filled = [layer for layer in (*scene.layers, *moving) if layer.count]
        menu.clear()
        self._tours.clear()
        for group, on in self.switches.states(filled).items():
            _switch(menu, theme.menu_text(group), on, partial(self._set_group, group))
        menu.addSeparator()
        _switch(menu, "&Labels", self.switches.labels, lambda on: self.change(labels=on))
        _switch(menu, "Le&gend", self.legend, self._set_legend)
        if len(scene.tours) > 1:
            now = {"vehicle": self.switches.vehicle, "tour": self.switches.tour}
            for title, fields in subjects(scene, selection, self.switches):
                choose = partial(self._single_out, fields)
                _switch(self._tours, theme.menu_text(title), fields == now, choose)
            menu.addMenu(self._tours)
        menu.addSeparator()
        menu.addActions(self._extras)

    def _single_out(self, fields: dict[str, Any], _: bool) -> None:
        self.change(**fields)

    def _set_group(self, group: str, on: bool) -> None:
        self.change(groups={**self.switches.groups, group: on})

    def _set_legend(self, on: bool) -> None:
        self.legend = on
        self._remember()

    def _remember(self) -> None:
        if self._key:
            switches = self.switches
            kept = {"groups": switches.groups, "labels": switches.labels, "legend": self.legend}
            settings.store().setValue(self._key, json.dumps(kept))
        self.switched.emit()

    def _recall(self) -> None:
        """A setting that is missing or damaged leaves the scene's own choices."""
        try:
            kept = json.loads(str(settings.store().value(self._key)) if self._key else "")
            groups = {group: bool(on) for group, on in kept["groups"].items()}
            self.switches = Switches(groups, bool(kept["labels"]))
            self.legend = bool(kept["legend"])
        except (ValueError, TypeError, KeyError, AttributeError):
            return


def _switch(menu: QMenu, text: str, on: bool, run: Callable[[bool], object]) -> None:
    entry = menu.addAction(text)
    entry.setCheckable(True)
    entry.setChecked(on)
    entry.triggered.connect(lambda: run(entry.isChecked()))
