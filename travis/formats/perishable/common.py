"""What the readers and writers of perishable instances share."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from travis.core.numbers import INF, LARGEST, Number, plain
from travis.core.words import counted
from travis.formats.attribute_values import unheld
from travis.formats.base import ImportOptions
from travis.formats.limits import is_huge
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Source
from travis.problems.attributes import attributes_of
from travis.problems.geometry.following import longest_of
from travis.problems.perishable.complete_tour import rate_for, tour_length
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.site import site_fault
from travis.problems.sites import site_title

C_LINE = ("demand", "opens", "closes", "x", "y", "service")
"""The attributes on a `c` line of a Travis file. Every format holds them."""
SITE_VALUES = tuple(attributes_of(Site)[name].noun for name in C_LINE)
_MOST_LISTED = 8
_PLAIN_DIGITS = 12
STAND_IN = Site(0, 0, 0, 0, 0)
"""Takes the place of a faulty row, so that the row is not reported as missing too."""


def site_values(
    source: Source, words: Sequence[str], line: int, whats: Sequence[str] = SITE_VALUES
) -> list[Number] | None:
    """The numbers of a site, in the order of `C_LINE`.

    A window may end at a huge number for never.
    """
    end = words[2]
    if (len(end) > _PLAIN_DIGITS or not end.isdigit()) and (is_huge(end) or end.lower() == "inf"):
        source.notice(
            f"a window's end of {quoted(end)} was read as the largest number, {LARGEST:,}"
        )
        words = [*words[:2], str(LARGEST), *words[3:]]
    return source.numbers(words, line, whats)


def with_service(source: Source, sites: Sequence[Site]) -> tuple[Site, ...]:
    """The sites, with `--service` for every customer if it is given."""
    if (service := source.options.number("service")) is None:
        return tuple(sites)
    return (*sites[:1], *(site._replace(service=service) for site in sites[1:]))


def with_rpt(source: Source, instance: Instance) -> Instance:
    """The instance with the production rate that `--rpt` gives, unless `--rate` states one."""
    rpt = source.options.rpt
    if rpt is None or source.options.rate is not None:
        return instance
    tour = tour_length(instance)
    if tour in (0, INF):
        source.refuse(
            f"--rpt needs the length of the tour in file order, which is {plain(tour)}; use --rate"
        )
    rate = rate_for(rpt, tour)
    source.notice(
        f"the production rate is 1000 / ({rpt:g} × the tour in file order) = {plain(rate)} (--rpt)"
    )
    return replace(instance, rate=rate)


def with_horizon(source: Source, instance: Instance, endless: list[int]) -> Instance:
    """End the endless windows when the plant closes, or else so late that a trip of its own reaches
    everyone.
    """
    sites = list(instance.sites)
    horizon = instance.closing_time
    if horizon == INF:
        plant = sites[0]
        trips = sum(2 * math.hypot(site.x - plant.x, site.y - plant.y) + 2 for site in sites[1:])
        longest = longest_of(instance.travel_times)
        work = (
            sum(instance.production_times)
            + sum(site.service for site in sites)
            + 2 * instance.n * longest
            + instance.n * max((vehicle.loading for vehicle in instance.vehicles), default=0)
            + max((line.opens for line in instance.lines), default=0)
            + max((vehicle.opens for vehicle in instance.vehicles), default=0)
        )
        horizon = min(
            math.ceil(
                max(max(site.opens, site.closes, site.release) for site in sites)
                + work
                + math.ceil(trips)
            ),
            LARGEST,
        )
    for i in endless:
        sites[i] = sites[i]._replace(closes=max(horizon, sites[i].opens))
    source.notice(
        f"{len(endless):,} customer(s) have no end to their window; it was set to {plain(horizon)}"
    )
    return replace(instance, sites=tuple(sites))


def checked_site(source: Source, line: int, number: int, values: Sequence[Number] | None) -> Site:
    """The site with these values, in the order of `C_LINE`. Site 0 is the plant."""
    if values is None:
        return STAND_IN
    site = Site(*values)  # type: ignore[arg-type]
    if fault := site_fault(site, plant=number == 0):
        source.fault(line, f"{site_title(number)}: {fault}")
    return site


def supplied(
    options: ImportOptions,
    capacities: Sequence[Number] = (INF,),
    lifespan: Number = INF,
    rate: Number = INF,
) -> dict[str, Any]:
    """The fleet, lifespan and rate for `Instance`: the user's where given, and otherwise these."""
    own = {"lifespan": lifespan, "rate": rate}
    values = {name: own[name] if (given := options.number(name)) is None else given for name in own}
    capacity = options.number("capacity")
    return {
        "capacities": tuple(capacities) if capacity is None else (capacity,) * len(capacities),
        **values,
    }


def losses(instance: Instance, format: str, holds: Collection[str]) -> tuple[str, ...]:
    """A notice that names what the instance has and the format lacks.

    `holds` names the fields, of the instance or its sites, that the format has beyond a `c` line's.
    The instance's own name is "title".
    """
    sites = instance.sites
    worded = {
        "lifespan": instance.lifespan != INF and f"the lifespan ({plain(instance.lifespan)})",
        "rate": instance.rate != INF and f"the production rate ({plain(instance.rate)})",
        "capacities": instance.capacities != (INF,) and _fleet(instance.capacities),
        "distance_rule": f"the distance rule ({instance.distance_rule})",
        "weights": instance.weights != Weights() and "the weights",
        "priority": any(site.priority != 1 for site in sites) and "the priorities",
        "name": any(site.name for site in sites) and "the customers' names",
        "georeference": instance.georeference and "the latitudes and longitudes",
        "title": instance.name and "the instance's name",
        "notes": instance.notes and "the notes",
        "generated": instance.generated and "the generator's settings",
    }
    lost = [text for name, text in worded.items() if text and name not in holds]
    lost += unheld(instance, {*C_LINE, *worded, *attributes_of(Weights), *holds})
    return (f"{format} cannot hold, and so leaves out: {', '.join(lost)}",) if lost else ()


def _fleet(capacities: Sequence[Number]) -> str:
    sizes = " ".join(map(plain, capacities[:_MOST_LISTED]))
    if len(capacities) > _MOST_LISTED:
        sizes += " …"
    return f"the fleet ({counted(len(capacities), 'vehicle')}, capacity {sizes})"
