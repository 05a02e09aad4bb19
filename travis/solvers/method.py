"""What a solver says about itself: a description, its source, pseudocode and a small example.

Each package of solvers declares these in its `methods.py`, which imports nothing heavy, so that
listing the solvers compiles nothing.
"""

import textwrap
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from travis.core.errors import SolverError
from travis.core.files import assets
from travis.solvers.protocol import Step

OURS = "Travis's own design"
"""The source of a method that is in no paper."""

_MARGIN = "|"


class Example(NamedTuple):
    """A small instance on which a method does something, with its default options and seed."""

    path: Path
    model: str
    lesson: str = ""  # what to watch for


def shipped(file: str, model: str, lesson: str) -> Example:
    """An example from `assets/examples/teaching`."""
    return Example(assets() / "examples" / "teaching" / file, model, lesson)


@dataclass(frozen=True)
class Method:
    """A solver's account of itself.

    In `listing`, the pseudocode, a line may have a name in the margin, which a step gives as `at`:

              | repeat
        shake |     take some customers out
    """

    description: str = ""
    source: str = ""
    listing: str = ""
    example: Example | None = None

    @cached_property
    def pseudocode(self) -> tuple[str, ...]:
        """The lines, without their names."""
        return tuple(text for _, text in self._rows)

    @cached_property
    def names(self) -> dict[str, int]:
        """The number of each named line."""
        return {name: number for number, (name, _) in enumerate(self._rows, 1) if name}

    def line(self, name: str) -> int:
        """The number of the line with this name, from 1."""
        return self.names[name]

    def numbered(self, step: Step, solver: str) -> Step:
        """The step and its parts, with the numbers of the lines that they name."""
        line = self.names.get(step.at) if step.at else step.line
        if line not in range(1, len(self.pseudocode) + 1) and (step.at or line is not None):
            raise SolverError(
                f"{solver} refers to line {step.at or line!r} of its pseudocode,"
                f" which {self._extent}"
            )
        if line == step.line and not step.parts:
            return step
        parts = tuple(self.numbered(part, solver) for part in step.parts)
        return replace(step, line=line, parts=parts)

    @property
    def _extent(self) -> str:
        if not self.pseudocode:
            return "it did not register"
        names = f", and names {', '.join(self.names)}" if self.names else ""
        return f"ends at line {len(self.pseudocode)}{names}"

    @property
    def _rows(self) -> list[tuple[str, str]]:
        lines = textwrap.dedent(self.listing).strip("\n").splitlines()
        rows = [line.partition(_MARGIN) if line else ("", _MARGIN, "") for line in lines]
        if all(bar and (name.strip() or "_").isidentifier() for name, bar, _ in rows):
            return [(name.strip(), text.removeprefix(" ")) for name, _, text in rows]
        return [("", line) for line in lines]
