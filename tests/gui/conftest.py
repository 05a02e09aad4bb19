import sys
import threading

import pytest

from travis.gui import app
from travis.gui.document import opening
from travis.gui.shell.window import Window


@pytest.fixture
def window(qtbot):
    """The real window on the start example, at the smallest size we support.

    It must leave no thread behind.
    """
    threads, interval = set(threading.enumerate()), sys.getswitchinterval()
    app.application()
    made = Window(opening.example(opening.START))
    made.resize(1366, 740)
    with qtbot.waitActive(made):
        made.show()
        made.activateWindow()
    qtbot.wait(10)
    yield made
    made.files.may_replace = lambda: True
    made.close()
    made.deleteLater()
    sys.setswitchinterval(interval)
    qtbot.waitUntil(lambda: set(threading.enumerate()) <= threads, timeout=60_000)
