"""Set-up that takes seconds, done on a thread so that the run can be stopped meanwhile."""

import threading
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from typing import TypeVar

from travis.solvers.protocol import Step

T = TypeVar("T")
_HEARTBEAT_SECONDS = 0.02

PROMPT = 200
"""Up to this many customers, any set-up takes a moment."""


def prepared(
    customers: int, work: Callable[[], T], waiting: Step, prompt: int = PROMPT
) -> Generator[Step, None, T]:
    """The result of `work`: `data = yield from prepared(instance.n, ...)`.

    Above `prompt` customers the work is done on a thread, and `waiting` is yielded meanwhile.
    """
    if customers <= prompt:
        return work()
    yield waiting
    return (yield from in_background(work, waiting))


def in_background(work: Callable[[], T], waiting: Step) -> Generator[Step, None, T]:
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
