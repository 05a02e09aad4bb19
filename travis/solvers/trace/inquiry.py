"""Finding, by replay, the very iteration at which something happened in a run."""

import re
import threading
from typing import NamedTuple

from travis.solvers.protocol import Outcome, Step
from travis.solvers.trace.record import Record, Trace
from travis.solvers.trace.recorder import replay, single_steps

LONGEST_SCAN = 20_000
"""More iterations than this are gone through one by one only between two recorded steps."""
_SAME = 1e-6


class Finding(NamedTuple):
    """An answer in words, and the step or the part of it that shows it."""

    answer: str
    record: Record | None = None
    part: int | None = None


def exact_improvement(
    trace: Trace, shown_at: Record, direction: int, stop: threading.Event
) -> Record | None:
    """The first (1) or last (-1) new best since the recorded step before `shown_at`."""
    if (before := trace.neighbour(shown_at.key, -1)) is None:
        return shown_at
    best = before.best
    found = shown_at.iteration
    for step in single_steps(trace, before.iteration, shown_at.iteration, stop):
        if step.iteration > before.iteration and not _same(step.best_value, best):
            best = step.best_value
            found = step.iteration
            if direction > 0 or _same(best, shown_at.best):
                break
    return None if stop.is_set() else replay(trace, found, stop)


class CustomerInquiry:
    """When and why a customer last left the plan, as seen from the step `here`.

    With `of_best`, the plan is that step's best, whose history ends where it was found. With no
    `repeatable` run, only recorded steps are read.
    """

    def __init__(
        self, trace: Trace, customer: int, here: Record, of_best: bool, repeatable: bool
    ) -> None:
        self._trace = trace
        self._customer = customer
        self._here = here
        self._of_best = of_best
        self._repeatable = repeatable

    def answer(self, stop: threading.Event) -> Finding:
        trace = self._trace
        end = self._end(stop)
        records = trace.records[: trace.index(end.key) + 1]
        step = trace.step_alone(end)
        plan = step.best if self._of_best or step.current is None else step.current
        if plan is not None and self._customer in trace.problem.served(plan):
            return self._last_move(records, stop)
        inside = len(records) - 2
        while (
            inside >= 0
            and not stop.is_set()
            and not self._serves(trace.step_alone(records[inside]))
        ):
            inside -= 1
        since = records[max(0, inside)].iteration
        whole = len({record.iteration for record in records[max(0, inside) :]}) > (
            end.iteration - since
        )
        later = records[inside + 1 :] if inside >= 0 else []
        left = next((own for own in later if self._serves(trace.step_alone(own)) is False), None)
        certain = whole or (self._repeatable and end.iteration - since <= LONGEST_SCAN)
        if self._repeatable and not whole and (certain or left):
            until = end if certain or left is None else left
            found = self._last_departure(since, until.iteration, stop)
            left = replay(trace, found, stop) if found is not None else left
        if left is None:
            seen = "at any step" if certain else f"at any of the {len(records):,} recorded steps"
            lead = f"Customer {self._customer} was not in the plan {seen} up to here."
            return self._last_refusal(records, lead, stop)
        doubt = "" if certain else " It may have come and gone again between later recorded steps."
        finding = self._departure(left, stop)
        return finding._replace(answer=finding.answer + doubt)

    def _end(self, stop: threading.Event) -> Record:
        trace = self._trace
        here = self._here
        if not self._of_best:
            return here
        found = trace.improvement((here.iteration, here.key[1] + 1), -1) or here
        if self._repeatable and trace.skipped_before(found):
            return exact_improvement(trace, found, -1, stop) or found
        return found

    def _serves(self, step: Step) -> bool | None:
        """None if the step's plan is only a try that was refused."""
        if step.outcome not in _KEPT and step.tried is not None and step.tried == step.current:
            return None
        plan = step.best if step.current is None else step.current
        return plan is not None and self._customer in self._trace.problem.served(plan)

    def _last_departure(self, first: int, last: int, stop: threading.Event) -> int | None:
        found = None
        served = False
        for step in single_steps(self._trace, first, last, stop):
            if (now := self._serves(step)) is None:
                continue
            if served and not now:
                found = step.iteration
            served = now
        return found

    def _departure(self, record: Record, stop: threading.Event) -> Finding:
        trace = self._trace
        customer = self._customer
        lead = f"Customer {customer} left the plan"
        if skipped := trace.skipped_before(record):
            first = record.iteration - skipped
            span = f"between iterations {first:,} and {record.iteration:,}"
            return Finding(f"{lead} {span}, of which only the last is recorded.", record)
        if self._repeatable and not record.detailed:
            replay(trace, record.iteration, stop, detailed=True)
            record = trace.records[trace.index(record.key)]
        step = trace.step_alone(record)
        removals = [k for k, part in enumerate(step.parts) if customer in part.removed]
        lead += f" at iteration {record.iteration:,}."
        if not removals:
            return Finding(f"{lead} {step.sentence}", record)
        named = re.compile(rf"\bcustomers? (\d+(, | and | or ))*{customer}\b", re.IGNORECASE)
        later = [
            part.sentence
            for part in step.parts[removals[-1] + 1 :]
            if customer in part.customers
            or any(place.customer == customer for place in part.places)
            or named.search(part.sentence)
        ]
        why = f"and later: “{later[-1]}”" if later else "and not put back."
        answer = f"{lead} It was taken out here, {why} The whole iteration: “{step.sentence}”"
        return Finding(answer, record, removals[-1])

    def _last_refusal(self, records: list[Record], lead: str, stop: threading.Event) -> Finding:
        for record in reversed(records):
            if stop.is_set():
                break
            step = self._trace.words(record)
            for part, own in reversed([*enumerate(step.parts), (None, step)]):
                if self._customer in own.inserted and own.outcome not in _KEPT:
                    last = f"Its last recorded try, at iteration {record.iteration:,}, is shown."
                    return Finding(f"{lead} {last}", record, part)
        return Finding(lead)

    def _last_move(self, records: list[Record], stop: threading.Event) -> Finding:
        lead = f"Customer {self._customer} is in the plan."
        for record in reversed(records):
            if stop.is_set():
                break
            step = self._trace.words(record)
            if self._customer in step.customers and step.outcome in _KEPT:
                last = f"The last recorded move of it was at iteration {record.iteration:,}."
                return Finding(f"{lead} {last}", record)
        return Finding(f"{lead} No recorded step has moved it.")


_KEPT = (Outcome.ACCEPTED, Outcome.BEST)


def _same(value: float | None, other: float | None) -> bool:
    if value is None or other is None:
        return value is other
    return abs(float(value) - float(other)) <= _SAME
