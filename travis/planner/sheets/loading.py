"""The sheets of routing with a loading cost: one per route. It has no times and no production."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.planner.sheets import wording
from travis.planner.sheets.columns import Columns, figures, texts
from travis.planner.sheets.contents import Section, Sheet, Table
from travis.problems.base import Violation
from travis.problems.loading import checker
from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan


def sheets(
    instance: Instance,
    model: str,
    plan: Plan,
    known: Sequence[Violation],
    left_out: Collection[str],
) -> Iterator[Sheet]:
    """`known` has the checker's violations."""
    if known:
        served = f"{len(set(plan.served)):,} of {counted(instance.n, 'customer')} served"
        yield Sheet(wording.DISPATCH, (served,), tuple(wording.broken_rules(known)))
    columns = Columns(instance, left_out)
    for index, route in enumerate(plan.routes):
        bill = checker.bill(instance, route)
        facts = (
            counted(len(route), "stop"),
            f"load {pretty(bill.carried)}",
            f"length {pretty(bill.length)}",
        )
        warnings = tuple(wording.said(each) for each in known if each.tour == index + 1)
        tables = _tables(instance, columns, bill)
        section = Section("", tables, warnings=warnings, route=route)
        yield Sheet(f"Route {index + 1}", facts, (section,), wording.caution(known))


def _tables(instance: Instance, columns: Columns, bill: checker.Bill) -> tuple[Table, Table]:
    legs = bill.legs[:-1]
    sites = [instance.sites[leg.end] for leg in legs]
    names = [site.name or f"Customer {leg.end}" for site, leg in zip(sites, legs, strict=True)]
    loading = (
        figures("Stop", range(len(legs), 0, -1)),
        columns.quantities(sites[::-1]),
        *columns.for_loader(texts("Customer", names[::-1]), sites[::-1]),
    )
    stops = (
        figures("Stop", range(1, len(legs) + 1), strong=True),
        *columns.for_driver(texts("Customer", names, strong=True), sites),
        columns.quantities(sites),
        figures("Still aboard", (leg.load for leg in bill.legs[1:])),
        figures("Leg", (leg.length for leg in legs)),
        figures("Driven", accumulate(leg.length for leg in legs)),
        *columns.remaining(sites),
    )
    return (
        Table.of("Loading list, last stop first", loading, ticked=True),
        Table.of("Stops", stops, ticked=True),
    )
