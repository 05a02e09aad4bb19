"""Compiling a solver's kernels in a child process, so that the parent stays responsive and only
loads them.

Nothing here imports numba in the parent. A stamp in the cache lists what the child left there.
"""

import contextlib
import hashlib
import json
import os
import platform
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO

from travis.core.children import pipe_from_parent, spawn
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import Entry, find
from travis.solvers.jit import store
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search


def is_warm(entry: Entry, model: str, later_rules: bool = False) -> bool:
    """Whether the solver can start without compiling.

    An instance with `later_rules` may need kernels of its own. A solver from outside the package is
    taken as it comes.
    """
    if not entry.module:
        return True
    stamp = store.load(_stamp(entry, model, later_rules))
    if stamp is None:
        return False
    return all(_state(Path(file)) == state for file, state in json.loads(stamp).items())


def warm(
    entry: Entry,
    model: str,
    stop: threading.Event | None = None,
    progress: Callable[[float], None] | None = None,
    later_rules: bool = False,
) -> bool:
    """Compile, unless that is done, and say whether the solver is warm now. Blocks until then, or
    until `stop`.

    `progress` gets the share of kernels compiled, on another thread. After a failure the solver
    compiles as it runs.
    """
    if is_warm(entry, model, later_rules):
        return True
    try:
        folder = _stamp(entry, model, later_rules).parent
        folder.mkdir(parents=True, exist_ok=True)
        if not os.access(folder, os.W_OK):
            return False
        child = spawn(__name__, entry.name, model, str(later_rules), errors=subprocess.DEVNULL)
    except OSError:
        return False
    report = progress or (lambda _: None)
    report(0.0)
    listener = threading.Thread(
        target=_listen, args=(child, report), name="travis-warmup", daemon=True
    )
    listener.start()
    with child:
        while listener.is_alive() and not (stop and stop.is_set()):
            listener.join(0.02)
        child.kill()
        listener.join()
    return is_warm(entry, model, later_rules)


def _stamp(entry: Entry, model: str, later_rules: bool) -> Path:
    case = f"{entry.method} {model} {later_rules} {_toolchain()}"
    key = hashlib.sha256(case.encode()).hexdigest()[:16]
    folder = store.folder_of(entry.module)
    return folder.with_name(f"{folder.name}-{key}.warm")


def _state(file: Path) -> str:
    """Changes when the file is lost or damaged."""
    try:
        status = file.stat()
    except OSError:
        return "absent"
    return f"{status.st_size} {status.st_mtime_ns}"


@cache
def _toolchain() -> str:
    return f"{version('numba')} {version('numpy')} {sys.version} {platform.node()}"


def _listen(child: subprocess.Popen[bytes], report: Callable[[float], None]) -> None:
    for line in child.stdout or ():
        with contextlib.suppress(ValueError):
            report(float(line))


def _die_with_parent(pipe: BinaryIO) -> None:
    pipe.read(1)
    os._exit(1)


def _compile(solver: str, model: str, later_rules: bool) -> None:
    from numba.core import dispatcher, event

    from travis.solvers.jit.cache import KernelCache

    def kernels() -> set[Any]:
        modules = [
            module
            for name, module in list(sys.modules.items())
            if name.startswith("travis.solvers")
        ]
        return {
            value
            for module in modules
            for value in vars(module).values()
            if isinstance(value, dispatcher.Dispatcher)
        }

    class Progress(event.Listener):
        def on_start(self, _: object) -> None:
            pass

        def on_end(self, _: object) -> None:
            called = [
                kernel for kernel in kernels() if kernel.targetoptions.get("inline") != "always"
            ]
            print(
                sum(bool(kernel.signatures) for kernel in called) / max(1, len(called)), flush=True
            )

    event.register("numba:compile", Progress())
    problem = problem_with(model)
    task = Task(problem.later_sample() if later_rules else problem.sample(), model)
    Search(Request(task, solver, limits=Limits(time_limit=0.5, iterations=5_000))).run()
    caches = [kernel._cache for kernel in kernels() if isinstance(kernel._cache, KernelCache)]
    if not any(kept.failed for kept in caches):
        stamp = {str(file): _state(file) for kept in caches for file in kept.files}
        store.save(_stamp(find(solver, model), model, later_rules), json.dumps(stamp).encode())
    store.prune()


if __name__ == "__main__":
    threading.Thread(target=_die_with_parent, args=(pipe_from_parent(),), daemon=True).start()
    _compile(sys.argv[1], sys.argv[2], later_rules=sys.argv[3] == str(True))
    os._exit(0)
