"""More or less shelf life, speed, hours or room. Each edit may name one record, or None for all."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resource_edits import fleet_of
from travis.problems.perishable.resources import Line, Vehicle


def shelf_life(instance: Instance, amount: Number, product: int | None) -> Instance:
    products = list(instance.products)
    lifespan = instance.lifespan if product else max(0, instance.lifespan + amount)
    for k, own in enumerate(instance.products, 1):
        if k == product or (product is None and own.lifespan is not None):
            present = instance.lifespan if own.lifespan is None else own.lifespan
            products[k - 1] = own._replace(lifespan=max(0, present + amount))
    return replace(instance, lifespan=lifespan, products=tuple(products))


def speed(instance: Instance, percent: Number, number: int | None) -> Instance:
    if percent <= -100:
        raise InputError("a line cannot be slower by 100% or more")
    factor = 1 + Decimal(percent) / 100
    if not instance.lines:
        return replace(instance, rate=instance.rate * factor)

    def faster(line: Line) -> Line:
        rate = instance.rate if line.rate is None else line.rate
        rates = {product: own * factor for product, own in line.rates.items()}
        return line._replace(rate=rate * factor, rates=rates)

    numbered = enumerate(instance.lines, 1)
    lines = tuple(faster(line) if number in (k, None) else line for k, line in numbered)
    return replace(instance, lines=lines)


def shift_end(instance: Instance, amount: Number, vehicle: int | None) -> Instance:
    plant, *customers = instance.sites
    if vehicle is None and instance.closing_time != INF:
        if plant.closes + amount <= 0:  # a plant that closes at 0 never closes
            raise InputError("the plant would close before the day begins")
        plant = plant._replace(closes=plant.closes + amount)
    shifts = _vehicles(instance, vehicle, lambda own: own._replace(closes=own.closes + amount))
    return replace(instance, sites=(plant, *customers), vehicles=shifts)


def shift_start(instance: Instance, amount: Number, vehicle: int | None) -> Instance:
    plant, *customers = instance.sites
    if vehicle is None:
        plant = plant._replace(opens=max(0, plant.opens - amount))
    shifts = _vehicles(
        instance, vehicle, lambda own: own._replace(opens=max(0, own.opens - amount))
    )
    return replace(instance, sites=(plant, *customers), vehicles=shifts)


def _vehicles(
    instance: Instance, number: int | None, edit: Callable[[Vehicle], Vehicle]
) -> tuple[Vehicle, ...]:
    numbered = enumerate(fleet_of(instance), 1)
    return tuple(edit(own) if number in (k, None) else own for k, own in numbered)


def windows(instance: Instance, amount: Number, product: int | None) -> Instance:
    """A window that narrows too far ends as its own middle."""
    sites = list(instance.sites)
    for i in instance.customers:
        site = sites[i]
        if product in (site.product, None):
            middle = exact(Decimal(site.opens + site.closes) / 2)
            opens = min(middle, max(0, site.opens - amount))
            sites[i] = site._replace(opens=opens, closes=max(middle, site.closes + amount))
    return replace(instance, sites=tuple(sites))


def capacity(instance: Instance, amount: Number, vehicle: int | None) -> Instance:
    capacities = tuple(
        max(0, capacity + amount) if vehicle in (k, None) else capacity
        for k, capacity in enumerate(instance.capacities, 1)
    )
    return replace(instance, capacities=capacities)
