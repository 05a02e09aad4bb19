"""The map of Viergutz and Knust's section 6.1.2."""

from collections import Counter
from functools import partial
from typing import Any

from travis.gui.adapters import maps
from travis.gui.adapters.names import clipped, short_name
from travis.gui.adapters.perishable import derived
from travis.gui.adapters.perishable.charts import wording
from travis.gui.document.state import Shown
from travis.gui.scene import SERIES, Axis, Marks, Scene
from travis.problems.geometry.following import ScaledTimes
from travis.problems.geometry.globe import kilometres_per_unit

WORDS = maps.Words(served="served (demand)")


def routes(shown: Shown) -> list[maps.Route]:
    """A colour for each vehicle and a dash for each of its tours. Ask through `Shown.derived`.

    The tours of an only vehicle differ in colour too.
    """
    tours = shown.derived(derived.timing).plan.tours
    alone = len({tour.vehicle for tour in tours}) == 1
    driven: Counter[int] = Counter()
    found = []
    for index, (tour, title) in enumerate(zip(tours, shown.derived(wording.tours), strict=True)):
        shade = index if alone else tour.vehicle - 1
        turn = index + index // SERIES if alone else driven[tour.vehicle]
        driver = clipped(wording.vehicle(shown.instance, tour.vehicle))
        legend = f"tour {index + 1}" if alone else driver
        found.append(maps.Route(tour.customers, title, f"T{index + 1}", shade, turn, legend))
        driven[tour.vehicle] += 1
    return found


def _words(shown: Shown) -> maps.Words:
    """A planner's legend keeps its room for the vehicles: the spots have their names."""
    speech = shown.speech
    if not speech.has_units:
        return WORDS
    if shown.planning:
        return maps.Words(served="", plant="", write_travel=speech.duration)
    served = f"served ({speech.load_unit or 'quantity'})"
    return maps.Words(served=served, write_travel=speech.duration)


def _scale(shown: Shown) -> dict[str, Any]:
    """A planner gets a scale bar in place of the positions' numbers."""
    kilometres = shown.planning and kilometres_per_unit(shown.instance.georeference)
    bare = Axis(ticks=())
    return {"x": bare, "y": bare, "kilometres": kilometres} if kilometres else {}


def scene(shown: Shown) -> Scene:
    instance = shown.instance
    pins = shown.state.pins
    positions = shown.derived(derived.positions)
    pinned = sorted(pins.customers.union(*(tour.customers for tour in pins.tours)))
    x, y = positions[pinned].T
    sites = maps.Sites(
        positions,
        shown.derived(derived.numbers).demand,
        lambda i: short_name(instance, i, plant=""),
        lambda i: instance.sites[i].demand,
        partial(wording.site_tip, shown),
        instance.travel,
        shown.selection,
    )
    times = instance.travel_times
    is_given = times.own if isinstance(times, ScaledTimes) else times
    return maps.route_map(
        sites,
        shown.derived(routes),
        _words(shown),
        [Marks(x, y, 19, filled=False, colour="pinned", legend="pinned", group="Pins")],
        shown,
        note="Given travel times override distances." if is_given else "",
        **_scale(shown),
    )
