"""A solver's move, drawn over a chart: whom it touched, what came and went, and what it refused."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from textwrap import shorten
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.gui.adapters.base import Adapter
from travis.gui.document.state import PERIOD, Shown
from travis.gui.scene import Bars, Floats, Layer, Marks, Scene, Segments
from travis.solvers.protocol import Outcome, Place, Step

Arc = tuple[int, int]
_FEW_ARCS = 60
_FEW_RINGS = 50
_CROWDED_LEGS = 70
_SHORT_REASON = 16
_REFUSED: dict[Outcome | None, str] = {Outcome.REJECTED: "rejected", Outcome.PRUNED: "cut"}
_GROUP = "The solver's move"
_RANK = -20
"""A short legend keeps the move's entries, which change from step to step."""


def anchors(scene: Scene, sites: Iterable[int]) -> tuple[list[int], list[float], list[float]]:
    """Each place where one of the sites is drawn: the site, x and y."""
    wanted = list(sites)
    found = []
    xs = []
    ys = []
    for layer in scene.layers:
        if layer.anchors and wanted:
            at = np.flatnonzero(layer.owned_by(wanted))
            x0, y0, x1, y1 = layer.box[:, at]
            found += layer.owners[at].tolist()
            xs += ((x0 + x1) / 2).tolist()
            ys += ((y0 + y1) / 2).tolist()
    return found, xs, ys


def rings(scene: Scene, sites: Iterable[int], **style: Any) -> Marks:
    _, x, y = anchors(scene, sites)
    size = (23 if scene.equal_aspect else 15) if len(x) < _FEW_RINGS else 9
    return Marks(x, y, size, filled=False, **style)


def quietened(scene: Scene, shown: Shown) -> Scene:
    """A crowded map with its routes faded while a step is shown, for the move to stand out."""
    legs = sum(layer.count for layer in scene.layers if isinstance(layer, Segments))
    if shown.step is None or shown.best or legs < _CROWDED_LEGS:
        return scene
    layers = [
        replace(layer, faded=True) if isinstance(layer, Segments) else layer
        for layer in scene.layers
    ]
    return replace(scene, layers=layers)


def move_layers(adapter: Adapter, scene: Scene, shown: Shown, is_map: bool) -> list[Layer]:
    """What a chart shows of the step. Only the map shows arcs."""
    if (step := shown.step) is None:
        return []
    layers = [*_period_bands(scene, step), *_tabu(scene, step, is_map), *_touched(scene, shown)]
    if is_map:
        positions = adapter.positions(shown.instance)
        arcs = _ArcChanges(adapter, shown, positions)
        layers = [*arcs.layers(step, scene.period), *_places(step.places, positions), *layers]
    return [replace(layer, rank=_RANK) for layer in layers]


def _touched(scene: Scene, shown: Shown) -> Iterator[Layer]:
    """A move that was refused has the symbols of one that was made, but not the colours."""
    if (step := shown.step) is None:
        return
    refused = _REFUSED.get(step.verdict)
    for sites, meaning, made, tried in (
        (step.inserted, "added", "inserted", "insertion"),
        (step.removed, "removed", "removed", "removal"),
        (step.moved, "moved", "moved", "move"),
    ):
        yield rings(
            scene,
            sites,
            shape=Marks(0, 0, colour=meaning).symbol,
            colour="rejected" if refused else meaning,
            legend=f"{refused} {tried}" if refused else made,
            group=_GROUP,
        )


def _tabu(scene: Scene, step: Step, is_map: bool) -> Iterator[Layer]:
    tenures = dict(step.tabu)
    sites, x, y = anchors(scene, tenures)
    if sites:
        yield Marks(
            x,
            y,
            (19 if is_map else 12) if len(sites) < _FEW_RINGS else 9,
            filled=False,
            colour="tabu",
            legend="tabu (iterations left)" if is_map else "tabu",
            group="Tabu customers",
            label=(lambda k: f"tabu {tenures[sites[k]]}") if is_map else None,
            tip=lambda k: f"Customer {sites[k]} is tabu. Iterations left: {tenures[sites[k]]}",
        )


def _period_bands(scene: Scene, step: Step) -> Iterator[Layer]:
    """On a chart that runs along the periods, those that the move touched."""
    if scene.x.title.endswith(PERIOD) and step.periods:
        at = np.array(sorted(set(step.periods)))
        yield Bars(
            at - 0.5,
            -np.inf,
            at + 0.5,
            np.inf,
            "light",
            colour="rejected",
            dash="solid",
            legend="period of the move",
            group=_GROUP,
        )


class _ArcChanges:
    """The arcs in which the plan shown differs from the one before, and from the one tried."""

    def __init__(self, adapter: Adapter, shown: Shown, positions: Floats) -> None:
        self._adapter = adapter
        self._shown = shown
        self._positions = positions

    def layers(self, step: Step, period: int | None) -> Iterator[Layer]:
        """A map of one period also shows, faded, what changes in the move's other periods."""
        others = sorted(set(step.periods) - {period}) if period in step.periods else []
        if len(others) == 1:
            yield from self._changes(step, others[0], f" in period {others[0]}")
        yield from self._changes(step, period, "")

    def _changes(self, step: Step, period: int | None, where: str) -> Iterator[Layer]:
        shown = self._shown
        if shown.plan is None:
            return
        now = self._adapter.arcs(shown, shown.plan, period)
        if step.tried not in (None, shown.plan):
            tried = self._adapter.arcs(shown, step.tried, period)
            verdict = _REFUSED.get(step.outcome, "rejected")
            yield self._lines(tried - now, "rejected", f"{verdict} try", where)
            if not where:
                yield self._crosses(_unless_reversed(now - tried, tried))
        elif shown.before is not None:
            before = self._adapter.arcs(shown, shown.before, period)
            yield self._lines(_unless_reversed(before - now, now), "removed", "arc goes", where)
            if step.outcome is Outcome.REJECTED and step.tried is not None:
                yield self._lines(now - before, "rejected", "rejected try", where)
            elif step.outcome is Outcome.PRUNED:
                yield self._lines(now - before, "rejected", "cut try", where)
            else:
                yield self._lines(now - before, "added", "arc comes", where)

    def _lines(self, arcs: Collection[Arc], colour: str, legend: str, where: str) -> Segments:
        few = len(arcs) < _FEW_ARCS
        return _segments(
            self._positions,
            sorted(arcs),
            width=(2 if where else 3) if few else 1.5,
            arrows=few,
            colour=colour,
            legend=legend + where,
            faded=bool(where),
        )

    def _crosses(self, arcs: Collection[Arc]) -> Marks:
        x0, y0, x1, y1 = _segments(self._positions, sorted(arcs)).box
        return Marks(
            (x0 + x1) / 2,
            (y0 + y1) / 2,
            9,
            "cross",
            colour="rejected",
            legend="would have gone",
            group=_GROUP,
        )


def _places(places: Collection[Place], positions: Floats) -> Iterator[Layer]:
    """Each place as a mark on the arc that the customer would have split, with a line to it."""
    known = [place for place in places if all(0 <= i < len(positions) for i in place[:3])]
    if not known:
        return
    sites = np.array([(place.customer, place.after, place.before) for place in known])
    customers, tails, heads = (positions[column].T for column in sites.T)
    x, y = (tails + heads) / 2
    yield Segments(customers[0], customers[1], x, y, 1.2, colour="rejected", group=_GROUP)
    yield Marks(
        x,
        y,
        11,
        "diamond",
        filled=False,
        colour="muted",
        legend="place passed over",
        group=_GROUP,
        label=lambda k: _price(known[k]),
        brief=lambda k: _bare_price(known[k]),
        off_lines=True,
        tip=lambda k: _about(known[k]),
    )


def _price(place: Place) -> str:
    price = (
        (place.reason or "breaks a rule") if place.cost is None else f"costs {pretty(place.cost)}"
    )
    if place.cost is not None and place.reason:  # the tooltip has all of it
        price += f", {shorten(place.reason.split(';')[-1], _SHORT_REASON, placeholder='…')}"
    return price if place.after or place.before else f"alone: {price}"


def _bare_price(place: Place) -> str:
    """With its sign, so that it is not taken for a customer's number."""
    if place.cost is None:
        return "no fit"
    return pretty(place.cost) if place.cost < 0 else f"+{pretty(place.cost)}"


def _about(place: Place) -> str:
    after, before = (str(site) if site else "the plant" for site in (place.after, place.before))
    where = f"between {after} and {before}" if after != before else "on a tour of its own"
    cost = "" if place.cost is None else f"costs {pretty(place.cost)}"
    why = "; ".join(filter(None, (cost, place.reason))) or "breaks a rule"
    return f"Customer {place.customer} {where}: {why}"


def _unless_reversed(arcs: Iterable[Arc], others: Collection[Arc]) -> list[Arc]:
    """An arc that only turns round is drawn once, in its new direction."""
    return [(tail, head) for tail, head in arcs if (head, tail) not in others]


def _segments(positions: Floats, arcs: list[Arc], **style: Any) -> Segments:
    (x0, y0), (x1, y1) = (positions[[arc[end] for arc in arcs]].T for end in (0, 1))
    return Segments(x0, y0, x1, y1, group=_GROUP, **style)
