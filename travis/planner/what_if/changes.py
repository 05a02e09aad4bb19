"""The day under a scenario's changes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from travis.core.errors import InputError, place
from travis.core.numbers import INF, Number
from travis.planner.finding import number_among
from travis.planner.scenarios import Change
from travis.planner.what_if.kinds import LINE, LINES, PRODUCT, VEHICLE, VEHICLES, kind_of, validated
from travis.problems.perishable import resource_edits
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resource_edits import fleet_of, lines_of
from travis.problems.perishable.resources import MOST_LINES, MOST_VEHICLES, Line, Product, Vehicle
from travis.problems.pins import Pins
from travis.problems.speech import Speech
from travis.solvers.protocol import Task


def changed(day: Task, changes: Sequence[Change]) -> Task:
    """The day under these changes, without a start. What a change names is one of the day's own.

    Copies come first and removals last, so that a change of all vehicles holds for a new one too.
    """
    instance: Instance = day.instance
    removed: dict[str, list[int]] = {VEHICLES: [], LINES: []}
    for change in sorted(map(validated, changes), key=lambda change: change.kind not in removed):
        kind = kind_of(change)
        with place(kind.label):
            known = references(day.instance, kind.subject)
            number = number_among(known, change.of, kind.subject) if change.of else None
            if kind.edit:
                instance = kind.edit(instance, change.amount, number)
            elif not traits(day.model).whole_fleet:
                raise InputError(f"the model {day.model} has one vehicle and one line")
            elif change.amount > 0:
                instance = _with_copies(instance, day.instance, change, number)
            else:
                removed[change.kind] += _leaving(day, change, number, removed[change.kind])
    if removed[LINES]:
        instance, _ = resource_edits.without_lines(instance, Plan(), removed[LINES])
    if removed[VEHICLES]:
        instance = resource_edits.without_vehicles(instance, removed[VEHICLES])
    tours = resource_edits.tours_without_vehicles(day.pins.tours, removed[VEHICLES])
    return Task(instance, day.model, pins=Pins(day.pins.customers, tours))


def _with_copies(instance: Instance, day: Instance, change: Change, number: int | None) -> Instance:
    count = int(change.amount)
    most = MOST_VEHICLES if change.kind == VEHICLES else MOST_LINES
    if count > most:
        raise InputError(f"there can be at most {most:,}")
    number = number or _weakest_first(day, change.kind)[-1]
    if change.kind == LINES:
        lines = lines_of(instance)
        line = day.line(number)
        extra_lines = (line._replace(name=name) for name in _new_names(line, lines, count))
        return replace(instance, lines=(*lines, *extra_lines))
    fleet = fleet_of(instance)
    model = day.vehicle(number)
    extra = (model._replace(name=name, details=()) for name in _new_names(model, fleet, count))
    capacities = instance.capacities + (day.capacities[number - 1],) * count
    return replace(instance, capacities=capacities, vehicles=(*fleet, *extra))


def _new_names(model: Vehicle | Line, others: Iterable[Vehicle | Line], count: int) -> list[str]:
    """'Extra 1', 'Extra 2', if the model has a name."""
    if not model.name:
        return [""] * count
    noun = VEHICLE if isinstance(model, Vehicle) else LINE
    taken = {other.name for other in others}
    names = (f"Extra {noun} {k}" for k in range(1, len(taken) + count + 1))
    return [name for name in names if name not in taken][:count]


def _leaving(day: Task, change: Change, number: int | None, gone: Sequence[int]) -> list[int]:
    """The one named, and then the weakest. A vehicle with a pinned tour stays."""
    pinned = {tour.vehicle for tour in day.pins.tours} if change.kind == VEHICLES else set()
    if number and number in pinned:
        raise InputError(f"{Speech.of(day.instance).vehicle(number)} has a pinned tour")
    if number in gone:
        raise InputError(f"'{change.of}' is taken away twice")
    free = [k for k in _weakest_first(day.instance, change.kind) if k not in {*gone, *pinned}]
    free.sort(key=lambda k: k != number)
    count = -int(change.amount)
    if count > len(free):
        but = " without a pinned tour" if pinned else ""
        raise InputError(f"{count:,} cannot be taken away from {len(free):,}{but}")
    return free[:count]


def _weakest_first(instance: Instance, kind: str) -> list[int]:
    """Of equals, the first in the instance counts as the strongest."""

    def vehicle(k: int) -> tuple[Number, ...]:
        own = instance.vehicle(k)
        return instance.capacities[k - 1], own.closes - own.opens, -k

    def line(k: int) -> tuple[Number, ...]:
        times = instance.making_times[k - 1]
        possible = [time for time in times if time != INF]
        return len(possible), -sum(possible), -k

    if kind == VEHICLES:
        return sorted(range(1, len(instance.capacities) + 1), key=vehicle)
    return sorted(range(1, instance.line_count + 1), key=line)


def references(instance: Instance, subject: str) -> list[str]:
    """How a change names each vehicle, line or product: by its name, if that tells it apart."""
    records: dict[str, Sequence[Vehicle | Line | Product]] = {
        VEHICLE: fleet_of(instance),
        LINE: lines_of(instance),
        PRODUCT: instance.products,
    }
    names = [record.name for record in records[subject]]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 and not name.isdecimal() else str(k)
        for k, name in enumerate(names, 1)
    ]
