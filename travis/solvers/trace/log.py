"""A run's steps as lines of a log, and the search among them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from travis.solvers.protocol import Outcome, Step
from travis.solvers.trace.record import Key, Record, Trace


class LogLine(NamedTuple):
    """What a step says, without its plans."""

    iteration: int
    sentence: str
    outcome: Outcome | None  # None if it decides nothing
    kind: str
    line: int | None
    customers: tuple[int, ...]
    parts: tuple["LogLine", ...]


def log_line(step: Step) -> LogLine:
    parts = tuple(map(log_line, step.parts))
    return LogLine(
        step.iteration, step.sentence, step.verdict, step.kind, step.line, step.customers, parts
    )


class Log:
    """The lines of one run, each read once. Any thread may ask for them."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self._lines: dict[tuple[Key, int], LogLine] = {}

    def line(self, record: Record) -> LogLine:
        name = (record.key, len(record.packed))  # a replay may give the step its parts
        if (line := self._lines.get(name)) is None:
            if len(self._lines) > 2 * len(self.trace.records):  # most were thinned away
                self._lines = {}
            line = self._lines[name] = log_line(self.trace.words(record))
        return line

    def __iter__(self) -> Iterator[tuple[Record, LogLine]]:
        return ((record, self.line(record)) for record in self.trace.records[:])


@dataclass(frozen=True)
class Query:
    """Which steps to list. Each of `words` must occur in the step or in one of its parts."""

    words: str = ""
    outcome: Outcome | None = None
    kind: str | None = None
    customers: frozenset[int] | None = None  # of whom the step must touch one

    def __bool__(self) -> bool:
        return self != Query()

    def matches(self, line: LogLine) -> bool:
        if self.outcome not in (None, line.outcome) or self.kind not in (None, line.kind):
            return False
        lines = (line, *line.parts)
        if self.customers is not None and all(
            self.customers.isdisjoint(own.customers) for own in lines
        ):
            return False
        return all(any(word.search(own.sentence) for own in lines) for word in self._patterns)

    @cached_property
    def _patterns(self) -> list[re.Pattern[str]]:
        """A number matches only whole: 17 finds neither 170 nor 2.17."""
        return [
            re.compile(
                rf"(?<!\d)(?<!\d[.,]){word}(?![.,]?\d)" if word.isdecimal() else re.escape(word),
                re.IGNORECASE,
            )
            for word in self.words.split()
        ]
