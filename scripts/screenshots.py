"""The manual's pictures. `scripts/screenshots` runs this."""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest

from travis.gui import app, figures, theme
from travis.gui.document import opening
from travis.gui.shell.window import Window


def show(window: Window, file: str, tab: str) -> None:
    window.files.show(
        opening.example(next(title for title, name in opening.EXAMPLES.items() if name == file))
    )
    if tab:
        window.workspace.reveal(tab)


def shoot(window: Window, path: Path) -> None:
    QTest.qWait(500)
    while window.inspector.worker.busy:
        QTest.qWait(100)
    QTest.qWait(100)
    window.grab().save(str(path))


def step(window: Window, count: int) -> None:
    for _ in range(count):
        before = window.document.shown.step
        window.debugger.panel.transport.forward.trigger()
        while window.document.shown.step is before:
            QTest.qWait(50)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    app.application()
    theme.use("light")
    window = Window(opening.example(opening.START))
    window.resize(1400, 820)
    window.show()
    window.workspace.reset()
    show(window, "deliveries.txt", "gantt")
    window.document.select({17})
    shoot(window, folder / "window.png")
    figures.save(window.workspace.views["gantt"].figure(), folder / "gantt.png", (1400, 600))
    show(window, "deliveries.txt", "windows")
    window.document.select({7})
    shoot(window, folder / "explain.png")
    show(window, "loading.vrp", "")
    shoot(window, folder / "loading.png")
    show(window, "production-routing.prp", "")
    shoot(window, folder / "production-routing.png")
    theme.use("dark")
    show(window, "example-1.txt", "state")
    window.debugger.choose("branch-and-bound", {"bound": "flawed", "heuristic": "none"})
    step(window, 4)
    shoot(window, folder / "tree.png")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main(Path(sys.argv[1]))
