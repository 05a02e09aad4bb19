"""Work for a background thread, and its errors in words. Nothing here needs Qt."""

import traceback
from collections.abc import Callable, Iterable
from typing import Any

from travis.core.errors import TravisError

Stopped = Callable[[], bool]
"""Says whether the work's results are no longer wanted."""
Work = Callable[[Stopped], Iterable[Any]]


def explain(error: BaseException) -> str:
    """An error in words. An unforeseen one also leaves its traceback on standard error."""
    if isinstance(error, TravisError):
        return str(error)
    traceback.print_exception(error)
    return f"{type(error).__name__}: {error}"
