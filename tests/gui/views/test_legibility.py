"""What a reader must be able to tell from a small or a grey picture."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtGui import QFont, QFontMetricsF

from tests.gui.adapters.scenes import DAY, KITCHEN, SITES, chart, drawn, layers
from tests.gui.adapters.test_scenes import LOADS, fifty_customers, written
from travis.gui.document import opening
from travis.gui.document.state import Shown
from travis.gui.scene import Axis, Bars, Marks, Scene, Segments
from travis.gui.views.annotations import scene_of
from travis.gui.views.frame import fitted, grid
from travis.gui.views.paint.batches import batched
from travis.gui.views.paint.legend import abridged
from travis.gui.views.paint.page import Page
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.timing import Timing
from travis.solvers.protocol import Outcome, Step


def test_a_laptop_has_room_for_the_number_of_every_order():
    state = opening.example(opening.START).state
    scene = drawn(state, "orders")
    frame = fitted(scene, 520, 320)
    rows = grid(scene, frame, 36)[1]
    assert sorted(int(text) for _, text in rows) == list(range(1, state.instance.n + 1))
    for outer in (False, True):
        heights = [frame.py(at) for at, text in rows if text[-1].isspace() == outer]
        assert min(b - a for a, b in pairwise(heights)) >= 10


def test_in_grey_every_tour_has_the_dash_that_the_legend_gives_its_vehicle(qapp):
    state = replace(KITCHEN, plan=Plan(((1, (1,)), (2, (3,)), (1, (2,)))))
    scene = Page(drawn(state, "map"), QFont(), 400, mode="grey").scene
    looks = {(layer.legend, layer.stroke) for layer in layers(scene, group="Routes")}
    assert looks == {("van", "solid"), ("vehicle 2", "dashed")}


def test_an_order_too_short_for_its_name_shows_its_number(qapp):
    sites = (SITES[0], SITES[1]._replace(name="The old town hall"), SITES[2])
    scene = drawn(replace(DAY, instance=replace(DAY.instance, sites=sites)), "gantt")
    assert {label.text for label in written(scene, 600, 300) if not label.anchor} == {"1", "2"}


def test_the_expiries_of_two_schedules_have_their_colours():
    found = layers(drawn(DAY, "orders"), legend="expiry")
    assert [(layer.colour, layer.symbol) for layer in found] == [
        ("ess", "triangle"),
        ("lss", "triangle"),
    ]


@pytest.mark.parametrize("view", ["orders", "gantt", "windows"])
def test_a_chart_that_shows_f_says_what_it_is(view):
    assert drawn(DAY, view).note.startswith("F: production may start from 10")


def test_an_empty_gantt_chart_spans_the_windows():
    assert drawn(replace(DAY, plan=None), "gantt").bounds[::2] == (0, 170)


def test_costs_and_quantities_do_not_borrow_the_colours_of_routes():
    periodic = fifty_customers()
    scenes = [drawn(periodic, view) for view in ("calendar", "production", "costs")]
    for scene in (drawn(LOADS, "costs"), *scenes):
        assert scene.legend
        assert not [layer.legend for layer in scene.legend if layer.colour.startswith("series")]


def test_a_short_legend_keeps_the_solvers_move(qapp):
    step = Step(1, "Insert customer 2", Outcome.ACCEPTED, inserted=(2,))
    shown = Shown(DAY, step=step)
    entries = scene_of(chart(shown, "gantt"), shown).legend
    kept = abridged(entries, QFontMetricsF(QFont()), 400, 1)
    assert len(kept) < len(entries)
    assert "inserted" in [layer.legend for layer in kept]


def test_the_gantt_chart_of_a_laptop_numbers_the_orders_in_production(qapp):
    scene = drawn(opening.example(opening.START).state, "gantt")
    found = written(scene, 960, 124)
    assert len({label.text for label in found if not label.anchor}) >= 18
    assert {"T1", "T2", "4", "6", "12"} <= {label.text for label in found if label.anchor}


def test_a_narrow_gantt_chart_names_the_tours_in_production(qapp):
    scene = drawn(opening.example(opening.START).state, "gantt")
    in_bars = {label.text for label in written(scene, 280, 200) if not label.anchor}
    assert {"T2", "T3", "T4", "T5"} <= in_bars
    assert all(text.startswith("T") for text in in_bars)


def test_a_batch_ends_at_a_pause_another_tour_or_another_row():
    starts = np.array([2, 0, 1, 4, 5, 6])
    rows = np.array([0, 0, 0, 0, 0, 9])
    bars = Bars(starts, rows, starts + 1, rows + 5, batches=np.array([0, 0, 0, 0, 1, 1]))
    assert batched(bars, bars.box)[1][[0, 2]].T.tolist() == [[0, 3], [4, 5], [5, 6], [6, 7]]
    assert batched(bars, 20 * bars.box)[0] is bars


@pytest.mark.parametrize(("off_lines", "text"), [(False, "costs 12.5, dearer"), (True, "+12.5")])
def test_a_label_between_two_arcs_turns_brief_if_its_layer_asks(qapp, off_lines, text):
    arcs = Segments([4, 6], -99, [4, 6], 99)
    words = {"label": lambda k: "costs 12.5, dearer", "brief": lambda k: "+12.5"}
    place = Marks(5, 5, off_lines=off_lines, **words)
    (label,) = written(Scene([arcs, place], Axis(span=(0, 10))), 350, 300)
    assert (label.text, label.backed) == (text, not off_lines)


def test_the_stock_chart_opens_with_what_the_customers_hold():
    (held,) = layers(drawn(fifty_customers(), "stock"), legend="all customers")
    assert (held.box[1, 0], held.box[1, -1]) == (0, sum(range(101, 151)))


def test_the_opening_example_leaves_room_to_move_the_start_of_production():
    state = opening.example(opening.START).state
    assert Timing(state.instance, state.model, state.plan).start_window == (0, 16)
