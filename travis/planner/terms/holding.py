"""Holding orders back. They leave the instance, and wait in its terms until they are released."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.problems.geometry.following import ScaledTimes
from travis.problems.geometry.given import TravelTimes
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site
from travis.problems.travel import with_given_times


def held_back(instance: Instance, customers: Collection[int]) -> Instance:
    """The later customers move up, as when these are deleted."""
    for customer in customers:
        if customer not in instance.customers:
            raise InputError(
                f"customer {customer} cannot be held back: there are {instance.n} customers"
            )
    kept = [i for i in instance.customers if i not in customers]
    return _regrouped(instance, kept, [*_held_numbers(instance), *sorted(set(customers))])


def released(instance: Instance, indices: Collection[int] | None = None) -> Instance:
    """These of `terms.held`, or all. They become the last customers, so no number changes."""
    held = _held_numbers(instance)
    freed = held if indices is None else [held[index] for index in sorted(set(indices))]
    return _regrouped(instance, [*instance.customers, *freed], [k for k in held if k not in freed])


def _held_numbers(instance: Instance) -> list[int]:
    return [-k for k in range(1, len(instance.terms.held) + 1)]


def _regrouped(instance: Instance, present: list[int], held: list[int]) -> Instance:
    """The instance with these orders in it and those held. Those held so far count from −1 down."""
    terms = instance.terms

    def order(number: int) -> Site:
        site = instance.sites[number] if number >= 0 else terms.held[-number - 1]
        return site._replace(prize=None) if terms.serve_most else site

    numbers = {old: new for new, old in enumerate((0, *present))}
    numbers |= {old: -new for new, old in enumerate(held, 1)}
    times = sorted((numbers[i], numbers[j], time) for i, j, time in _given_times(instance))
    staying, _ = editing.rearranged(instance, [i for i in present if i > 0])
    regrouped = replace(
        staying,
        sites=(*staying.sites, *(order(i) for i in present if i < 0)),
        terms=replace(
            terms,
            held=tuple(map(order, held)),
            held_times=tuple(arc for arc in times if min(arc[:2]) < 0),
        ),
    )
    own = TravelTimes({(i, j): time for i, j, time in times if min(i, j) >= 0})
    return with_given_times(regrouped, own) if own and not instance.geometry.roads else regrouped


def _given_times(instance: Instance) -> Iterable[tuple[int, int, Number]]:
    """The user's own, before any factor. Times by road follow positions, and need no care."""
    given = instance.travel_times
    own: Mapping[tuple[int, int], Number] = given.own if isinstance(given, ScaledTimes) else given
    return [*((i, j, time) for (i, j), time in own.items()), *instance.terms.held_times]
