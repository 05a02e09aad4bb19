"""The table columns and instance fields that the problems have in common."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from travis.core.numbers import exact
from travis.gui.adapter import Column, Parameter
from travis.gui.state import State
from travis.problems.distances import RULES


def site_column(name: str, title: str, help: str, plant: bool = True) -> Column:
    """A field of every site, or of the customers alone."""
    return Column(name, title, help, lambda shown, i: getattr(shown.instance.sites[i], name) if i or plant else None)


def with_cells(instance: Any, cells: Mapping[tuple[int, str], str]) -> Any:
    """The instance with typed text in its sites' fields. All but the name are numbers."""
    sites = list(instance.sites)
    for (site, name), text in cells.items():
        sites[site] = sites[site]._replace(**{name: " ".join(text.split()) if name == "name" else exact(text)})
    return replace(instance, sites=tuple(sites))


def distance_rule(instance: Any, adopt: Callable[[State, Any], State] | None = None) -> Parameter:
    """`adopt` puts the edited instance into the state, where that takes more than replacing it."""

    def change(state: State, rule: str) -> State:
        edited = replace(state.instance, distance_rule=rule)
        return adopt(state, edited) if adopt else state.edited(instance=edited)

    help = "How a distance is rounded.\n" + "\n".join(f"{rule}: {words}" for rule, words in RULES.items())
    return Parameter("Distances", help, instance.distance_rule, change, tuple(RULES))
