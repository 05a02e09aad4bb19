"""Set-up that takes seconds, done on a thread so that the run can be stopped meanwhile."""

import threading
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from typing import TypeVar

from travis.solvers.protocol import Step

T = TypeVar("T")
_HEARTBEAT_SECONDS = 0.02


def in_background(work: Callable[[], T], waiting: Step) -> Generator[Step, None, T]:
    """Yield `waiting` until the work is done, and return its result."""
    result: Future[T] = Future()

    def labour() -> None:
        try:
            result.set_result(work())
        except BaseException as failure:  # raised again by `result`
            result.set_exception(failure)

    threading.Thread(target=labour, name="travis-set-up", daemon=True).start()
    while not wait([result], _HEARTBEAT_SECONDS).done:
        yield waiting
    return result.result()
