"""A new day from an earlier one: a new table's orders, with what the planner has set up since."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

from travis.core.errors import InputError, place
from travis.core.notices import WarningText
from travis.core.words import counted
from travis.formats.base import DEFAULTS, ImportOptions, Reading
from travis.planner.project.contents import Day, Project
from travis.planner.project.corrections import (
    Values,
    Versions,
    merged_records,
    merged_values,
    partners,
)
from travis.planner.project.prices import Prices, has_speed
from travis.planner.project.wording import Wording
from travis.planner.terms import on_terms, without_margins
from travis.problems.attributes import attributes_of
from travis.problems.catalogue import problem_of
from travis.problems.details import detail_headers
from travis.problems.geometry.following import ScaledTimes
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resource_edits import lines_of
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.perishable.site import Site
from travis.problems.perishable.weights import Weights
from travis.problems.record import Record
from travis.problems.travel import with_factors

_OF_THE_DAY = ("lifespan", "rate", "distance_rule", "objective", "ageing", "production_time")
_NOTHING_SAID = Instance((Site(0, 0, 0, 0, 0),))


class NewDay(NamedTuple):
    day: Day
    notices: tuple[str, ...]  # what was carried over, and what was decided


def mapping_of(day: Day) -> ImportOptions:
    """The options under which the next day's table is to be read."""
    _require_perishable(day.instance)
    options = day.project.origin.options if day.project.origin else DEFAULTS
    is_planners = options.planner is None and day.instance.units.clock
    return replace(options, planner=True) if is_planners else options  # even with orders alone


def new_day(earlier: Day, reading: Reading, path: Path) -> NewDay:
    """The plan, the pins, the Now line and all changes to orders stay with the earlier day."""
    _require_perishable(earlier.instance)
    with place(path):
        _require_perishable(reading.instance)
        carrier = _Carrier(earlier, reading.instance, path.name)
        instance = on_terms(carrier.corrected(), earlier.instance.terms)
    if instance.geometry.traffic == 1:
        instance = with_factors(instance, traffic=earlier.instance.geometry.traffic)
    scenarios = tuple(scenario.unsolved() for scenario in earlier.project.scenarios)
    project = replace(Project.read_as(reading, path), scenarios=scenarios)
    notices = (
        *_doubts(earlier.instance, reading.instance, path.name),
        *carrier.notices,
        *_carried(earlier, instance),
    )
    return NewDay(replace(Day.unplanned(instance, earlier.model), project=project), notices)


def _require_perishable(instance: object) -> None:
    if not isinstance(instance, Instance):
        title = problem_of(instance).title.lower()
        raise InputError(f"a new day takes perishable orders, but this is {title}")


class _Carrier:
    """Takes the corrections over, and notes each decision."""

    def __init__(self, earlier: Day, new: Instance, file: str) -> None:
        origin = earlier.project.origin
        self.read = without_margins(origin.instance) if origin else _NOTHING_SAID
        self.earlier = without_margins(earlier.instance)
        self.new = without_margins(new)
        self.had_events = earlier.plan is not None and earlier.plan.past is not None
        compared = (self.earlier, self.new, *([self.read] if origin else []))
        self.by_distance = all(map(has_speed, compared))
        self.prices = Prices(self.new, self.by_distance)
        self.wording = Wording(new, file, self.by_distance)
        self.notices: list[str] = []

    def corrected(self) -> Instance:
        new = self.new
        day, outcomes = merged_values(Versions(*map(self._day_values, self._versions())))
        self.notices += [self.wording.of_day(outcome) for outcome in outcomes]
        fleet = self._merged("vehicle", self._vehicle_values)
        lines = self._merged("line", _line_values)
        plant = new.sites[0]._replace(opens=day["opens"], closes=day["closes"])
        return replace(
            new,
            sites=(plant, *new.sites[1:]),
            capacities=tuple(values["capacity"] for values in fleet),
            vehicles=tuple(_record(Vehicle, self.prices.held(values)) for values in fleet),
            lines=tuple(_line(values, new) for values in lines),
            products=self._products(),
            weights=_record(Weights, self.prices.held(day)),
            **{name: day[name] for name in _OF_THE_DAY},
        )

    def _versions(self) -> tuple[Instance, Instance, Instance]:
        return self.read, self.earlier, self.new

    def _day_values(self, instance: Instance) -> Values:
        plant = instance.sites[0]
        own = {name: getattr(instance, name) for name in _OF_THE_DAY}
        hours = {"opens": plant.opens, "closes": plant.closes}
        return Prices(instance, self.by_distance).stated(own | asdict(instance.weights) | hours)

    def _vehicle_values(self, instance: Instance) -> list[Values]:
        prices = Prices(instance, self.by_distance)
        return [
            prices.stated({"capacity": capacity, **_values(instance.vehicle(number))})
            for number, capacity in enumerate(instance.capacities, 1)
        ]

    def _merged(self, noun: str, values_of: Callable[[Instance], list[Values]]) -> list[Values]:
        read, corrected, new = map(values_of, self._versions())
        if self.had_events:
            for usual, own in partners(read, corrected, renamed=True).items():
                corrected[own] = self._without_outage(noun, corrected[own], read[usual])
        is_unlisted = new == values_of(_NOTHING_SAID) or (_has_names(read) and not _has_names(new))
        if is_unlisted:
            if corrected != new:
                self.notices.append(self.wording.unlisted(noun))
            return corrected
        if self.read is _NOTHING_SAID:  # so nothing is known to be a correction
            read = corrected
        merged = merged_records(read, corrected, new)
        self.notices += self.wording.of_records(noun, merged)
        return merged.records or new

    def _without_outage(self, noun: str, values: Values, usual: Values) -> Values:
        """Once a day has begun, an earlier end is taken for a breakdown, which ends with it."""
        if values["closes"] >= usual["closes"]:
            return values
        self.notices.append(self.wording.back_at_work(noun, values))
        return {**values, "closes": usual["closes"]}

    def _products(self) -> tuple[Product, ...]:
        """The new table's, since its orders go by their numbers."""
        read, corrected, new = (
            [_values(product) for product in each.products] for each in self._versions()
        )
        if self.read is _NOTHING_SAID:
            read = [{**values, "lifespan": None} for values in corrected]
        products = []
        for values in new:
            merged = merged_records(read, corrected, [values])
            is_known = not merged.arrived and not merged.removed
            products.append(_record(Product, merged.records[0] if is_known else values))
            self.notices += self.wording.of_outcomes("product", merged)
        return tuple(products)


def _values(record: Record) -> Values:
    return {name: getattr(record, name) for name in attributes_of(type(record))}


def _record(kind: type, values: Values) -> Any:
    return kind(**{name: values[name] for name in attributes_of(kind)})


def _line_values(instance: Instance) -> list[Values]:
    """With the rates by the products' names, for their numbers differ from day to day."""
    keys = _product_keys(instance)
    return [
        {**_values(line), "rates": {keys[k]: rate for k, rate in line.rates.items()}}
        for line in lines_of(instance)
    ]


def _line(values: Values, instance: Instance) -> Line:
    keys = enumerate(_product_keys(instance))
    rates = {number: values["rates"][key] for number, key in keys if key in values["rates"]}
    line: Line = _record(Line, {**values, "rates": rates})
    return line


def _product_keys(instance: Instance) -> list[str | int]:
    named = enumerate(instance.products, 1)
    return [0, *(product.name.casefold() or number for number, product in named)]


def _has_names(records: Sequence[Values]) -> bool:
    return any(values["name"] for values in records)


def _doubts(earlier: Instance, new: Instance, file: str) -> Iterator[str]:
    """Signs of the wrong file, or of a column that was not understood."""
    if new.units.day and new.units.day <= earlier.units.day:
        yield WarningText(f"{file} is for {new.units.day}, which is not a later day")
    before = detail_headers(earlier.sites[1:])
    now = detail_headers(new.sites[1:])
    if before and (strange := [header for header in now if header not in before]):
        yield WarningText(f"{file} has new columns, which are kept as text: {', '.join(strange)}")
    if missing := [header for header in before if header not in now]:
        yield f"{file} has nothing under {', '.join(missing)}"
    if earlier.units.clock and not new.units.clock:
        yield WarningText(f"{file} has no clock times")


def lost_travel(earlier: Instance, new: Instance) -> str | None:
    """What the earlier day's travel times came from, if the new day has to do without."""
    if earlier.geometry.roads and not new.geometry.roads:
        return f"the roads of {earlier.geometry.roads.source}"
    if _has_own_times(earlier) and not _has_own_times(new) and not new.geometry.roads:
        return "a table of times"
    return None


def _has_own_times(instance: Instance) -> bool:
    times = instance.travel_times
    return bool(times.own if isinstance(times, ScaledTimes) else times)


def _carried(earlier: Day, instance: Instance) -> Iterator[str]:
    terms = instance.terms
    kept = []
    if terms.travel_margin or terms.shelf_margin:
        kept.append("the safety margins")
    if instance.geometry.traffic != 1:
        kept.append("the traffic factor")
    if scenarios := [each for each in earlier.project.scenarios if each.changes]:
        kept.append(counted(len(scenarios), "scenario"))
    if kept:
        yield f"carried over: {', '.join(kept)}"
    if held := earlier.instance.terms.held:
        yield f"left with the earlier day: {counted(len(held), 'order')} held back"
