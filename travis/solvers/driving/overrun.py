"""Giving up on a plug-in that runs on past its time limit."""

import contextlib
import ctypes
import threading

from travis.core.children import is_ours


class Overrun(BaseException):
    """Raised inside the plug-in. It is no `Exception`, so that few plug-ins catch it."""


def interrupt(thread: threading.Thread) -> None:
    """Raise `Overrun` in the thread when it next runs Python. One that waits goes on waiting."""
    if thread.ident is not None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(thread.ident), ctypes.py_object(Overrun)
        )


class NewChildren:
    """The processes that this one starts from now on, other than Travis's own."""

    def __init__(self) -> None:
        import psutil  # only a plug-in's run needs it

        self._this = psutil.Process()
        self._older = set(self._this.children())

    def kill(self) -> None:
        import psutil

        for child in set(self._this.children()) - self._older:
            if not is_ours(child.pid):
                with contextlib.suppress(psutil.Error):
                    for process in (*child.children(recursive=True), child):
                        with contextlib.suppress(psutil.Error):
                            process.kill()
