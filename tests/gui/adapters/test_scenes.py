"""What the pictures of all three problems have in common."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QFont, QFontMetricsF

import travis
from tests.gui.adapters.scenes import DAY, KITCHEN, SITES, chart, drawn, labels, layers
from tests.gui.adapters.test_loading_window import SQUARE, TWO_ROUTES
from travis.gui.adapters.base import Drag
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document import opening
from travis.gui.document.display import Display
from travis.gui.document.state import Shown, State
from travis.gui.scene import Bars, Marks, Scene
from travis.gui.views.annotations import scene_of
from travis.gui.views.frame import fitted
from travis.gui.views.paint.brush import Look
from travis.gui.views.paint.labels import Labeller, Ruler
from travis.gui.views.paint.projection import Projection
from travis.gui.views.switches import Switches
from travis.problems.perishable.plan import Plan
from travis.problems.production_routing import instance as periodic
from travis.problems.production_routing import plan as periodic_plan
from travis.problems.production_routing.plan import Period, Stop

LOADS = State(SQUARE, "vrplc", TWO_ROUTES)


def written(scene, width, height):
    """The labels that find room in a view of this size."""
    scene = Switches().apply(scene)
    font = QFont()
    font.setPixelSize(11)
    ruler = Ruler(QFontMetricsF(font))
    return Labeller(Projection(scene.layers, fitted(scene, width, height)), ruler, Look()).place()


def fifty_customers():
    """Customer i gets 100 + i in period 1 + i % 6."""
    sites = [periodic.Site(i, i, demands=(0,) * 6) for i in range(1, 51)]
    instance = periodic.Instance((periodic.Site(0, 0, initial=10_000), *sites), 6, capacity=10_000)
    routes = (tuple(Stop(i, 100 + i) for i in range(1, 51) if i % 6 == t) for t in range(6))
    periods = tuple(Period(0, (route,)) for route in routes)
    return State(instance, "pidrp", periodic_plan.Plan(periods))


def test_a_vehicle_has_one_colour_and_each_of_its_tours_a_dash_and_a_number():
    state = replace(KITCHEN, plan=Plan(((1, (1,)), (2, (3,)), (1, (2,)))))
    scene = drawn(state, "map")
    looks = [(layer.legend, layer.colour, layer.stroke) for layer in layers(scene, group="Routes")]
    assert looks == [
        ("van", "series0", "solid"),
        ("vehicle 2", "series1", "solid"),
        ("van", "series0", "dashed"),
    ]
    assert labels(scene, group="Route numbers") == ["T1", "T2", "T3"]
    assert [tour.vehicle for tour in scene.tours] == [1, 2, 1]


def test_travel_times_are_written_on_the_arcs_for_those_who_ask():
    state = replace(DAY, instance=replace(DAY.instance, travel_times={(1, 2): 7}))
    scene = drawn(state, "map")
    assert labels(scene, group="Travel times", off=True) == ["30", "7", "50"]
    assert labels(drawn(replace(DAY, plan=None), "map"), group="Travel times") == ["30", "50", "40"]
    assert labels(drawn(LOADS, "map"), group="Distances") == ["40", "30", "50", "30", "30"]


def test_the_smallest_demand_still_has_a_spot():
    sites = (SITES[0], SITES[1]._replace(demand=0), SITES[2]._replace(demand=10**6))
    scene = drawn(replace(DAY, instance=replace(DAY.instance, sites=sites)), "map")
    (spots,) = layers(scene, legend="served (demand)")
    assert 5 < spots.sizes[0] < spots.sizes[1] / 2


def test_names_show_where_there_are_names():
    sites = (*SITES[:2], SITES[2]._replace(name="Town hall"))
    state = replace(DAY, instance=replace(DAY.instance, sites=sites))
    assert labels(drawn(state, "map"), legend="served (demand)") == ["1 (10)", "Town hall (20)"]
    assert labels(drawn(state, "gantt"), legend="earliest delivery (ESS)") == ["1", "Town hall"]
    for name in ("orders", "windows"):
        assert drawn(state, name).y.ticks[-1][1] == "2 · Town hall"


def test_a_small_map_leaves_out_the_demands(qapp):
    scene = drawn(State(travis.generate(n=50, seed=1), "mvmtp"), "map")
    small, large = ([label.text for label in written(scene, side, side)] for side in (350, 800))
    assert len(small) > 40 and all(text.isdigit() for text in small)
    assert sum(text.endswith(")") for text in large) > 40


def test_a_label_with_headroom_stands_above_its_mark_or_nowhere(qapp):
    marks = Marks([0, 1, 2], [0, 5, 10], label=str, headroom=1)
    scene = Scene([marks, Bars(0, -2, 2, 12, "none")])
    frame = fitted(scene, 400, 400)
    found = written(scene, 400, 400)
    assert len(found) == 3
    assert all(sum(label.box[1::2]) < frame.py(5 * int(label.text)) for label in found)
    assert not written(scene, 400, 120)


def test_the_load_profile_writes_loads_or_customers():
    assert sorted(labels(drawn(LOADS, "loads"))) == ["0", "0", "10", "2", "20"]
    assert labels(drawn(LOADS, "loads", numbers="Customers")) == ["1", "2", "<b>x</b>"]


def test_the_calendar_shows_every_quantity_of_fifty_customers(qapp):
    texts = {label.text for label in written(drawn(fifty_customers(), "calendar"), 520, 330)}
    assert texts >= {str(100 + i) for i in range(1, 51)}


def test_a_tile_is_dragged_within_its_block_of_a_folded_calendar():
    shown = Shown(fifty_customers())
    (tiles,) = layers(drawn(shown.state, "calendar"), handle="tile")
    x, y = tiles.box[:, tiles.owners == 48].reshape(2, 2).mean(axis=0)
    assert x > 7
    moved = chart(shown, "calendar").drag(shown, Drag("tile", "", 48, 0, (x, y), (x + 2, y)))
    assert [t for i, t in moved.plan.deliveries() if i == 48] == [3]


def test_a_comparison_names_the_methods_and_their_values(qapp):
    display = Display(DAY)
    display.compare_with(Plan(((1, (1,)),)), ("tabu", "deletion"))
    scene = scene_of(chart(display.shown, "map"), display.shown)
    legends = [layer.legend for layer in scene.legend if layer.group == "Differences"]
    assert legends == ["only tabu, value 30", "only deletion, value 10"]


@pytest.mark.parametrize("example", opening.EXAMPLES)
def test_every_element_belongs_to_a_tour_that_its_scene_names(example):
    shown = Shown(opening.example(example).state)
    for each in adapter_for(shown.problem).charts:
        scene = each.scene(shown)
        for layer in layers(scene):
            if layer.tours is not None:
                assert np.broadcast_to(layer.tours, layer.count).max() < len(scene.tours)
