"""Solomon's and Gehring and Homberger's routing files, adapted as by Viergutz and Knust (section
6.6.2).
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from travis.core.numbers import INF, Number, plain
from travis.formats.base import ImportOptions, Writing
from travis.formats.limits import MOST_CUSTOMERS
from travis.formats.perishable.common import (
    checked_site,
    losses,
    site_values,
    supplied,
    with_service,
)
from travis.formats.rounding import warn_of_rounding
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.source import Line, Source
from travis.problems.geometry.distances import RULES
from travis.problems.perishable.complete_tour import rate_for, tour_length
from travis.problems.perishable.instance import MOST_VEHICLES, Instance, Site

RPT = 0.06
_HEADER = "CUST NO.   XCOORD.   YCOORD.    DEMAND   READY TIME   DUE DATE   SERVICE TIME"
_SECTIONS = ("vehicle", "vehicles", "number", "capacity", "customer", "customers", "cust")


def read(source: Source, options: ImportOptions) -> Instance:
    if source.text.count("\n") > MOST_CUSTOMERS + 100:
        source.refuse(f"the file has more rows than the limit of {MOST_CUSTOMERS:,} customers")
    title, fleet, rows = _sections(source)
    capacities = _fleet(source, fleet)
    if rows is None:
        source.refuse("there are no customer rows; the file may be cut short")
    sites = _sites(source, rows)
    source.check()
    source.skip_title(title[:-1])
    name = " ".join(title[-1].words) if title else ""
    bare = Instance(
        with_service(source, sites), distance_rule=options.distance_rule or "ceil", name=name
    )
    rpt = RPT if options.rpt is None else options.rpt
    rate = rate_for(rpt, tour) if options.rate is None and (tour := tour_length(bare)) else INF
    instance = replace(bare, **supplied(options, capacities, bare.closing_time, rate))
    source.notice(_assumptions(instance, options, rpt))
    warn_of_rounding(source, [(site.x, site.y) for site in sites], instance.distance_rule)
    return instance


def render(instance: Instance) -> Writing:
    fleet = instance.capacities
    name = " ".join(instance.name.split())
    fits = (
        name.isprintable() and "#" not in name and name.partition(" ")[0].lower() not in _SECTIONS
    )
    lines = [name if name and fits else "INSTANCE", "", "VEHICLE", "NUMBER     CAPACITY"]
    lines += [f"{len(fleet):>4} {plain(max(fleet)):>12}", "", "CUSTOMER", _HEADER, ""]
    for i, site in enumerate(instance.sites):
        values = (i, site.x, site.y, site.demand, site.opens, site.closes, site.service)
        lines.append(" ".join(f"{plain(value):>10}" for value in values)[5 * (i < 10**5) :])
    kept = {
        "capacities": len(set(fleet)) == 1,
        "distance_rule": instance.distance_rule == "ceil",
        "title": fits,
    }
    holds = [key for key, same in kept.items() if same]
    return Writing("\n".join(lines) + "\n", losses(instance, "a Solomon file", holds))


def _sections(source: Source) -> tuple[list[Line], list[tuple[int, str]], Iterator[Line] | None]:
    """The lines above the first heading, the words of the fleet with their lines, and the rows,
    still to be read.
    """
    title: list[Line] = []
    fleet: list[tuple[int, str]] = []
    section = "title"
    lines = source.lines()
    for line in lines:
        first = line.words[0].lower().rstrip(":")
        heading = first in _SECTIONS and (section != "title" or _is_heading(line.words))
        if heading:
            section = "rows" if first.startswith("cust") else "fleet"
        if section == "title":
            title.append(line)
        elif section == "fleet" and len(line.words) < 7:
            fleet += [
                (line.number, word)
                for word in line.words
                if word.lower().strip(":") not in ("", *_SECTIONS)
            ]
        elif not heading:
            return title, fleet, chain([line], lines)
    return title, fleet, None


def _is_heading(words: list[str]) -> bool:
    return words[0].lower() == "cust" or all(
        word.lower().strip(":") in _SECTIONS or is_numeric(word) for word in words
    )


def _fleet(source: Source, words: list[tuple[int, str]]) -> tuple[Number, ...]:
    if not words:
        source.notice(
            "the file states no fleet; without --vehicles and --capacity, one vehicle holds"
            " everything"
        )
        return (INF,)
    if len(words) != 2:
        found = quoted(" ".join(word for _, word in words))
        source.fault(
            words[0][0], f"expected the number of vehicles and their capacity, not {found}"
        )
        return (INF,)
    count = source.count(
        words[0][1], words[0][0], "the number of vehicles", most=MOST_VEHICLES, minimum=1
    )
    return (
        source.number(words[1][1], words[1][0], "the capacity", minimum=0, infinite=True),
    ) * count


def _sites(source: Source, rows: Iterable[Line]) -> list[Site]:
    parsed = []
    for at, words, text in rows:
        if len(words) == 7:
            values = site_values(source, [words[k] for k in (3, 4, 5, 1, 2, 6)], at)
        else:
            values = None
            shape = "number, x, y, demand, ready time, due date, service time"
            source.fault(
                at,
                f"a row has 7 numbers ({shape}), but this one has {len(words)}:"
                f" {quoted(text.strip())}",
            )
        if values or is_numeric(words[0]):
            parsed.append((at, source.whole(words[0], at, "the customer's number"), values))
    lowest = min(parsed, key=lambda row: row[1], default=(0, 0, None))
    first = int(
        lowest[1] == 1 and lowest[2] is not None and lowest[2][0] == 0
    )  # Solomon's own site counts from 1
    numbered = ((at, i, checked_site(source, at, i - first, values)) for at, i, values in parsed)
    return source.in_order(numbered, first, None, "customer")


def _assumptions(instance: Instance, options: ImportOptions, rpt: float) -> str:
    parts = []
    if options.lifespan is None:
        parts.append(
            f"the lifespan is the depot's closing time, {plain(instance.lifespan)} (--lifespan)"
        )
    if options.rate is None:
        formula = f"1000 / ({rpt:g} × the tour in file order)"
        parts.append(f"the production rate is {formula} = {plain(instance.rate)} (--rate, --rpt)")
    parts.append(f"distances are {RULES[instance.distance_rule]} (--distance-rule)")
    start = f"a Solomon file of {instance.n:,} customers, adapted to a perishable product"
    return f"{start}; assumed: {'; '.join(parts)}; any order may be rejected"
