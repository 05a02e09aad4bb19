"""The map of Viergutz and Knust's section 6.1.2."""

from travis.core.numbers import pretty
from travis.gui.adapters import fields
from travis.gui.adapters.maps import Route, route_map
from travis.gui.adapters.perishable import derived
from travis.gui.document.state import Shown
from travis.gui.scene import Marks, Scene
from travis.problems.perishable.instance import Instance


def title(instance: Instance, site: int) -> str:
    name = instance.sites[site].name
    return (f"Customer {site}" if site else "The plant") + (f": {name}" if name else "")


def tip(instance: Instance, number: int) -> str:
    site = instance.sites[number]
    window = (
        f"window {pretty(site.opens)}–{pretty(site.closes if number else instance.closing_time)}"
    )
    return f"{title(instance, number)}\n" + (
        f"demand {pretty(site.demand)}, {window}" if number else window
    )


def scene(shown: Shown) -> Scene:
    instance = shown.instance
    pins = shown.state.pins
    numbers = shown.derived(derived.numbers)
    tours = shown.derived(derived.timing).plan.tours
    positions = fields.positions(instance)
    one_vehicle = len({tour.vehicle for tour in tours}) == 1
    routes = [
        Route(
            tour.customers,
            index if one_vehicle else tour.vehicle - 1,
            f"tour {index + 1}" if one_vehicle else f"vehicle {tour.vehicle}",
        )
        for index, tour in enumerate(tours)
    ]
    pinned = sorted(pins.customers.union(*(tour.customers for tour in pins.tours)))
    x, y = positions[pinned].T
    note = "Labels: number (demand)."
    if instance.travel_times:
        note += " Given travel times override distances."
    return route_map(
        positions,
        numbers.demand,
        routes,
        lambda i: f"{i} ({pretty(instance.sites[i].demand)})" if i else "",
        lambda i: tip(instance, i),
        extra=[Marks(x, y, 19, "square", filled=False, colour="warning", legend="pinned")],
        note=note,
    )
