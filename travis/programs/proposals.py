"""The lines that a program prints, checked and turned into steps."""

import json
from decimal import Decimal
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.problems.catalogue import problem_of
from travis.programs.process import LONGEST_LINE
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.protocol import Outcome, Step, Task

_LONGEST_TEXT = 300


class Proposals:
    """Keeps the best feasible plan. No objective or bound that a line states is trusted."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._problem = problem_of(task.instance)
        self._best: Incumbent[Any] = Incumbent(
            maximises=self._problem.maximises_on(task.instance), margin=1e-9
        )
        self._current: Any = None
        self._current_value: float | None = None
        self.count = 0
        self.refused = 0
        self._first_refusal = ""

    @property
    def complaint(self) -> str:
        """What was wrong with the refused lines, if there were any."""
        if not self.refused:
            return ""
        if self.count == 1:
            return f"Travis refused its only step. {self._first_refusal}"
        return f"Travis refused {self.refused:,} of its {self.count:,} steps. {self._first_refusal}"

    def step(self, line: bytes) -> Step:
        self.count += 1
        move = f"The program's plan {self.count:,}"
        task = self._task
        problem = self._problem
        try:
            data = _parsed(line)
            move = one_line(data.get("move")) or move
            plan = problem.complete(task.instance, task.model, problem.decode_proposal(data))
            report = problem.check(task.instance, task.model, plan)
        except InputError as error:
            return self._refusal(move, one_line(str(error)))
        if not report.feasible:
            return self._refusal(move, report.violations[0].message, tried=plan)
        value = float(report.objective)
        served = problem.served(plan)
        before = served if self._current is None else problem.served(self._current)
        self._current = plan
        self._current_value = value
        return self._step(
            move,
            Outcome.BEST if self._best.offer(plan, value) else Outcome.ACCEPTED,
            one_line(data.get("reason")) or f"objective {pretty(report.objective)}",
            inserted=tuple(sorted(served - before)),
            removed=tuple(sorted(before - served)),
        )

    def _refusal(self, move: str, why: str, tried: Any = None) -> Step:
        self.refused += 1
        if not self._first_refusal:
            self._first_refusal = f"Step {self.count:,}: {why}."
        return self._step(move, Outcome.REJECTED, why, tried=tried)

    def _step(self, move: str, outcome: Outcome, reason: str, **details: Any) -> Step:
        return self._best.step(
            self.count,
            move,
            outcome,
            reason,
            current=self._current,
            current_value=self._current_value,
            **details,
        )


def one_line(text: object) -> str:
    """A program's own words, short and printable. Empty for what is not text."""
    if not isinstance(text, str):
        return ""
    head = " ".join(text[: 4 * _LONGEST_TEXT].split())
    printable = "".join(sign if sign.isprintable() else "?" for sign in head)
    return printable if len(printable) <= _LONGEST_TEXT else f"{printable[:_LONGEST_TEXT]}…"


def _parsed(line: bytes) -> dict[str, Any]:
    if len(line) >= LONGEST_LINE:
        raise InputError(f"the line is longer than {LONGEST_LINE // 2**20} MB")
    try:
        data: dict[str, Any] = json.loads(
            line.decode("utf-8-sig", "replace"), parse_float=Decimal, strict=False
        )
    except json.JSONDecodeError as error:
        raise InputError(f"the line is not JSON at character {error.pos + 1}") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise InputError("the line has too long a number, or too deep a nesting") from None
    return data
