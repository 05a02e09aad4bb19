"""Progress on standard error: a bar on a terminal, and an occasional line anywhere else."""

import sys
import time
from typing import Any, Self

from travis.cli import console

LINE_EVERY_SECONDS = 5.0


class Meter:
    """Use as a context manager. Its text is never read as markup."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet
        self._bar: Any = None
        self._last_line = time.monotonic()

    def __enter__(self) -> Self:
        if not self._quiet and sys.stderr is not None and sys.stderr.isatty():
            self._bar = _bar()
            self._task = self._bar.add_task("", total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def show(self, text: str, share: float | None) -> None:
        """`share` is how much is done, from 0 to 1, or None where the end is unknown."""
        if self._bar is not None:
            total = None if share is None else 1.0
            self._bar.update(
                self._task, description=console.printable(text), total=total, completed=share or 0
            )
        elif not self._quiet and time.monotonic() - self._last_line >= LINE_EVERY_SECONDS:
            self._last_line = time.monotonic()
            console.tell(text if share is None else f"{share:4.0%} {text}")


def _bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    parts = (
        BarColumn(bar_width=20),
        TaskProgressColumn(),
        TextColumn("{task.description}", markup=False),
    )
    return Progress(
        *parts,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
