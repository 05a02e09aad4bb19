"""Running a published method in slices, with a step for each slice and not for each iteration."""

from collections.abc import Callable, Iterator
from itertools import islice

from travis.solvers.protocol import Control, Step

Iterations = Iterator[Callable[[], Step]]
"""A method that yields, after each iteration, how to describe it."""


def sliced(iterations: Iterations, control: Control) -> Iterator[Step]:
    """Run the method, and describe the last iteration of each slice."""
    while True:
        describe = None
        for latest in islice(iterations, control.budget):
            describe = latest
            if control.interrupted:
                break
        if describe is None:
            return
        yield describe()
