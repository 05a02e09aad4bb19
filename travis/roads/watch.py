"""How long work tells its progress, and learns that it is no longer wanted."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from travis.core.errors import TravisError


class Cancelled(TravisError):
    """The user stopped the work. Nothing has changed."""


def _ignore(share: float, doing: str) -> None:
    pass


@dataclass(frozen=True)
class Watch:
    """`report` is called on the working thread, with the share that is done and a phrase."""

    report: Callable[[float, str], None] = _ignore
    stop: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.stop.is_set():
            raise Cancelled("cancelled")

    def reached(self, share: float, doing: str) -> None:
        self.check()
        self.report(share, doing)


UNWATCHED = Watch()
