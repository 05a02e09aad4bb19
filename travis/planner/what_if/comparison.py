"""Scenarios side by side.

Every scenario takes the best of all the plans that pass its checker, whichever scenario they were
found for. A plan passes in every looser scenario at no greater cost (see `transfer`), so a looser
scenario never shows a worse result, however unlucky its own search was.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.formats import catalogue
from travis.planner.figures import DayFigures
from travis.planner.scenarios import Scenario
from travis.planner.what_if.changes import changed
from travis.planner.what_if.transfer import transferred
from travis.problems.base import Report
from travis.problems.perishable import aim
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.solvers.driving.series import Searcher, passing
from travis.solvers.protocol import Task

AS_IT_IS = Scenario("As it is")

CURRENT = "current"
OUTDATED = "outdated"
UNSOLVED = "not solved yet"
REFUSED = "refused"

PAST_IS_FIXED = "a scenario plans the whole day, so it cannot be adopted while a Now line is set"


class Row(NamedTuple):
    """Only a `CURRENT` row has a plan, and then with its report and figures."""

    scenario: Scenario
    status: str
    task: Task | None = None  # the day under its changes; None if they do not apply
    plan: Plan | None = None
    report: Report | None = None
    figures: DayFigures | None = None
    fault: str = ""  # why it has no plan


def fingerprint(day: Task) -> str:
    """Of all that a result depends on. It is the same after saving and reopening."""
    pins = sorted(day.pins.customers), sorted(map(tuple, day.pins.tours))
    text = f"{catalogue.dumps(replace(day.instance, name='', notes=''))}{day.model} {pins}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def has_begun(day: Task) -> bool:
    """Whether the plan on screen has a past, which a scenario would overwrite."""
    return day.start is not None and day.start.past is not None


def with_baseline(scenarios: Sequence[Scenario]) -> tuple[Scenario, ...]:
    """The day as it is comes first."""
    if any(not scenario.changes for scenario in scenarios):
        return tuple(scenarios)
    return (replace(AS_IT_IS, name=unused_name(AS_IT_IS.name, scenarios)), *scenarios)


def baseline_of(rows: Sequence[Row]) -> Row | None:
    return next((row for row in rows if not row.scenario.changes), None)


def with_answer(
    scenarios: Sequence[Scenario], answer: Scenario | None
) -> tuple[tuple[Scenario, ...], str]:
    """The scenarios with one that a search has found, and its name among them.

    One that has the same changes takes its plan.
    """
    if answer is None:
        return tuple(scenarios), ""
    known = with_baseline(scenarios)
    for k, scenario in enumerate(known):
        if sorted(scenario.changes) == sorted(answer.changes):
            return (*known[:k], replace(answer, name=scenario.name), *known[k + 1 :]), scenario.name
    name = unused_name(answer.name, known)
    return (*known, replace(answer, name=name)), name


def unused_name(name: str, scenarios: Sequence[Scenario]) -> str:
    taken = {scenario.name for scenario in scenarios}
    names = (name, *(f"{name} ({k})" for k in range(2, len(taken) + 2)))
    return next(each for each in names if each not in taken)


def rank(instance: Instance, report: Report) -> tuple[Number, ...]:
    """More is better. The aim's prizes differ between scenarios, so they never meet money here."""
    if instance.terms.serve_most:
        return -report.parts["unserved"], -aim.money(instance, report)
    return (report.objective if instance.maximises else -report.objective,)


@dataclass
class _Entry:
    scenario: Scenario
    task: Task | None = None
    plan: Plan | None = None  # the best that passes
    report: Report | None = None
    figures: DayFigures | None = None  # once they are asked for
    fault: str = ""

    def take(self, plan: Plan) -> bool:
        """Keep the plan if it passes and is better. Say whether it was."""
        assert self.task is not None
        instance = self.task.instance
        for _, report in passing(self.task, [plan]):
            if self.report is None or rank(instance, report) > rank(instance, self.report):
                self.plan = plan
                self.report = report
                self.figures = None
                return True
        return False


class Comparison:
    """The day's `start` is the plan on screen, which competes too. One thread may use this."""

    def __init__(self, day: Task, scenarios: Sequence[Scenario]) -> None:
        self.day = day
        self.fingerprint = fingerprint(day)
        self._entries = [self._entry(scenario) for scenario in with_baseline(scenarios)]
        self._applying = [entry for entry in self._entries if entry.task]
        self._is_planned = False
        if day.start is not None and day.start.tours and can_be_timed(day.instance, day.start):
            self._is_planned = any(passing(day, [transferred(day.start, day, day)]))
            self._share(day.start, day)
        for entry in self._applying:
            if entry.task and entry.scenario.plan is not None:
                self._share(entry.scenario.plan, entry.task)

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """As they are to be stored: each current one with the best plan known for it."""
        return tuple(
            replace(entry.scenario, plan=entry.plan) if self._is_current(entry) else entry.scenario
            for entry in self._entries
        )

    def rows(self) -> list[Row]:
        return [self._row(*pair) for pair in zip(self._entries, self.scenarios, strict=True)]

    def solve(self, searcher: Searcher, again: bool = False) -> Iterator[Scenario]:
        """Search for each scenario that is not current, or `again` for all. Yield it when done."""
        due = [entry for entry in self._applying if again or not self._is_current(entry)]
        for number, entry in enumerate(due, 1):
            self._search(entry, searcher, f"Solving {number} of {len(due)}: {entry.scenario.name}")
            entry.scenario = replace(entry.scenario, solved_for=self.fingerprint)
            yield entry.scenario

    def _entry(self, scenario: Scenario) -> _Entry:
        try:
            return _Entry(scenario, changed(self.day, scenario.changes))
        except InputError as error:
            return _Entry(scenario, fault=str(error))

    def _is_current(self, entry: _Entry) -> bool:
        return entry.task is not None and entry.scenario.solved_for == self.fingerprint

    def _search(self, entry: _Entry, searcher: Searcher, purpose: str) -> None:
        assert entry.task is not None
        try:
            solution = searcher.solve(replace(entry.task, start=self._start(entry)), purpose)
        except InputError as error:  # the solver refuses a rule
            entry.fault = str(error)
            return
        if solution.plan is None:
            entry.fault = solution.note
        else:
            self._share(solution.plan, entry.task)

    def _start(self, entry: _Entry) -> Plan | None:
        """The best plan that passes. If none serves anybody, one for the solver to repair."""
        if entry.plan and entry.plan.tours:
            return entry.plan
        for other in self._applying:
            if other.plan and other.plan.tours and other.task and entry.task:
                return transferred(other.plan, other.task, entry.task)
        return None

    def _share(self, plan: Plan, source: Task) -> None:
        """Offer the plan to every scenario, and each one's new best to all the others again."""
        offers = [(plan, source)] if can_be_timed(source.instance, plan) else []
        while offers:
            plan, source = offers.pop()
            for entry in self._applying:
                assert entry.task is not None
                if entry.take(own := transferred(plan, source, entry.task)):
                    offers.append((own, entry.task))

    def _row(self, entry: _Entry, scenario: Scenario) -> Row:
        """A plan on screen that passes answers for the day as it is, even before a search."""
        task = entry.task
        if task is None:
            return Row(scenario, REFUSED, fault=entry.fault)
        if not self._is_current(entry) and (scenario.changes or not self._is_planned):
            return Row(scenario, OUTDATED if scenario.solved_for else UNSOLVED, task)
        if entry.plan is None:
            return Row(scenario, CURRENT, task, fault=entry.fault or "no plan was found")
        entry.figures = entry.figures or DayFigures.of(task.instance, entry.plan, model=task.model)
        return Row(scenario, CURRENT, task, entry.plan, entry.report, entry.figures)
