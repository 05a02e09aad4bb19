"""Forms made from an `Options` class, and the small widgets that keep users' text plain."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QFrame,
    QLabel,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QWidget,
)

from travis.core.errors import InputError
from travis.core.notices import is_warning
from travis.core.options import Field, Options
from travis.gui import icons, theme
from travis.problems.speech import capitalised

TITLE_BAR = 32


def sentence(text: str) -> str:
    """An error or a notice as a sentence of its own. A warning says that it is one."""
    if is_warning(text):
        return f"⚠ Warning: {sentence(str(text))}"
    return capitalised(text) + ("" if text.endswith((".", "?", "!")) else ".")


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    return label


def action(
    parent: QWidget, text: str, run: Any, shortcut: Any = None, icon: str = "", help: str = ""
) -> QAction:
    """A menu entry that calls `run()`. `shortcut` is a text such as "Ctrl+G", or a list of them."""
    made = QAction(text, parent)
    # macOS would take "Options" or "Setups" for the application's preferences, and move it.
    made.setMenuRole(QAction.MenuRole.NoRole)
    made.triggered.connect(lambda: run())
    keys = [
        QKeySequence(key) for key in (shortcut if isinstance(shortcut, list) else [shortcut]) if key
    ]
    made.setShortcuts(keys)
    if icon:
        made.setIcon(icons.icon(icon))
        made.setProperty("icon_name", icon)
    made.setStatusTip(help)
    key = f" ({keys[0].toString()})" if keys else ""
    made.setToolTip(theme.tooltip(f"{help or made.iconText()}{key}"))
    return made


def scrolling(page: QWidget) -> QScrollArea:
    """For a form whose pane may be smaller than it."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(page)
    return area


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """At 200%, a laptop's screen has room for 960 by 540."""
    room = window.screen().availableSize()
    window.resize(min(room.width(), width), min(room.height() - TITLE_BAR, height))


def complain(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    """Show an error without blocking the caller."""
    box = QMessageBox(
        QMessageBox.Icon.Warning, "Travis", title, QMessageBox.StandardButton.Ok, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{title}\n\n{text}")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


class ErrorLabel(QLabel):
    """The reason for a refusal, beside the field. It is hidden while there is none."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.hide()

    def restyle(self) -> None:
        self.setStyleSheet(f"color: {theme.colour('bad').name()}")

    def say(self, reason: str = "") -> None:
        if reason:
            self.restyle()
        self.setText(f"⚠ {sentence(reason)}" if reason else "")
        self.setVisible(bool(reason))


class OptionsForm(QWidget):
    """A field per option, or per name in `only`.

    `changed` fires on every valid entry; an invalid one says why.
    """

    changed = Signal()

    def __init__(
        self, kind: type[Options], parent: QWidget | None = None, only: Iterable[str] | None = None
    ) -> None:
        super().__init__(parent)
        self.kind = kind
        self.editors: dict[str, QWidget] = {}
        self.error = ErrorLabel()
        self.hidden: dict[str, Any] = {}  # the values of options without a field
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        names = None if only is None else set(only)
        for field in kind.fields():
            if names is None or field.name in names:
                label = plain_label(field.label, wrap=False)
                editor = self._editor(field)
                for widget in (label, editor):
                    widget.setToolTip(theme.tooltip(field.help))
                editor.setAccessibleName(field.label)
                layout.addRow(label, editor)
                self.editors[field.name] = editor
        layout.addRow(self.error)
        self.set_values({field.name: field.default for field in kind.fields()})

    def options(self) -> Any:
        """The options as entered. An invalid entry is shown, and raises `InputError`."""
        try:
            options = self.kind.build(
                self.hidden | {name: _read(editor) for name, editor in self.editors.items()}
            )
        except InputError as error:
            self.error.say(str(error))
            raise
        self.error.say()
        return options

    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = self.options().as_dict()
        return values

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Fill in some options, with or without a field, silently."""
        for name, value in values.items():
            if name in self.editors:
                _write(self.editors[name], value)
            else:
                self.hidden[name] = value
        self.error.say()

    def _editor(self, field: Field) -> QWidget:
        if field.kind is bool and not field.optional:
            box = QCheckBox()
            box.clicked.connect(self._entered)
            return box
        if field.choices or field.kind is bool:
            combo = QComboBox()
            if field.optional:
                combo.addItem("")
            combo.addItems(field.choices or ("True", "False"))
            combo.activated.connect(self._entered)
            return combo
        line = QLineEdit()
        line.setMaxLength(2**24)
        line.textEdited.connect(self._entered)
        return line

    def _entered(self) -> None:
        try:
            self.options()
        except InputError:
            return
        self.changed.emit()


class FieldHelp(QLabel):
    """What the field with the focus means: a tooltip is out of the keyboard's reach."""

    def __init__(self) -> None:
        super().__init__()
        self._texts: dict[QObject, str] = {}
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.setMinimumHeight(3 * self.fontMetrics().lineSpacing())

    def follow(self, form: OptionsForm) -> None:
        for field in form.kind.fields():
            if editor := form.editors.get(field.name):
                self._texts[editor] = field.help
                editor.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.setText(self._texts[watched])
        return False


def _read(editor: Any) -> object:
    if isinstance(editor, QCheckBox):
        return editor.isChecked()
    return editor.currentText() if isinstance(editor, QComboBox) else editor.text()


def _write(editor: Any, value: object) -> None:
    text = "" if value is None else str(value)
    if isinstance(value, float):
        text = text.removesuffix(".0")
    if isinstance(editor, QCheckBox):
        editor.setChecked(bool(value))
    elif isinstance(editor, QComboBox):
        editor.setCurrentText(text)
    else:
        editor.setText(text)
