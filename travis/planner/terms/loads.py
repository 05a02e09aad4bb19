"""Splitting an order that no vehicle holds into loads, each of them an order of its own."""

import re
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact, plain
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site
from travis.problems.speech import Speech, capitalised

MOST_LOADS = 1_000
"""Of one order. More than this is a mistake in the unit."""

_PRIZE_PLACES = 6
_LOAD = re.compile(r" \(load [0-9]+ of [0-9]+\)$")


def oversized(instance: Instance, size: Number | None = None) -> list[int]:
    """The orders that are larger than `size`, or else than any vehicle."""
    most = max(instance.capacities) if size is None else size
    return [i for i in instance.customers if instance.sites[i].demand > most]


def split_loads(
    instance: Instance, customers: Collection[int] | None = None, size: Number | None = None
) -> Instance:
    """Split these orders, or all, into full loads and a rest. `size` is the largest capacity.

    The first load keeps the order's number, and the others become the last customers. Each has the
    order's window, service time and details.
    """
    most = max(instance.capacities) if size is None else size
    if size is not None and not 0 < size < INF:
        raise InputError(f"the size of a load must be a number above 0, not {plain(size)}")
    chosen = [i for i in oversized(instance, most) if customers is None or i in customers]
    loads = {i: _loads(instance, i, most) for i in chosen}
    copies = [i for i in chosen for _ in loads[i][1:]]
    grown, _ = editing.rearranged(instance, [*instance.customers, *copies])
    firsts = (loads[i][0] if i in loads else site for i, site in enumerate(instance.sites))
    others = (load for i in chosen for load in loads[i][1:])
    return replace(grown, sites=(*firsts, *others), terms=replace(grown.terms, splits=True))


def amounts(instance: Instance, customer: int, size: Number) -> list[Number]:
    """How much each of the order's loads holds."""
    demand = instance.sites[customer].demand
    if demand > size * MOST_LOADS:
        speech = Speech.of(instance)
        raise InputError(
            f"{speech.order(customer)} would need more than {MOST_LOADS:,} loads of"
            f" {speech.load(size)}; is the capacity in the unit of the orders?"
        )
    full, rest = divmod(demand, size)
    return [size] * int(full) + ([exact(rest)] if rest else [])


def whole_name(site: Site) -> str:
    """The name of the order that a load is part of."""
    return _LOAD.sub("", site.name)


def _loads(instance: Instance, customer: int, size: Number) -> list[Site]:
    site = instance.sites[customer]
    name = site.name or capitalised(f"order {customer}")
    parts = amounts(instance, customer, size)
    return [
        site._replace(
            demand=amount, prize=_share(site, amount), name=f"{name} (load {k} of {len(parts)})"
        )
        for k, amount in enumerate(parts, 1)
    ]


def _share(site: Site, amount: Number) -> Number | None:
    if site.prize is None:
        return None
    return exact(round(Decimal(site.prize) * amount / site.demand, _PRIZE_PLACES))
