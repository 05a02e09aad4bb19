"""A production-routing instance as a table with a column for each period, both ways, and a plan as
a table.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from travis.core.numbers import INF, Number
from travis.formats.attribute_values import read_value
from travis.formats.base import ImportOptions
from travis.formats.degrees import with_degrees
from travis.formats.production_routing.demands import check_periods, demands_in, find_header
from travis.formats.rounding import warn_of_rounding
from travis.formats.tables import columns, headers, sheets
from travis.formats.tables.attribute_columns import attribute_rows, numbered
from travis.formats.tables.sheets import Cell, Row, Sheet
from travis.formats.tables.site_table import TIMED_ROLES, read_sites
from travis.formats.text.source import Source
from travis.problems.attributes import Attribute, attributes_of
from travis.problems.base import Solution
from travis.problems.production_routing.checker import stocks
from travis.problems.production_routing.instance import Instance, Site

_STOCK = {
    name: each
    for name, each in attributes_of(Site).items()
    if name not in ("x", "y", "demands", "name")
}
"""The attributes of a site that have a plain column of their own."""
_PLANT = {name: each for name, each in attributes_of(Instance).items() if name != "periods"}
"""Those of the instance, which stand in the plant's row."""
_FIRST_IN_THE_ROW = ("setup_cost", "unit_cost", "production_capacity", "first_production")
_ASSUMED = {
    "holding": "holding is free",
    "storage": "storage is unlimited",
    "initial": "there is no initial stock",
    "setup_cost": "setups are free",
    "production_capacity": "production is unlimited",
    "capacity": "a vehicle holds everything (--capacity)",
    "vehicles": "the fleet is unlimited (--vehicles)",
}
_PLAN = (
    "period",
    "event",
    "route",
    "stop",
    "customer",
    "name",
    "quantity",
    "load on arrival",
    "closing stock",
)


def read_table(source: Source, options: ImportOptions) -> Instance:
    """The plant's row may also give the setup cost and the other settings of the whole instance."""
    rows = sheets.read_rows(source, lambda head: find_header(head) is not None)
    if (start := find_header(rows)) is None:
        source.refuse(
            "no header names a period; give the demands in columns such as 'period 1' and"
            " 'period 2'"
        )
    fields = _fields(rows[start].cells)
    periods = check_periods(source, rows[start], rows[start + 1 :], fields.values())
    known = {k: f"period {t}" for t, k in enumerate(periods, 1)} | {
        k: (_STOCK | _PLANT)[f].headers[0] for f, k in fields.items()
    }
    header = rows[start]._replace(
        cells=[known.get(k, cell) for k, cell in enumerate(rows[start].cells)]
    )
    source.rows = [header, *rows[start + 1 :]]  # headers such as '1' would otherwise pass for data
    table = read_sites(source, options, timed=False, needs_demand=False, more=known.values())
    plant, *customers = (
        Site(site.x, site.y, name=site.name, **_values(source, row, fields, _STOCK))
        for site, row in zip(table.sites, table.rows, strict=True)
    )
    demands = demands_in(source, rows[start], table.rows, periods)
    settings = _values(source, table.rows[0], fields, _PLANT)
    source.check()
    if lacked := [
        table.layout.title(k) for role, k in table.layout.mapping.items() if role in TIMED_ROLES
    ]:
        source.notice(
            f"not honoured, because production routing has no times of day: {', '.join(lacked)}"
        )
    if any(demands[0]):
        source.notice("the plant's demands are not delivered")
    settings |= {
        name: given for name in ("vehicles", "distance_rule") if (given := getattr(options, name))
    }
    if options.capacity is not None:
        settings["capacity"] = options.number("capacity")
    stated = settings.keys() | (fields.keys() & _STOCK.keys())
    if assumed := [text for name, text in _ASSUMED.items() if name not in stated]:
        source.notice(f"assumed, because the table does not say: {'; '.join(assumed)}")
    sites = (
        plant,
        *(site._replace(demands=row) for site, row in zip(customers, demands[1:], strict=True)),
    )
    instance = Instance(sites, len(periods), georeference=table.georeference, **settings)
    warn_of_rounding(source, instance.geometry.points, instance.distance_rule)
    return instance


def has_positions(text: str) -> bool:
    """Whether a table describes sites, and not only their demands."""
    roles = {"x", "latitude", *headers.PAIR_ROLES}
    return any(roles & columns.guess(cells).keys() for cells in sheets.first_rows(Source(text)))


def read_customers(text: str, periods: int, notices: list[str] | None = None) -> list[Site]:
    """The rows of a pasted table, all as customers, with their demands cut or padded to the
    horizon.
    """
    source = Source(text, "the pasted text", ImportOptions(plant_at="0 0"))
    sites = read_table(source, source.options).sites[1:]
    if notices is not None:
        notices += source.notices
    return [site._replace(demands=(site.demands + (0,) * periods)[:periods]) for site in sites]


def site_rows(sites: Sequence[Site], periods: int) -> list[list[Cell]]:
    placed = [attributes_of(Site)[name] for name in ("name", "x", "y")]
    header, *rows = attribute_rows([*placed, *_STOCK.values()], sites)
    header += [f"period {t}" for t in range(1, periods + 1)]
    for site, row in zip(sites, rows, strict=True):
        row += site.demands or [None] * periods
    return [header, *rows]


def customer_sheet(instance: Instance) -> Sheet:
    header, plant, *customers = with_degrees(
        site_rows(instance.sites, instance.periods), instance.geometry
    )
    for name in dict.fromkeys([*_FIRST_IN_THE_ROW, *_PLANT]):
        attribute = _PLANT[name]
        value = getattr(instance, name)
        header.append(attribute.headers[0])
        plant.append(INF if value is None and attribute.infinite else value)
    rows = numbered([header, plant, *([*row, *[None] * len(_PLANT)] for row in customers)])
    lost = instance.name or instance.notes or instance.generated
    return Sheet(
        rows,
        ("a table cannot hold the title, the notes or the generator's record",) if lost else (),
    )


def plan_sheet(instance: Instance, solution: Solution) -> Sheet:
    """In each period a row for the plant, and then one for each delivery."""
    return Sheet([_PLAN, *_plan_rows(instance, solution)])


def _plan_rows(instance: Instance, solution: Solution) -> Iterator[Sequence[Cell]]:
    levels = stocks(instance, solution.plan)
    sites = instance.sites
    for t, (made, routes) in enumerate(solution.plan.periods):
        yield (
            t + 1,
            "produce" if made else "idle",
            None,
            None,
            None,
            sites[0].name,
            made,
            None,
            levels[0][t],
        )
        for number, route in enumerate(routes, 1):
            load: Number = sum(stop.quantity for stop in route)
            for place, (i, quantity) in enumerate(route, 1):
                yield (
                    t + 1,
                    "deliver",
                    number,
                    place,
                    i,
                    sites[i].name,
                    quantity,
                    load,
                    levels[i][t],
                )
                load -= quantity


def _fields(header: Sequence[str]) -> dict[str, int]:
    bare = [" ".join(re.sub(r"[(\[].*|_", " ", cell[:80]).lower().split()) for cell in header]
    return {
        field: bare.index(name)
        for field, attribute in (_STOCK | _PLANT).items()
        if (name := next((name for name in attribute.headers if name in bare), None))
    }


def _values(
    source: Source, row: Row, fields: dict[str, int], wanted: dict[str, Attribute]
) -> dict[str, Any]:
    """What the row's cells say of the wanted attributes."""
    return {
        name: read_value(source, wanted[name], row.at(column), row.line)
        for name, column in fields.items()
        if name in wanted and row.at(column)
    }
