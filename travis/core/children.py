"""Child processes that run one of our modules, and talk to their parent through standard input and
output.
"""

import os
import subprocess
import sys
from typing import BinaryIO

from travis.core.files import PACKAGE


def spawn(module: str, *arguments: str, quiet: bool = False) -> subprocess.Popen[bytes]:
    """Start `python -m module` with the parent's import path.

    `quiet` discards its standard error.
    """
    paths = os.pathsep.join([*filter(None, sys.path), str(PACKAGE.parent)])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if quiet else None,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths},
        start_new_session=True,  # Ctrl-C is for the parent
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def pipe_from_parent() -> BinaryIO:
    """In the child: the pipe, which closes when the parent ends, however it ends.

    It is taken off standard input, so that nothing else reads it. On Windows, loading a library can
    also hang while a thread waits on standard input.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return pipe
