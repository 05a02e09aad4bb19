"""Asking for a file's name, and asking before a file is replaced."""

import enum
import re
from collections.abc import Collection, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from travis.core.files import fingerprint, is_read_only
from travis.formats import catalogue, project_file
from travis.gui.shell import settings

Button = QMessageBox.StandardButton
_NOT_IN_NAMES = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_OTHER_ENDINGS = (".dat", ".xlsm", ".travisrun", project_file.ENDING)


class Answer(enum.Enum):
    """What to do about a file that is in the way."""

    WRITE = enum.auto()
    RENAME = enum.auto()
    CANCEL = enum.auto()


def stem_of(title: str) -> str:
    """A document's title as the start of a file's name. A dot in a date begins no ending."""
    name = Path(_NOT_IN_NAMES.sub("-", title))
    endings = [ending for kind in catalogue.FORMATS.values() for ending in kind.endings]
    return name.stem if name.suffix.lower() in (*endings, *_OTHER_ENDINGS) else name.name


def ask_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(
        parent, title, str(settings.last_folder()), f"{kinds};;All files (*)"
    )
    return Path(name) if name else None


def ask_save(
    parent: QWidget,
    title: str,
    stem: str,
    kinds: Mapping[str, str],
    other_endings: Collection[str] = (),
    folder: Path | None = None,
) -> tuple[Path, str] | None:
    """A path that may be written, and the kind chosen. `kinds` gives each kind's ending.

    A name that ends in none of these, nor in `other_endings`, gets the chosen kind's. Qt's own
    default suffix is of no use: it adds nothing to a name with a dot.
    """
    path = (folder or settings.last_folder()) / f"{stem}{next(iter(kinds.values()))}"
    kind = next(iter(kinds))
    while chosen := _choose(parent, title, path, kinds, kind):
        typed, kind = chosen
        path = typed
        if typed.suffix.lower() not in (*kinds.values(), *other_endings):
            path = typed.with_name(typed.name.removesuffix(".") + kinds[kind])
        if is_read_only(path):
            answer = _ask_read_only(parent, path)
        elif path != typed and path.exists():  # the dialog asked about the typed name only
            answer = _ask_replace(parent, f"{path.name} already exists. Replace it?")
        else:
            answer = Answer.WRITE
        if answer is not Answer.RENAME:
            return (path, kind) if answer is Answer.WRITE else None
    return None


def ask_overwrite(parent: QWidget, path: Path, known: str | None) -> Answer:
    """Whether a document may be saved to its own file, whose fingerprint was last `known`."""
    if is_read_only(path):
        return _ask_read_only(parent, path)
    if fingerprint(path) in (known, None):
        return Answer.WRITE
    changed = f"{path.name} has changed on disk since it was opened or saved here."
    return _ask_replace(parent, f"{changed} Replace it, and lose those changes?")


def question(parent: QWidget, text: str, buttons: Button) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Question, "Travis", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _choose(
    parent: QWidget, title: str, path: Path, kinds: Mapping[str, str], kind: str
) -> tuple[Path, str] | None:
    filters = {f"{name} (*{ending})": name for name, ending in kinds.items()}
    dialog = QFileDialog(parent, title, str(path.parent), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectNameFilter(f"{kind} (*{kinds[kind]})")
    dialog.selectFile(path.name)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    return Path(dialog.selectedFiles()[0]), filters.get(dialog.selectedNameFilter(), kind)


def _ask_read_only(parent: QWidget, path: Path) -> Answer:
    text = f"{path.name} is read-only. Save under another name?"
    return _answer(question(parent, text, Button.Save | Button.Cancel))


def _ask_replace(parent: QWidget, text: str) -> Answer:
    box = question(parent, text, Button.Yes | Button.Save | Button.Cancel)
    box.button(Button.Yes).setText("&Replace")
    return _answer(box)


def _answer(box: QMessageBox) -> Answer:
    box.button(Button.Save).setText("Save &as…")
    box.setDefaultButton(Button.Save)
    clicked = box.exec()
    box.deleteLater()
    if clicked == Button.Yes:
        return Answer.WRITE
    return Answer.RENAME if clicked == Button.Save else Answer.CANCEL
