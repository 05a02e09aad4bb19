"""Safety margins: the day is planned with longer travel times and shorter shelf lives."""

from dataclasses import replace
from typing import Any

from travis.core.errors import place
from travis.core.numbers import Number, exact
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech
from travis.problems.travel import with_factors


def with_margins(
    instance: Instance, travel: Number | None = None, shelf: Number | None = None
) -> Instance:
    """`travel` is in per cent, and `shelf` a duration. Each replaces the margin that there was."""
    old = instance.terms
    new = replace(
        old,
        travel_margin=old.travel_margin if travel is None else travel,
        shelf_margin=old.shelf_margin if shelf is None else shelf,
    )
    if new == old:
        return instance

    def moved(record: Any, name: str) -> dict[str, Any]:
        return {name: new.planned_value(name, old.true_value(name, getattr(record, name)))}

    products = []
    for number, product in enumerate(instance.products, 1):
        with place(Speech.of(instance).product(number)):
            products.append(product._replace(**moved(product, "lifespan")))
    vehicles = instance.vehicles
    if new.travel_margin != old.travel_margin:
        vehicles = tuple(each._replace(**moved(each, "travel_cost")) for each in vehicles)
    return replace(
        with_factors(instance, margin=new.travel_factor),
        terms=new,
        products=tuple(products),
        vehicles=vehicles,
        **moved(instance, "lifespan"),
    )


def without_margins(instance: Instance) -> Instance:
    return with_margins(instance, 0, 0)


def typed_percentage(text: str) -> Number:
    """'10' or '10 %'."""
    return exact(text.strip().removesuffix("%"))
