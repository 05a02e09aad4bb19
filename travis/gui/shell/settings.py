"""What the window remembers between starts: its layout, the theme, the recent files."""

from pathlib import Path

from PySide6.QtCore import QSettings

from travis.core.files import state_folder
from travis.formats import project_file

MOST_RECENT = 10


def store() -> QSettings:
    return QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    stored = store().value("recent")
    names = [stored] if isinstance(stored, str) else stored if isinstance(stored, list) else []
    return [Path(name) for name in names if isinstance(name, str) and name]


def remember(path: Path) -> None:
    files = dict.fromkeys([path.resolve(), *recent_files()])
    store().setValue("recent", [str(file) for file in files][:MOST_RECENT])
    if project_file.has_ending(path):
        store().setValue("project", str(path.resolve()))


def last_project() -> Path | None:
    """The one that was last opened or saved."""
    name = store().value("project")
    return Path(name) if isinstance(name, str) and name else None


def forget_project() -> None:
    store().remove("project")


def last_folder() -> Path:
    return next((file.parent for file in recent_files() if file.parent.is_dir()), Path.cwd())
