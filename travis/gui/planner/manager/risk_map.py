"""The day's map, with a pie on each stop that may be late or stale."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from travis.gui.adapters.names import short_name
from travis.gui.adapters.perishable import derived
from travis.gui.adapters.perishable.charts import route_map
from travis.gui.document.state import Shown
from travis.gui.scene import Layer, Marks, Scene
from travis.planner.what_if.answers import chance
from travis.planner.what_if.delays import Risks, StopRisk
from travis.problems.speech import Speech

LEAST_SHOWN = 0.01
_SIZE = 20


def scene(shown: Shown, risks: Risks) -> Scene:
    """Only the stops at risk are named."""
    usual = route_map.scene(shown)
    layers = [_unnamed(layer) for layer in usual.layers]
    return replace(usual, layers=[*layers, *_pies(shown, risks)], hint="")


def _unnamed(layer: Layer) -> Layer:
    return layer if layer.sites is None else replace(layer, label=None, brief=None, handle="")


def _pies(shown: Shown, risks: Risks) -> Iterator[Marks]:
    """A pie is filled by the chance of either, and coloured by the likelier."""
    stops = sorted(risks.stops, key=lambda stop: stop.either)
    stops = [stop for stop in stops if stop.either >= LEAST_SHOWN]
    late = [stop for stop in stops if stop.late >= stop.stale]
    stale = [stop for stop in stops if stop.late < stop.stale]
    yield _marks(shown, late, "warning", "chance of being late")
    yield _marks(shown, stale, "bad", "chance of being stale")


def _marks(shown: Shown, stops: Sequence[StopRisk], colour: str, legend: str) -> Marks:
    instance = shown.instance
    sites = [stop.customer for stop in stops]
    x, y = shown.derived(derived.positions)[sites].T

    def tip(k: int) -> str:
        name = Speech.of(instance).customer(sites[k])
        return f"{name}\nlate: {chance(stops[k].late)}\nstale: {chance(stops[k].stale)}"

    return Marks(
        x,
        y,
        _SIZE,
        "pie",
        turn=[stop.either for stop in stops],
        colour=colour,
        legend=legend,
        rank=-100,
        sites=sites,
        label=lambda k: f"{short_name(instance, sites[k])} {chance(stops[k].either)}",
        brief=lambda k: chance(stops[k].either),
        tip=tip,
    )
