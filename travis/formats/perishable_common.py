"""What the readers and writers of perishable instances share."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from travis.core.numbers import INF, LARGEST, Number, plain
from travis.formats.base import ImportOptions
from travis.formats.limits import is_huge
from travis.formats.numerals import quoted
from travis.formats.text import Source
from travis.problems.perishable.complete_tour import rate_for, tour_length
from travis.problems.perishable.instance import Instance, Site, site_fault
from travis.problems.sites import site_title

SITE_VALUES = ("the demand", "the window's start", "the window's end", "x", "y", "the service time")
_PLAIN_DIGITS = 12
STAND_IN = Site(0, 0, 0, 0, 0)
"""Takes the place of a faulty row, so that the row is not reported as missing too."""


def site_values(
    source: Source, words: Sequence[str], line: int, whats: Sequence[str] = SITE_VALUES
) -> list[Number] | None:
    """The numbers of a site, in the order of `Site`. A window may end at a huge number for never."""
    end = words[2]
    if (len(end) > _PLAIN_DIGITS or not end.isdigit()) and (is_huge(end) or end.lower() == "inf"):
        source.notice(f"a window's end of {quoted(end)} was read as the largest number, {LARGEST:,}")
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
        source.refuse(f"--rpt needs the length of the tour in file order, which is {plain(tour)}; use --rate")
    rate = rate_for(rpt, tour)
    source.notice(f"the production rate is 1000 / ({rpt:g} × the tour in file order) = {plain(rate)} (--rpt)")
    return replace(instance, rate=rate)


def checked_site(source: Source, line: int, number: int, values: Sequence[Number] | None) -> Site:
    """The site with these values, in the order of `Site`. Site 0 is the plant."""
    if values is None:
        return STAND_IN
    site = Site(*values)  # type: ignore[arg-type]
    if fault := site_fault(site, plant=number == 0):
        source.fault(line, f"{site_title(number)}: {fault}")
    return site


def supplied(
    options: ImportOptions, capacities: Sequence[Number] = (INF,), lifespan: Number = INF, rate: Number = INF
) -> dict[str, Any]:
    """The fleet, lifespan and rate for `Instance`: the user's where given, and otherwise these."""
    own = {"lifespan": lifespan, "rate": rate}
    values = {name: own[name] if (given := options.number(name)) is None else given for name in own}
    capacity = options.number("capacity")
    return {"capacities": tuple(capacities) if capacity is None else (capacity,) * len(capacities), **values}


def losses(instance: Instance, format: str, holds: Collection[str]) -> tuple[str, ...]:
    """A notice that names what the instance has and the format lacks. `holds` has keys of the table below."""
    sites, weights, fleet = instance.sites, instance.weights, instance.capacities
    sizes = " ".join(map(plain, fleet[:8])) + " …" * (len(fleet) > 8)
    present = {
        "lifespan": instance.lifespan != INF and f"the lifespan ({plain(instance.lifespan)})",
        "rate": instance.rate != INF and f"the production rate ({plain(instance.rate)})",
        "fleet": fleet != (INF,) and f"the fleet ({len(fleet)} vehicle{'s' * (len(fleet) > 1)}, capacity {sizes})",
        "rule": f"the distance rule ({instance.distance_rule})",
        "matrix": bool(instance.travel_times) and "the matrix of travel times",
        "weights": weights != type(weights)() and "the weights",
        "priorities": any(site.priority != 1 for site in sites) and "the priorities",
        "names": any(site.name for site in sites) and "the customers' names",
        "title": bool(instance.name) and "the instance's name",
        "notes": bool(instance.notes) and "the notes",
        "generated": bool(instance.generated) and "the generator's settings",
    }
    lost = [text for key, text in present.items() if text and key not in holds]
    return (f"{format} cannot hold, and so leaves out: {', '.join(lost)}",) if lost else ()
