"""Work in a child process, because osmium and scipy hold the GIL and cannot be interrupted."""

import contextlib
import pickle
import queue
import subprocess
import tempfile
import threading
from collections.abc import Callable
from typing import IO, Any

from travis.core.children import spawn
from travis.core.errors import InputError
from travis.roads.watch import Watch

_POLL_SECONDS = 0.05


def run(
    arguments: tuple[str, ...],
    source: IO[bytes],
    watch: Watch,
    meanwhile: Callable[[], None] = lambda: None,
) -> Any:
    """What `worker` makes of the source. `meanwhile` is called until the worker first reports."""
    watch.check()
    messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    with spawn(
        "travis.roads.worker", *arguments, errors=subprocess.DEVNULL, source=source
    ) as child:
        listener = threading.Thread(target=_listen, args=(child.stdout, messages), daemon=True)
        listener.start()
        try:
            return _result(messages, watch, meanwhile)
        finally:
            child.kill()
            listener.join()


def call(function: Callable[..., Any], arguments: tuple[Any, ...], watch: Watch) -> Any:
    """`function(*arguments, watch)`, in a child."""
    with tempfile.TemporaryFile() as source:
        pickle.dump((function, arguments), source, pickle.HIGHEST_PROTOCOL)
        source.seek(0)
        return run((), source, watch)


def _listen(pipe: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    try:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(pipe))
    finally:
        messages.put(("error", "the work on the roads broke off, perhaps for lack of memory"))


def _result(
    messages: "queue.SimpleQueue[tuple[str, Any]]", watch: Watch, meanwhile: Callable[[], None]
) -> Any:
    has_reported = False
    while True:
        watch.check()
        if not has_reported:
            meanwhile()
        try:
            kind, content = messages.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
        if kind == "result":
            return content
        if kind == "error":
            raise InputError(content)
        has_reported = True
        watch.reached(*content)
