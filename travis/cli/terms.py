"""The flags for a planner's terms, which every command that reads an instance takes."""

import argparse
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from travis.cli.flags import Parser, flag_name, given
from travis.core.errors import InputError, place
from travis.core.words import first_few
from travis.formats.attribute_values import typed_amount
from travis.formats.tables.order_cells import spelling
from travis.formats.text.numerals import quoted
from travis.formats.text.typed_times import typed_duration
from travis.planner import terms
from travis.planner.terms import orders
from travis.planner.terms.close_calls import caution
from travis.planner.terms.loads import whole_name
from travis.planner.terms.margins import typed_percentage
from travis.problems.perishable import aim
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site

_SWITCH = {"action": argparse.BooleanOptionalAction}
_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "serve_most": (
        "Serve as much as possible, then spend least. A planner's workbook has this aim.",
        _SWITCH,
    ),
    "travel_margin": ("Plan with travel times this much longer.", {"metavar": "PERCENT"}),
    "shelf_margin": ("Plan with shelf lives this much shorter.", {"metavar": "MINUTES"}),
    "split_loads": (
        "Split each order that no vehicle holds into full loads and a rest.",
        {"action": "store_true"},
    ),
    "load_size": ("Split orders into loads of at most this size.", {"metavar": "X"}),
    "hold_back": (
        "Leave out the orders with this name or number, or this text in a column of your own.",
        {"metavar": "WHO", "action": "append"},
    ),
    "release": (
        "Take held orders in again: by name, by a column of your own, or all.",
        {"metavar": "WHO", "action": "append"},
    ),
    "add_order": (
        "Add an order, such as 'name=Deli, latitude=53.8, longitude=-1.55, demand=6, opens=11:00,"
        " closes=12:00'. Also: product, service, and your own columns.",
        {"metavar": "FIELDS", "action": "append"},
    ),
}
_MOST_NAMED = 5
_NEXT_PAIR = re.compile(r"[,;](?=[^,;=]*=)")


def add_flags(parser: Parser) -> None:
    group = parser.add_argument_group("the planner's terms")
    for name, (about, how) in _FLAGS.items():
        parser.taken.add(name)
        group.add_argument(
            flag_name(name), dest=f"terms.{name}", default=argparse.SUPPRESS, help=about, **how
        )


def under_flags(instance: Any, arguments: argparse.Namespace) -> Any:
    """The instance on the terms that the flags give."""
    flags = given(arguments, "terms")
    if not flags:
        return instance
    if not isinstance(instance, Instance):
        raise InputError(f"{flag_name(next(iter(flags)))} applies to perishable instances only")
    instance = _with_more_orders(instance, flags)
    with place("--hold-back"):
        held = {k + 1 for k in named_orders(instance.sites[1:], flags.get("hold_back", ()), True)}
    if held:
        instance = terms.held_back(instance, held)
    if "load_size" in flags:
        with place("--load-size"):
            instance = terms.split_loads(instance, size=typed_amount(flags["load_size"]))
    elif "split_loads" in flags:
        instance = terms.split_loads(instance)
    instance = _with_margins(instance, flags)
    if "serve_most" in flags:
        instance = (aim.serving_most if flags["serve_most"] else aim.without_aim)(instance)
    return instance


def at_one_price(instance: Any, arguments: argparse.Namespace) -> Any:
    """A workbook's day in which `--travel-weight` overrides the vehicles' own prices."""
    if "travel_weight" not in given(arguments, "setting"):
        return instance
    vehicles = tuple(each._replace(travel_cost=None) for each in instance.vehicles)
    return replace(instance, vehicles=vehicles)


def own_prices(instance: Any, arguments: argparse.Namespace) -> Iterable[str]:
    """In any other file a vehicle's own price wins, and the user should know."""
    wanted = "travel_weight" in given(arguments, "setting") and isinstance(instance, Instance)
    if wanted and any(each.travel_cost is not None for each in instance.vehicles):
        yield "--travel-weight does not apply to the vehicles that have a travel-cost in this file"


def remarks(instance: Any) -> Iterable[str]:
    """Who is not planned for, and what would help an order that no vehicle holds."""
    if not isinstance(instance, Instance):
        return
    if held := instance.terms.held:
        yield f"held back: {_listed(held)}"
    if large := [site for i in terms.oversized(instance) if (site := instance.sites[i]).name]:
        names = _listed(large)
        yield f"larger than any vehicle: {names}; --split-loads splits such orders into loads"


def cautions(instance: Any, plan: Any, timing: str | None) -> Iterable[str]:
    """That a planner's plan has no time to spare, or is staler than the window would show it."""
    if not (isinstance(instance, Instance) and instance.units.clock and plan and plan.schedule):
        return
    if timing is None:
        yield "these are the earliest times; --timing fresh gives the freshest, as the window does"
    if text := caution(instance, plan.schedule):
        yield f"{text} (--travel-margin, --shelf-margin)"


def _listed(sites: Sequence[Site]) -> str:
    return first_few([site.name or "an order without a name" for site in sites], _MOST_NAMED)


def _with_more_orders(instance: Instance, flags: Mapping[str, Any]) -> Instance:
    if wanted := flags.get("release"):
        with place("--release"):
            freed = None if "all" in wanted else named_orders(instance.terms.held, wanted, False)
            instance = terms.released(instance, freed)
    for text in flags.get("add_order", ()):
        with place("--add-order"):
            instance = terms.with_order(instance, order_of(instance, text))
    return instance


def _with_margins(instance: Instance, flags: Mapping[str, Any]) -> Instance:
    if "travel_margin" in flags:
        with place("--travel-margin"):
            percent = typed_percentage(flags["travel_margin"])
            instance = terms.with_margins(instance, travel=percent)
    if "shelf_margin" in flags:
        with place("--shelf-margin"):
            instance = terms.with_margins(instance, shelf=typed_duration(flags["shelf_margin"]))
    return instance


def order_of(instance: Instance, text: str) -> Site:
    """The order that 'name=Deli, demand=6, …' describes. A value may hold commas."""
    names = orders.field_names(instance)
    columns = {spelling(header): header for header in orders.own_columns(instance)}
    fields: dict[str, str] = {}
    details: dict[str, str] = {}
    for pair in _NEXT_PAIR.split(text):
        key, equals, value = pair.partition("=")
        key = spelling(key)
        if equals and key in names:
            fields[key] = value
        elif equals and key in columns:
            details[columns[key]] = value
        else:
            known = ", ".join([*names, *columns.values()])
            raise InputError(f"expected FIELD=VALUE, not {quoted(pair)}; the fields are {known}")
    return orders.typed_order(instance, fields, details)


def named_orders(sites: Sequence[Site], texts: Iterable[str], numbered: bool) -> set[int]:
    """The indices of the orders that the texts mean. A name wins, and then a number."""
    found: set[int] = set()
    for text in texts:
        wanted = spelling(text)
        meant = [
            k
            for k, site in enumerate(sites)
            if wanted in (spelling(site.name), spelling(whole_name(site)))
        ]
        if numbered and not meant:
            meant = [k for k in range(len(sites)) if str(k + 1) == wanted]
        meant = meant or [
            k
            for k, site in enumerate(sites)
            if any(spelling(value) == wanted for _, value in site.details)
        ]
        if not (wanted and meant):
            raise InputError(f"there is no {'' if numbered else 'held '}order {quoted(text)}")
        found.update(meant)
    return found
