"""What a new day tells the planner about each correction and each change in the table."""

from collections.abc import Iterator
from typing import Any

from travis.core.numbers import INF, pretty
from travis.planner.project.corrections import Merged, Outcome, Values
from travis.planner.project.prices import PRICED
from travis.problems.attributes import Unit, attributes_of
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.perishable.weights import Weights
from travis.problems.speech import HOUR, Speech

_HOLDERS = {"vehicle": Vehicle, "line": Line, "product": Product}
_OTHERS = {
    "capacity": ("the capacity", Unit.LOAD),
    "opens": ("the plant's opening time", Unit.MOMENT),
    "closes": ("the plant's closing time", Unit.MOMENT),
}
"""The nouns and units of what the holder does not declare itself."""


class Wording:
    def __init__(self, instance: Instance, file: str, by_distance: bool) -> None:
        self._by_distance = by_distance  # travel costs are per kilometre
        self._speech = Speech.of(instance)
        self._file = file

    def of_day(self, outcome: Outcome) -> str:
        return self._of_outcome(outcome, attributes_of(Instance) | attributes_of(Weights))

    def of_records(self, noun: str, merged: Merged) -> Iterator[str]:
        yield from self.of_outcomes(noun, merged)
        for index in merged.added:
            yield f"{_title(noun, merged.records[index], index)}, which you added, is kept"
        for values in merged.removed:
            yield f"{_title(noun, values)}, which you removed, stays out"
        for index in merged.arrived:
            yield f"{_title(noun, merged.records[index], index)} is as {self._file} has it"
        for values in merged.gone:
            yield f"{_title(noun, values)} is not in {self._file}, and is left out"

    def of_outcomes(self, noun: str, merged: Merged) -> Iterator[str]:
        for index, outcome in merged.outcomes:
            title = _title(noun, merged.records[index], index)
            yield f"{title}: {self._of_outcome(outcome, attributes_of(_HOLDERS[noun]))}"

    def unlisted(self, noun: str) -> str:
        return f"{self._file} lists no {noun}s, so the earlier day's are kept"

    def back_at_work(self, noun: str, values: Values) -> str:
        end = self._speech.moment(values["closes"])
        return f"{_title(noun, values)} stopped at {end} on the earlier day, and is back at work"

    def _of_outcome(self, outcome: Outcome, declared: dict[str, Any]) -> str:
        name = outcome.attribute
        noun, unit = (
            (declared[name].noun, declared[name].unit) if name in declared else _OTHERS[name]
        )
        read, corrected, new = (self._text(name, each[name], unit) for each in outcome.versions)
        if outcome.kept:
            return f"{noun} stays {corrected}, as you set it; {self._file} has {new}"
        before = read if read == corrected else f"your {corrected}"
        return f"{noun} is now {new}, from {self._file}, in place of {before}"

    def _text(self, name: str, value: Any, unit: Unit) -> str:
        speech = self._speech
        if value is None or value in ("", (), {}):
            return "none"
        if isinstance(value, str):
            return value
        if isinstance(value, dict):
            return ", ".join(
                f"{key} {self._text('rate', rate, unit)}" for key, rate in value.items()
            )
        if isinstance(value, tuple):
            return ", ".join(text for _, text in value)
        if value == INF:
            return "no limit"
        if name in PRICED and self._by_distance:
            return f"{speech.money(value)} a km"
        if name == "rate" and speech.clock:
            return f"{speech.load(value * HOUR)} an hour"
        if unit is Unit.MOMENT:
            return speech.moment(value)
        if unit is Unit.DURATION:
            return speech.duration(value)
        return speech.load(value) if unit is Unit.LOAD else pretty(value, 4)


def _title(noun: str, values: Values, index: int | None = None) -> str:
    return values["name"] or (f"a {noun}" if index is None else f"{noun} {index + 1}")
