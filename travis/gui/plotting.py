"""A view of a plan, chosen by names and numbers instead of with the mouse. It needs no Qt."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from travis.core.errors import InputError
from travis.gui.adapters.base import TIMING, TIMINGS, Chart, Choice
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import PLANNING, Shown, State
from travis.gui.scene import Box, Scene
from travis.gui.views.annotations import moment_of, scene_of
from travis.gui.views.subject import Subject
from travis.gui.views.switches import Switches
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of

if TYPE_CHECKING:
    from travis.roads.router import Router


@dataclass(frozen=True)
class View:
    name: str = "map"
    choices: Mapping[str, str] = field(default_factory=dict)  # the controls' values, as text
    selection: frozenset[int] = frozenset()
    layers: Mapping[str, bool] = field(default_factory=dict)
    vehicle: int | None = None  # singled out
    tour: int | None = None  # singled out, counting from 1
    moment: float | None = None
    part: Box | None = None


def subject_of(
    instance: Any, solution: Solution | None, view: View, router: "Router | None" = None
) -> Subject:
    """A `router` gives the map its streets and the legs their paths."""
    problem = problem_of(instance)
    charts = {chart.name: chart for chart in adapter_for(problem).charts}
    if view.name not in charts:
        raise InputError(
            f"{problem.title.lower()} has no view '{view.name}'; choose from {', '.join(charts)}"
        )
    if strangers := [site for site in view.selection if not 0 <= site <= instance.n]:
        raise InputError(f"there is no customer {min(strangers)} to select")
    plan = solution.plan if solution and solution.plan is not None else problem.empty_plan(instance)
    state = State(instance, solution.model if solution else problem.default_model, plan)
    shown = Shown(state, view.selection)
    in_full = replace(shown, choices={PLANNING: False})
    controls = [choice for chart in charts.values() for choice in chart.choices(in_full)]
    choices = {name: _chosen(name, text, controls) for name, text in view.choices.items()}
    shown = replace(shown, choices=choices)
    if router is not None:
        from travis.gui.roads.road_map import choices_with

        shown = replace(shown, choices=choices | choices_with(router, instance))
    scene = _at_moment(charts[view.name], shown, view.moment)
    return Subject(scene, _switches(scene, view), view.selection, view.part)


def _chosen(name: str, text: str, controls: Sequence[Choice]) -> str | int:
    """The value that one of the controls of this name offers."""
    offers = [choice.offer for choice in controls if choice.name == name]
    if name == TIMING:  # every plan has these, even one with a single schedule
        offers.insert(0, TIMINGS)
    if not offers:
        known = _listed(choice.name for choice in controls)
        raise InputError(f"these views have no choice '{name}'; they have {known}")
    for offer in offers:
        for value in offer:
            if str(value).casefold() == text.removesuffix("%").casefold():
                return value
    texts = (
        text
        for offer in offers
        for text in ([f"{offer[0]} to {offer[-1]}"] if isinstance(offer, range) else offer)
    )
    raise InputError(f"the {name} must be one of {_listed(texts)}, not '{text}'")


def _at_moment(chart: Chart, shown: Shown, moment: float | None) -> Scene:
    scene = scene_of(chart, shown)
    if moment is None:
        return scene
    if chart.day(shown) is None:
        raise InputError(f"the view '{chart.name}' of this plan has no day to show a moment of")
    return replace(scene, layers=[*scene.layers, *moment_of(chart, scene, shown, moment)])


def _switches(scene: Scene, view: View) -> Switches:
    groups = {group.casefold(): group for group in Switches().states(scene.layers)}
    for name in view.layers:
        if name.casefold() not in groups:
            known = _listed(groups.values())
            raise InputError(f"the view '{view.name}' has no layer '{name}'; it has {known}")
    switches = Switches(
        {groups[name.casefold()]: on for name, on in view.layers.items()},
        vehicle=view.vehicle,
        tour=None if view.tour is None else view.tour - 1,
    )
    for word, number in (("vehicle", view.vehicle), ("tour", view.tour)):
        if number is not None and not switches.singled_out(scene):
            raise InputError(f"the view '{view.name}' has no {word} {number} to single out")
    return switches


def _listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names)) or "none"
