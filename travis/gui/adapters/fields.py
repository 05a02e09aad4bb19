"""What the problems' sites and instances have in common: columns, fields, titles and positions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from travis.core.numbers import exact
from travis.gui.adapter import Column, Parameter
from travis.gui.scene import Floats
from travis.gui.state import State
from travis.problems.distances import RULES


def positions(instance: Any) -> Floats:
    return np.array([(site.x, site.y) for site in instance.sites], dtype=float)


def heading(instance: Any, site: int, plant: str = "Plant") -> str:
    """A site as the first line of its tooltip, or the title of its explanation."""
    name = instance.sites[site].name
    return (f"Customer {site}" if site else plant) + f": {name}" * bool(name)


def appended(state: State, sites: Sequence[Any]) -> State:
    return state.edited(instance=replace(state.instance, sites=(*state.instance.sites, *sites)))


def setter(name: str) -> Callable[[State, str], State]:
    """The edit that puts a typed number into a field of the instance."""
    return lambda state, text: state.edited(instance=replace(state.instance, **{name: exact(text)}))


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
