"""The errors that Travis raises on purpose. Their text is written for the user."""

from collections.abc import Iterator
from contextlib import contextmanager


class TravisError(Exception):
    """Something that the user should be told in a sentence, without a traceback."""


class InputError(TravisError, ValueError):
    """A file, option or edit is invalid. The message names the place and the cause."""


class Unsupported(InputError):
    """A solver cannot honour a weight or a feature of the instance."""


class SolverError(TravisError):
    """A solver failed, or offered a plan that the checker rejects."""


@contextmanager
def place(name: object) -> Iterator[None]:
    """Put the place in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
