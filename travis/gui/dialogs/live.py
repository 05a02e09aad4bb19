"""A dialog that makes an instance, and shows a preview of it as the user types."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.background import Worker
from travis.gui.forms import ErrorLabel

W = TypeVar("W", bound=QWidget)


def described(widget: W, name: str, help: str) -> W:
    """The widget, with a name for screen readers and a tooltip."""
    widget.setAccessibleName(name)
    widget.setToolTip(theme.tooltip(help))
    return widget


class LiveDialog(QDialog):
    """A dialog whose preview follows its fields.

    Preview and result are made off the GUI thread, the result always from the fields as they are.

    `preview_work` and `final_work` read the fields and return the work to do. They raise
    `InputError` for a field that shows its own fault.
    """

    def __init__(self, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.instance: Any = None
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.confirm = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.confirm.setDefault(True)
        self.buttons.accepted.connect(self._confirmed)
        self.buttons.rejected.connect(self.reject)
        self._verb = verb
        self._previewer = Worker(self)
        self._maker = Worker(self)
        self._previewer.produced.connect(self._previewed)
        self._maker.produced.connect(self._made)
        for worker in (self._previewer, self._maker):
            worker.failed.connect(self._failed)

    @property
    def busy(self) -> bool:
        return self._previewer.busy or self._maker.busy

    def preview_work(self) -> Callable[[], Any]:
        raise NotImplementedError

    def final_work(self) -> Callable[[], Any]:
        raise NotImplementedError

    def show_preview(self, preview: Any) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        """The fields have changed: whatever is being made from the old ones is dropped."""
        self._maker.cancel()
        self._offer(True)
        try:
            self._previewer.call(self.preview_work())
        except InputError:
            self._previewer.cancel()

    def ask(self) -> Any:
        """Run the dialog, and return its instance, or None if it was cancelled."""
        instance = self.instance if self.exec() else None
        self.deleteLater()
        return instance

    def done(self, result: int) -> None:
        for worker in (self._previewer, self._maker):
            worker.shutdown(0)
        super().done(result)

    def _confirmed(self) -> None:
        try:
            self._maker.call(self.final_work())
        except InputError:
            return
        self._previewer.cancel()
        self._offer(False)

    def _offer(self, ready: bool) -> None:
        self.confirm.setEnabled(ready)
        self.confirm.setText(self._verb if ready else "Working…")

    def _previewed(self, preview: Any) -> None:
        self.error.say()
        self.show_preview(preview)

    def _made(self, instance: Any) -> None:
        self.instance = instance
        self.accept()

    def _failed(self, reason: str) -> None:
        self.error.say(reason)
        self._offer(True)
