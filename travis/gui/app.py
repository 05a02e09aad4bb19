"""Starting the window."""

import gc
import os
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from travis.core.errors import InputError
from travis.core.files import assets
from travis.gui import theme
from travis.gui.document import opening
from travis.gui.forms import complain
from travis.gui.shell import settings
from travis.gui.shell.window import Window
from travis.gui.work import explain

SWITCH_SECONDS = 0.00005
"""How long another thread may hold the interpreter while the window waits for it.

Painting lets go of the interpreter hundreds of times, and waits that long each time.
"""


def application() -> QApplication:
    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["travis"])
    app.setApplicationName("Travis")
    app.setStyle("Fusion")
    app.setWindowIcon(QIcon(str(assets() / "icon.svg")))
    theme.use(str(settings.store().value("theme", "system")))
    sys.setswitchinterval(SWITCH_SECONDS)
    # A full collection stops every thread: keep the imported modules out of it, and make it rare.
    gc.freeze()
    gc.set_threshold(5000, 10, 50)
    return app


def main(path: Path | None = None) -> int:
    """Show a file, or else the last project or a solved example, until the user quits."""
    _require_display()
    app = application()
    window = Window(opening.example(opening.START))

    def report(_: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        reason = explain(error)
        if not window.findChildren(QMessageBox):
            complain(
                window,
                "Something went wrong. Your document is unchanged, and can be saved.",
                reason,
            )

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    # Python sees a signal only while it runs.
    pulse = QTimer(window)
    pulse.timeout.connect(lambda: None)
    pulse.start(250)
    window.show()
    if path is not None:
        window.files.open(path)
    else:
        window.files.reopen_project()
    return app.exec()


def _require_display() -> None:
    """Qt would abort the process."""
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform.startswith("linux") and not named:
        raise InputError(
            "there is no display for the window; `travis --help` lists the commands that need none"
        )
