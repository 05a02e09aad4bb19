"""The sentences that the sheets of all problems share."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from travis.core.numbers import Number
from travis.core.words import counted
from travis.planner.sheets.columns import speech_of
from travis.planner.sheets.contents import Section
from travis.problems.base import Violation
from travis.problems.speech import capitalised

DISPATCH = "To sort out"
"""The title of the planner's own sheet."""


def day_of(instance: Any, title: str, now: Number | None) -> str:
    """What tells these sheets from yesterday's, and from those before a replanning."""
    day = getattr(getattr(instance, "units", None), "day", "")
    parts = [instance.name or title]
    if day and day[:4] not in parts[0]:  # a title with the year has the date
        when = date.fromisoformat(day)
        parts.append(f"{when:%A} {when.day} {when:%B %Y}")
    if now is not None:
        parts.append(f"replanned at {speech_of(instance).moment(now)}")
    return " · ".join(filter(None, parts))


def said(violation: Violation) -> str:
    return f"{capitalised(violation.message)}."


def caution(violations: Sequence[Violation]) -> tuple[str, ...]:
    """For every sheet, since each is handed out alone."""
    if not violations:
        return ()
    return (f"This plan breaks {counted(len(violations), 'rule')}: see the sheet “{DISPATCH}”.",)


def broken_rules(violations: Sequence[Violation]) -> list[Section]:
    return [Section("Broken rules", warnings=tuple(map(said, violations)))] if violations else []
