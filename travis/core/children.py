"""Child processes that run one of our modules, and talk to their parent through standard input and
output.
"""

import os
import subprocess
import sys
import weakref
from typing import IO, BinaryIO

from travis.core.files import PACKAGE

_SPAWNED: "weakref.WeakSet[subprocess.Popen[bytes]]" = weakref.WeakSet()


def spawn(
    module: str, *arguments: str, errors: int | None = None, source: IO[bytes] | None = None
) -> subprocess.Popen[bytes]:
    """Start `python -m module` with the parent's import path.

    Its standard error is the parent's, unless `errors` is `subprocess.DEVNULL` or `PIPE`. Its
    standard input is a pipe, unless it is to read the open file `source`.
    """
    paths = os.pathsep.join([*filter(None, sys.path), str(PACKAGE.parent)])
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=source or subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths},
        start_new_session=True,  # Ctrl-C is for the parent
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    _SPAWNED.add(child)
    return child


def is_ours(pid: int) -> bool:
    """Whether `spawn` started this process."""
    return any(child.pid == pid for child in list(_SPAWNED))


def pipe_from_parent() -> BinaryIO:
    """In the child: the pipe, which closes when the parent ends, however it ends.

    It is taken off standard input, so that nothing else reads it. On Windows, loading a library can
    also hang while a thread waits on standard input.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return pipe
