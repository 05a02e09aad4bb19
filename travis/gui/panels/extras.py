"""Whether the window shows what most instances do without: see `adapters.records.Extras`."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from travis.gui import theme
from travis.gui.document.document import Document

_CHOICE = "extras"


def extras_shown(document: Document) -> bool:
    return bool(document.shown.choices.get(_CHOICE)) or _in_use(document)


def _in_use(document: Document) -> bool:
    """No drag switches them on, so its frames are spared the look."""
    extras = document.adapter.extras
    return extras is not None and not document.dragging and extras.in_use(document.state)


class ExtrasSwitch(QCheckBox):
    """While the instance uses any of them, they are shown and the switch is not."""

    switched = Signal(bool)
    """They came into view or left it, by a click or with the document."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._instance: object = None
        self._used = False
        self._shown = False
        self.clicked.connect(lambda on: document.choose(_CHOICE, on))
        document.changed.connect(self.follow)

    def follow(self) -> None:
        document = self.document
        extras = document.adapter.extras
        if document.state.instance is not self._instance and not document.dragging:
            self._instance = document.state.instance
            self._used = _in_use(document)
        if self._used:  # so that they stay in view when their last use is undone
            document.choose(_CHOICE, True)
        shown = extras is not None and bool(document.shown.choices.get(_CHOICE))
        self.setHidden(extras is None or self._used)
        self.setChecked(shown)
        if extras is not None:
            self.setText(extras.title)
            self.setToolTip(theme.tooltip(extras.help))
        if shown != self._shown:
            self._shown = shown
            self.switched.emit(shown)
