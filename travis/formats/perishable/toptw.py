"""Team orienteering with time windows: `mvmtp` with instant production, no lifespan and no
capacities.

Line 1 is `k v N t`, of which only N matters. Line 2 is irrelevant. A row is
`number x y service profit frequency a [a values] opens closes`.
"""

from collections.abc import Sequence
from itertools import chain, islice

from travis.core.numbers import Number, plain
from travis.formats.base import ImportOptions, Writing
from travis.formats.perishable.common import (
    checked_site,
    losses,
    site_values,
    supplied,
    with_service,
)
from travis.formats.rounding import warn_of_rounding
from travis.formats.text.numerals import is_numeric
from travis.formats.text.source import Line, Source
from travis.problems.geometry.distances import RULES
from travis.problems.perishable.instance import Instance, Site

_VALUES = ("the profit", "the window's start", "the window's end", "x", "y", "the service time")
_SAMPLE = 1000


def read(source: Source, options: ImportOptions) -> Instance:
    lines = source.lines()
    title = []
    for first in lines:
        if len(first.words) == 4 and all(map(is_numeric, first.words)):
            break
        title.append(first)
    else:
        source.refuse(
            "a TOPTW file starts with four numbers, of which the third counts the customers"
        )
    source.skip_title(title)
    n = source.count(first.words[2], first.number, "the number of customers")
    head = list(islice(lines, _SAMPLE))
    if head and len(head[0].words) < 7:
        del head[0]
    regular = sum(_declared_length(line.words) == len(line.words) for line in head) * 2 > len(head)
    rows = (_row(source, line, regular) for line in chain(head, lines))
    sites = source.in_order(rows, 0, n, "customer")
    source.check()
    rule = options.distance_rule or _rule(sites)
    source.notice(
        f"read as team orienteering: profits are demands, distances are {RULES[rule]}, and the"
        f" fleet is {options.vehicles or 1} (--vehicles)"
    )
    warn_of_rounding(source, [(site.x, site.y) for site in sites], rule)
    return Instance(with_service(source, sites), distance_rule=rule, **supplied(options))


def render(instance: Instance) -> Writing:
    lines = [f"1 1 {instance.n} 1", "0 0"]
    for i, site in enumerate(instance.sites):
        visits: tuple[Number, ...] = (1, 1, 1) if i else (0, 0)
        values = (i, site.x, site.y, site.service, site.demand, *visits, site.opens, site.closes)
        lines.append(" ".join(map(plain, values)))
    holds = ["distance_rule"] if instance.distance_rule == _rule(instance.sites) else []
    return Writing("\n".join(lines) + "\n", losses(instance, "a TOPTW file", holds))


def _rule(sites: Sequence[Site]) -> str:
    """The conventions under which the best known values were published."""
    return "trunc1" if all(site.x % 1 == site.y % 1 == 0 for site in sites) else "trunc2"


def _declared_length(words: list[str]) -> int | None:
    count = words[6] if len(words) > 6 else ""
    return 9 + int(count) if count.isascii() and count.isdigit() and len(count) < 6 else None


def _row(source: Source, line: Line, regular: bool) -> tuple[int, int, Site]:
    """Where most rows are as long as they declare, one that is not has lost or gained a number."""
    at = line.number
    words = line.words
    values = None
    number = source.whole(words[0], at, "the customer's number")
    length = _declared_length(words)
    if len(words) < 7 or (regular and length != len(words)):
        source.fault(at, f"the row has {len(words)} numbers instead of {length or 'at least 9'}")
    else:
        values = site_values(source, [words[k] for k in (4, -2, -1, 1, 2, 3)], at, _VALUES)
    return at, number, checked_site(source, at, number, values)
