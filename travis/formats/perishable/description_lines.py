"""The comments of a Travis file that hold its units and the user's own columns.

#: units clock yes load "trays" money "£" day "2027-01-04"
#: details order 7 "Order no" "SO-4007" "Phone" "0113 496 0007"
#: details vehicle 2 "Driver" "B"
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any, TypeVar

from travis.formats.text.literals import literal, unquoted
from travis.formats.text.source import Line, Source
from travis.problems.details import Details
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Vehicle
from travis.problems.perishable.site import Site
from travis.problems.units import PLAIN_UNITS, Units

Described = TypeVar("Described", Site, Vehicle)

_LITERAL = r'"(?:[^"\\]|\\.)*"'
_UNIT = rf"clock\s+yes|(?:load|money|day)\s+{_LITERAL}"
_UNITS = re.compile(rf"#:\s*units((?:\s+(?:{_UNIT}))+)")
_DETAILS = re.compile(r"#:\s*details\s+(order|vehicle)\s+([0-9]{1,9})\s(.*)")
_PAIRS = re.compile(rf"(?:\s*{_LITERAL}\s+{_LITERAL})+")


def description_lines(instance: Instance) -> Iterator[str]:
    if instance.units != PLAIN_UNITS:
        given = {key: value for key, value in asdict(instance.units).items() if value}
        pairs = (
            f"{key} {'yes' if value is True else literal(value)}" for key, value in given.items()
        )
        yield f"#: units {' '.join(pairs)}"
    for number, site in enumerate(instance.sites):
        if site.details:
            yield f"#: details order {number} {_written(site.details)}"
    for number, vehicle in enumerate(instance.vehicles, 1):
        if vehicle.details:
            yield f"#: details vehicle {number} {_written(vehicle.details)}"


def _written(details: Details) -> str:
    return " ".join(literal(text) for pair in details for text in pair)


class DescriptionLines:
    """Collects what `description_lines` wrote. A damaged one is passed over."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._units = PLAIN_UNITS
        self._details: dict[str, dict[int, Details]] = {"order": {}, "vehicle": {}}

    def take(self, comment: Line) -> bool:
        """Read the comment if it is one of these lines, and say whether it is."""
        text = comment.text.strip()
        try:
            if match := _UNITS.fullmatch(text):
                self._units = _units(match[1])
            elif match := _DETAILS.fullmatch(text):
                self._details[match[1]][int(match[2])] = _details(match[3])
        except ValueError:
            self._source.notice(
                f"line {comment.number} was ignored: expected pairs of texts in quotation marks"
            )
            return True
        return match is not None

    def described(self, instance: Instance) -> Instance:
        changes: dict[str, Any] = {}
        if self._units != PLAIN_UNITS:
            changes["units"] = self._units
        if orders := self._details["order"]:
            changes["sites"] = _with_details(instance.sites, orders, first=0)
        if vehicles := self._details["vehicle"]:
            fleet = [instance.vehicle(k) for k in range(1, len(instance.capacities) + 1)]
            changes["vehicles"] = _with_details(fleet, vehicles, first=1)
        return replace(instance, **changes) if changes else instance


def _units(pairs: str) -> Units:
    given: dict[str, Any] = {}
    for pair in re.findall(_UNIT, pairs):
        key, value = pair.split(None, 1)
        given[key] = True if key == "clock" else unquoted(value)
    return Units(**given)


def _details(pairs: str) -> Details:
    if not _PAIRS.fullmatch(pairs):
        raise ValueError
    texts = list(map(unquoted, re.findall(_LITERAL, pairs)))
    return tuple(zip(texts[::2], texts[1::2], strict=True))


def _with_details(
    records: Sequence[Described], details: dict[int, Details], first: int
) -> tuple[Described, ...]:
    return tuple(
        record._replace(details=details.get(number, ()))
        for number, record in enumerate(records, first)
    )
