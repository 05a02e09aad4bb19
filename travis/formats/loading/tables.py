"""A loading-cost instance as a customer table, both ways, and its routes as a table for the
drivers.
"""

from travis.core.numbers import INF, Number, exact, plain
from travis.formats.attribute_values import unheld
from travis.formats.base import ImportOptions
from travis.formats.degrees import with_degrees
from travis.formats.rounding import warn_of_rounding
from travis.formats.tables.attribute_columns import attribute_rows, columns_in_use, numbered
from travis.formats.tables.matrix import reader as matrix
from travis.formats.tables.sheets import Cell, Sheet
from travis.formats.tables.site_table import TIMED_ROLES, read_sites
from travis.formats.text.source import Source
from travis.problems.attributes import attributes_of
from travis.problems.base import Solution
from travis.problems.geometry.distances import RULES
from travis.problems.loading.checker import bills
from travis.problems.loading.instance import Costs, Instance, Site, site_fault

_PLAN = (
    "route",
    "stop",
    "customer",
    "name",
    "demand",
    "load on arrival",
    "distance",
    "cost",
    "status",
)
_RULE = "exact"
COLUMNS = ("demand", "x", "y", "name")
"""The attributes of a site that a table holds."""


def read_table(source: Source, options: ImportOptions) -> Instance:
    table = read_sites(source, options, timed=False)
    mapping = table.layout.mapping
    rule = options.distance_rule or _RULE
    capacity = options.number("capacity")
    if lacked := [table.layout.title(mapping[role]) for role in TIMED_ROLES if role in mapping]:
        source.notice(
            f"not honoured, because routing with a loading cost has no times: {', '.join(lacked)}"
        )
    sites = [
        Site(site.demand if i else 0, site.x, site.y, site.name)
        for i, site in enumerate(table.sites)
    ]
    for i, (site, row) in enumerate(zip(sites, table.rows, strict=True)):
        if fault := site_fault(site, INF if capacity is None else capacity):
            source.fault(row.line, f"customer {i}: {fault}")
    source.check()
    warn_of_rounding(source, [(site.x, site.y) for site in sites], rule)
    assumed = ["capacity is unlimited (--capacity)"] if capacity is None else []
    if not options.distance_rule and not options.matrix and not options.by_road:
        assumed.append(f"distances are {RULES[rule]} (--distance-rule)")
    source.notice(
        f"assumed, because a table does not say: {'; '.join([*assumed, _costs(Costs())])}"
    )
    instance = Instance(
        tuple(sites),
        INF if capacity is None else capacity,
        distance_rule=rule,
        georeference=table.georeference,
    )
    if options.matrix:
        labels = matrix.labels_of(sites, table.keys, table.ranks)
        instance, notices = matrix.with_distances(
            instance, options.matrix, labels, matrix.options_beside(source)
        )
        source.notices += notices
    return instance


def customer_sheet(instance: Instance) -> Sheet:
    written = [each for each in columns_in_use(Site, instance.sites) if each.name in COLUMNS]
    rows = numbered(with_degrees(attribute_rows(written, instance.sites), instance.geometry))
    plane = not instance.matrix and instance.metric == "euclidean"
    lost = {
        f"the capacity of {plain(instance.capacity)}": instance.capacity != INF,
        f"that {_costs(instance.costs)}": instance.costs != Costs(),
        f"the distances ({instance.distance_source})": not plane or instance.distance_rule != _RULE,
        "that the map is laid out": instance.laid_out,
        "the instance's name": instance.name,
        "the notes": instance.notes,
        "the generator's parameters": instance.generated,
    }
    losses = [what for what, present in lost.items() if present]
    losses += unheld(
        instance, (*COLUMNS, "capacity", "distance_rule", "matrix", *attributes_of(Costs))
    )
    return Sheet(rows, (f"a customer table cannot hold {'; '.join(losses)}",) if losses else ())


def plan_sheet(instance: Instance, solution: Solution) -> Sheet:
    """A row for each leg.

    A route's first leg also bears the vehicle's cost, so the column adds up to the total.
    """
    rows: list[tuple[Cell, ...]] = [_PLAN]
    costs = instance.costs
    sites = instance.sites
    for number, bill in enumerate(bills(instance, solution.plan), 1):
        for stop, (start, i, length, load, road) in enumerate(bill.legs, 1):
            cost = length * (costs.distance + costs.load * load) + (0 if start else costs.vehicle)
            who = (
                (stop, i, sites[i].name, sites[i].demand)
                if i
                else (None, None, sites[0].name, None)
            )
            status = "no road" if not road else "served" if i else "return"
            rows.append((number, *who, load, _short(length), _short(cost), status))
    served = set(solution.plan.served)
    for i in instance.customers:
        if i not in served:
            rows.append(
                (None, None, i, sites[i].name, sites[i].demand, None, None, None, "unserved")
            )
    return Sheet(rows)


def _costs(costs: Costs) -> str:
    return (
        f"distance, load and a vehicle cost {plain(costs.distance)}, {plain(costs.load)} and"
        f" {plain(costs.vehicle)}"
    )


def _short(value: Number) -> Number:
    return exact(f"{value:.6f}")
