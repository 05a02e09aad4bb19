"""Choosing an extract's file, and finding those that the user has chosen before."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from travis.gui.shell import settings

_KEY = "extracts"
_MOST = 10


def ask_extract(parent: QWidget, title: str = "Choose an OpenStreetMap extract") -> Path | None:
    folder = next((path.parent for path in chosen_before()), settings.last_folder())
    kinds = "OpenStreetMap extracts (*.pbf *.osm);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def chosen_before() -> list[Path]:
    """The latest first."""
    stored = settings.store().value(_KEY)
    names = [stored] if isinstance(stored, str) else stored if isinstance(stored, list) else []
    return [Path(name) for name in names if isinstance(name, str) and Path(name).is_file()]


def remember(extract: Path) -> None:
    paths = dict.fromkeys([extract.resolve(), *chosen_before()])
    settings.store().setValue(_KEY, [str(path) for path in paths][:_MOST])


def named(name: str, document: Path | None) -> Path | None:
    """An extract of this name that was chosen before, or that lies beside the document.

    The name comes from a file, so it is only compared, and never made part of a path.
    """
    beside = document.parent.glob("*.pbf") if document else ()
    return next((path for path in (*chosen_before(), *beside) if path.name == name), None)
