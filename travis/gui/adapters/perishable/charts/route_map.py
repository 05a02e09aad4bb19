"""The map of Viergutz and Knust's section 6.1.2."""

from collections import Counter
from functools import partial

from travis.gui.adapters import maps
from travis.gui.adapters.names import clipped, short_name
from travis.gui.adapters.perishable import derived
from travis.gui.adapters.perishable.charts import wording
from travis.gui.document.state import Shown
from travis.gui.scene import SERIES, Marks, Scene
from travis.problems.geometry.following import ScaledTimes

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
    speech = shown.speech
    if not speech.has_units:
        return WORDS
    plant = clipped(shown.instance.sites[0].name) or WORDS.plant
    return maps.Words(served=f"served ({speech.load_unit or 'quantity'})", plant=plant)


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
    )
