"""What the problems' sites and instances have in common: columns, fields, titles and positions.

Columns and fields follow from the attributes' declarations.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from travis.formats.attribute_values import typed_value
from travis.gui.adapters.base import Column, Parameter
from travis.gui.adapters.notation import spoken_attributes
from travis.gui.document.state import Shown, State
from travis.gui.scene import Floats
from travis.problems.attributes import Attribute
from travis.problems.speech import Speech

Adopt = Callable[[State, Any], State]
"""Puts an edited instance into a state."""


def positions(instance: Any) -> Floats:
    sites = instance.sites
    columns = [[site.x for site in sites], [site.y for site in sites]]  # quicker than by rows
    return np.array(columns, dtype=float).T


def heading(instance: Any, site: int, plant: str = "Plant") -> str:
    """A site as the first line of its tooltip, or the title of its explanation."""
    title = f"Customer {site}" if site else plant
    name = instance.sites[site].name
    if name and (speech := Speech.of(instance)).has_units:
        return speech.customer(site)
    return f"{title}: {name}" if name else title


def appended(state: State, sites: Sequence[Any]) -> State:
    return state.edited(instance=replace(state.instance, sites=(*state.instance.sites, *sites)))


def site_columns(kind: type, instance: Any = None) -> dict[str, Column]:
    """A column for each attribute of a site that has one value, by its name.

    Given an instance, they are in its units.
    """
    declared = spoken_attributes(kind, instance).items()
    return {name: _column(each) for name, each in declared if each.kind is not object}


def _column(attribute: Attribute) -> Column:
    def value(shown: Shown, site: int) -> Any:
        if not site and not attribute.at_plant:
            return None
        held = getattr(shown.instance.sites[site], attribute.name)
        return attribute.text(held) if held is None or attribute.kind is bool else held

    return Column(
        attribute.name,
        attribute.label,
        attribute.help,
        value,
        is_text=attribute.kind in (str, bool),
        write=attribute.text,
    )


def with_cells(instance: Any, cells: Mapping[tuple[int, str], str]) -> Any:
    """The instance with typed text in its sites' attributes."""
    sites = list(instance.sites)
    declared = spoken_attributes(type(sites[0]), instance)
    for (site, name), text in cells.items():
        sites[site] = sites[site]._replace(**{name: entered(declared[name], text)})
    return replace(instance, sites=tuple(sites))


def entered(attribute: Attribute, text: str) -> Any:
    """The value of a typed text. An emptied cell switches a later rule off."""
    if attribute.is_later_rule and not text.strip():
        return attribute.default
    return typed_value(attribute, text)


def parameters_of(
    instance: Any,
    part: str = "",
    adopt: Adopt = lambda state, edited: state.edited(instance=edited),
) -> dict[str, Parameter]:
    """A field for each single-valued attribute of the instance, or of its `part`, by name."""
    holder = getattr(instance, part) if part else instance

    def parameter(attribute: Attribute) -> Parameter:
        def change(state: State, text: str) -> State:
            means_none = not text.strip() and attribute.default == 0
            changes = {
                attribute.name: attribute.default if means_none else entered(attribute, text)
            }
            if part:
                changes = {part: replace(getattr(state.instance, part), **changes)}
            return adopt(state, replace(state.instance, **changes))

        text = attribute.text(getattr(holder, attribute.name))
        choices = ("no", "yes") if attribute.kind is bool else attribute.choices
        return Parameter(attribute.label, attribute.help, text, change, choices)

    declared = spoken_attributes(type(holder), instance).items()
    return {name: parameter(each) for name, each in declared if each.kind is not object}
