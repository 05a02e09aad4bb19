"""The tables of products, lines and vehicles. Their columns follow from the declarations."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from travis.core.numbers import INF, Number, plain
from travis.formats.attribute_values import typed_amount
from travis.gui.adapters.fields import entered
from travis.gui.adapters.notation import spoken_attributes
from travis.gui.adapters.perishable.edits import with_instance
from travis.gui.adapters.records import Cell, Extras, RecordColumn, RecordTable
from travis.gui.document.state import State
from travis.problems.attributes import Attribute
from travis.problems.details import detail_headers, with_detail
from travis.problems.perishable import resource_edits
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.rules import uses_later_rules
from travis.problems.speech import Speech

_RECORDS: dict[str, Callable[[Instance], list[Any]]] = {
    "products": lambda instance: list(instance.products),
    "lines": lambda instance: list(instance.lines or [Line()]),
    "vehicles": lambda instance: list(instance.vehicles or [Vehicle()] * len(instance.capacities)),
}
"""Each field of the instance, with the plain records that it leaves out."""


def _in_use(state: State) -> bool:
    instance: Instance = state.instance
    if instance.products or instance.lines or instance.vehicles:
        return True
    return uses_later_rules(instance.rules)


def _tables(state: State) -> Sequence[RecordTable]:
    return _products(state.instance), _lines(state.instance), _vehicles(state.instance)


def _products(instance: Instance) -> RecordTable:
    def add(state: State) -> State:
        products = (*state.instance.products, Product())
        return with_instance(state, replace(state.instance, products=products))

    def remove(state: State, numbers: Collection[int]) -> State:
        return with_instance(state, resource_edits.without_products(state.instance, numbers))

    columns = _declared(instance, "products", Product, {"lifespan": instance.lifespan})
    return RecordTable("Products", "product", len(instance.products), columns, add, remove)


def _lines(instance: Instance) -> RecordTable:
    def add(state: State) -> State:
        lines = _RECORDS["lines"](state.instance)
        added = lines[-1]._replace(name="")
        return with_instance(state, replace(state.instance, lines=(*lines, added)))

    def remove(state: State, numbers: Collection[int]) -> State:
        smaller, plan = resource_edits.without_lines(state.instance, state.plan or Plan(), numbers)
        return state.edited(instance=smaller, plan=state.plan and plan)

    products = list(range(1, len(instance.products) + 1))
    has_plain_orders = products and not all(site.product for site in instance.sites[1:])
    if has_plain_orders or any(0 in line.rates for line in instance.lines):
        products.append(0)
    columns = _declared(instance, "lines", Line, {"rate": instance.rate})
    columns += [_rate_column(instance, product) for product in products]
    return RecordTable("Lines", "line", instance.line_count, columns, add, remove)


def _rate_column(instance: Instance, product: int) -> RecordColumn:
    attribute = spoken_attributes(Line, instance)["rate"]

    def cell(number: int) -> Cell:
        rate = attribute.text(instance.rate_of(product, number))
        return Cell(rate) if product in instance.line(number).rates else Cell("", rate)

    def change(state: State, number: int, text: str) -> State:
        rates = {k: rate for k, rate in state.instance.line(number).rates.items() if k != product}
        if text.strip():
            rates[product] = entered(attribute, text)
        return _changed(state, "lines", number, rates=rates)

    name = "no product"
    if product:
        name = instance.products[product - 1].name or f"product {product}"
    help = (
        f"The line's rate for orders of {name}. With 0, it cannot make them. Empty: the line's own"
        " rate."
    )
    title = f"{name} per hour" if instance.units.clock else f"Rate: {name}"
    return RecordColumn(title, help, cell, change)


def _vehicles(instance: Instance) -> RecordTable:
    def add(state: State) -> State:
        count = len(state.instance.capacities) + 1
        return with_instance(state, state.instance.with_vehicles(count))

    def resize(state: State, number: int, text: str) -> State:
        capacities = list(state.instance.capacities)
        capacities[number - 1] = typed_amount(text) if text.strip() else INF
        return with_instance(state, replace(state.instance, capacities=tuple(capacities)))

    unit = Speech.of(instance).load_unit
    capacity = RecordColumn(
        f"Capacity ({unit})" if unit else "Capacity",
        "What it holds; inf for no limit.",
        lambda number: Cell(plain(instance.capacities[number - 1])),
        resize,
    )
    inherited = {"travel_cost": instance.weights.travel}
    name, *others = _declared(instance, "vehicles", Vehicle, inherited)
    others += [_own_column(instance, header) for header in detail_headers(instance.vehicles)]
    size = len(instance.capacities)
    return RecordTable(
        "Vehicles", "vehicle", size, [name, capacity, *others], add, _remove_vehicles
    )


def _own_column(instance: Instance, header: str) -> RecordColumn:
    def cell(number: int) -> Cell:
        return Cell(dict(instance.vehicle(number).details).get(header, ""))

    def change(state: State, number: int, text: str) -> State:
        details = with_detail(state.instance.vehicle(number).details, header, text.strip())
        return _changed(state, "vehicles", number, details=details)

    return RecordColumn(header, "A column of your own, kept as text.", cell, change, is_text=True)


def _remove_vehicles(state: State, numbers: Collection[int]) -> State:
    """Under a model with one vehicle, the plan stays with whichever is then the first."""
    smaller = with_instance(state, resource_edits.without_vehicles(state.instance, numbers))
    if smaller.plan is None or not traits(state.model).whole_fleet:
        return smaller
    pinned = resource_edits.tours_without_vehicles(state.pins.tours, numbers)
    plan = resource_edits.plan_without_vehicles(smaller.plan, numbers)
    return smaller.edited(plan=plan, pins=replace(state.pins, tours=pinned))


def _declared(
    instance: Instance, field: str, kind: type, inherited: Mapping[str, Number]
) -> list[RecordColumn]:
    """A column for each attribute with one value, the name first. Defaults are shown faintly."""
    records = _RECORDS[field](instance)

    def column(attribute: Attribute) -> RecordColumn:
        def cell(number: int) -> Cell:
            value = getattr(records[number - 1], attribute.name)
            if value != attribute.default:
                return Cell(attribute.text(value))
            return Cell("", attribute.text(inherited.get(attribute.name, value)))

        def change(state: State, number: int, text: str) -> State:
            return _changed(state, field, number, **{attribute.name: entered(attribute, text)})

        return RecordColumn(attribute.label, attribute.help, cell, change, attribute.kind is str)

    declared = spoken_attributes(kind, instance).values()
    attributes = [each for each in declared if each.kind is not object]
    return list(map(column, sorted(attributes, key=lambda each: each.name != "name")))


def _changed(state: State, field: str, number: int, **changes: object) -> State:
    records = _RECORDS[field](state.instance)
    records[number - 1] = records[number - 1]._replace(**changes)
    return with_instance(state, replace(state.instance, **{field: tuple(records)}))


EXTRAS = Extras(
    "Products, lines and shifts",
    "Show the tables of products, lines and vehicles, the orders' products, release times and"
    " prizes, and the choice of objective.",
    _in_use,
    _tables,
)
