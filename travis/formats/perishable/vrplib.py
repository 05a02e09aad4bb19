"""VRPLIB files with time windows, prizes, reloads and release times.

They are `mvmtp` with instant production, no lifespan, and the objective `cost`.
"""

from dataclasses import replace
from itertools import permutations
from typing import Any

from travis.formats.base import ImportOptions
from travis.formats.detect import PERISHABLE_SECTIONS
from travis.formats.loading import vrplib_scope as scope
from travis.formats.loading.vrplib_nodes import NodeReader
from travis.formats.loading.vrplib_syntax import Parts
from travis.formats.perishable.common import supplied, with_horizon, with_rpt, with_service
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Source
from travis.problems.geometry.distances import RULES
from travis.problems.loading import instance as loading
from travis.problems.perishable.instance import Instance, Site, TravelTimes, Weights
from travis.problems.perishable.resources import MOST_VEHICLES, Vehicle
from travis.problems.perishable.site import window_fault

_RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
_READ = (
    *(key for key in scope.ALWAYS_READ if not key.endswith("_COST")),
    *scope.SERVICE_KEYS,
    *PERISHABLE_SECTIONS,
    "VEHICLES",
)
_LACKED = {
    r"DISTANCE|.*MAX_(DISTANCE|LENGTH|DURATION).*": "only the depot's window limits a tour",
    r"(DISTANCE|LOAD|VEHICLE)_COST": "a plan costs its length and the prizes that it forgoes",
    r"CAPACITY_SECTION|CAPACITIES.*|VEHICLES?_.*|FLEET.*": "the vehicles are read as all alike",
    r"PICKUP.*|BACKHAUL.*": "the model has no pickups",
}


def read(source: Source, options: ImportOptions) -> Instance:
    parts = Parts(source)
    _require_scope(parts)
    reader = NodeReader(parts, plain_rule="trunc1")
    routing = reader.instance(options)
    routing = replace(routing, distance_rule=options.distance_rule or routing.distance_rule)
    sites = _sites(reader, routing)
    fleet = _fleet_size(parts, routing.n)
    source.check()
    instance = Instance(
        with_service(source, sites),
        **supplied(options, (routing.capacity,) * fleet),
        distance_rule=routing.distance_rule,
        travel_times=_given_times(routing),
        weights=Weights(travel=1),
        name=routing.name,
        notes=routing.notes,
        georeference=routing.georeference,
        vehicles=(Vehicle(tours=None if _RELOADS in parts.entries else 1),) * fleet,
        objective="cost",
    )
    source.notice(_assumptions(parts, instance))
    instance = with_rpt(source, instance)
    if "TIME_WINDOW_SECTION" in parts.entries:
        return instance
    return with_horizon(source, instance, list(instance.customers))


def _require_scope(parts: Parts) -> None:
    if cause := scope.matching(scope.FOREIGN_TYPES, parts.value("TYPE")):
        entry = parts.entries["TYPE"]
        stated = f"{entry.written} is {quoted(entry.value)}"
        parts.source.refuse(f"{stated}: {cause}, which Travis does not model", entry.line)
    scope.name_the_unread(parts, _READ, _LACKED)


def _sites(reader: NodeReader, routing: loading.Instance) -> list[Site]:
    has_prizes = "PRIZE_SECTION" in reader.entries
    orders: list[dict[str, Any]] = [
        {"prize": 0, "required": not has_prizes} if number else {}
        for number in range(routing.n + 1)
    ]
    for key, name, what in (
        ("PRIZE_SECTION", "prize", "the prize"),
        ("RELEASE_TIME_SECTION", "release", "the release time"),
    ):
        if key in reader.entries:
            for order, (_, (value,)) in zip(
                orders[1:], reader.column(key, [what])[1:], strict=True
            ):
                order[name] = value
    sites = [
        Site(site.demand, 0, 0, site.x, site.y, service, name=site.name, **order)
        for site, service, order in zip(routing.sites, reader.service_times(), orders, strict=True)
    ]
    if "TIME_WINDOW_SECTION" in reader.entries:
        windows = reader.column("TIME_WINDOW_SECTION", ["the window's start", "the window's end"])
        for number, (line, (opens, closes)) in enumerate(windows):
            sites[number] = sites[number]._replace(opens=opens, closes=closes)
            if fault := window_fault(sites[number], plant=number == 0):
                reader.source.fault(line, fault)
    return sites


def _fleet_size(parts: Parts, customers: int) -> int:
    source = parts.source
    if entry := parts.entries.get("VEHICLES"):
        return source.count(entry.value, entry.line, entry.written, most=MOST_VEHICLES, minimum=1)
    size = min(max(customers, 1), MOST_VEHICLES)
    if source.options.vehicles is None:
        source.notice(f"VEHICLES is missing; the fleet was taken to be {size:,} (--vehicles)")
    return size


def _given_times(routing: loading.Instance) -> TravelTimes:
    """A matrix, and what a metric gives that a perishable instance lacks."""
    if not routing.matrix and routing.metric == "euclidean" and not routing.geometry.heights:
        return TravelTimes()
    arcs = permutations(range(routing.n + 1), 2)
    return TravelTimes({arc: routing.distance(*arc) for arc in arcs})


def _assumptions(parts: Parts, instance: Instance) -> str:
    prizes = "PRIZE_SECTION" in parts.entries
    facts = [
        "the length and the forgone prizes are minimised" if prizes else "every order is required",
        "vehicles may reload" if _RELOADS in parts.entries else "each vehicle drives one tour",
    ]
    if not instance.travel_times:
        facts.append(f"distances are {RULES[instance.distance_rule]} (--distance-rule)")
    return f"read as routing with time windows: {'; '.join(facts)}"
