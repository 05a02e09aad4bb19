"""Labels thin out instead of overlapping, and keep off marks, rings and arcs."""

from itertools import combinations, product

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtGui import QFont, QFontMetricsF

from travis.gui.scene import Bars, Box, Marks, Segments, Texts
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import Look
from travis.gui.views.paint.labels import Labeller, Ruler
from travis.gui.views.paint.marks import RING
from travis.gui.views.paint.projection import Projection

pytestmark = pytest.mark.usefixtures("qapp")
FRAME = Frame(600, 400, Box(0, 400, 600, 0))


def labeller(*layers, first=frozenset()):
    ruler = Ruler(QFontMetricsF(QFont()))
    return Labeller(Projection(layers, FRAME), ruler, Look(), first)


def outline(label):
    left, top, width, height = label.box
    return shapely.box(left, top, left + width, top + height)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(31, 120))
def test_no_label_covers_a_label_a_mark_a_ring_or_an_arc(seed, n):
    x, y = np.random.default_rng(seed).random((2, n)) * [[600], [400]]
    legs = Segments(x[:8], y[:8], x[1:9], y[1:9])
    spots = Marks(x, y, 9, label=lambda k: f"{k} (50)")
    rings = Marks(x[:10], y[:10], 23, filled=False, colour="added")
    boxes = [outline(label) for label in labeller(legs, spots, rings).place()]
    assert len(boxes) > n / 4
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    everything = shapely.union_all(boxes)
    assert shapely.box(0, 0, 600, 400).contains(everything)
    gaps = shapely.distance(shapely.points(x, y), everything)
    assert gaps.min() > 3.5
    assert gaps[:10].min() > 9.5
    arcs = shapely.linestrings(legs.box.T.reshape(-1, 2, 2))
    assert not shapely.intersects(arcs, everything.buffer(-1.5)).any()


def test_a_crowd_has_labels_only_for_the_selection():
    x, y = np.random.default_rng(1).random((2, 2000)) * [[600], [400]]
    crowd = Marks(x, y, 3, sites=np.arange(1, 2001), label=lambda k: str(k + 1))
    assert {label.text for label in labeller(crowd, first={7}).place()} == {"7"}


def test_the_label_of_a_selected_mark_stands_clear_of_its_halo():
    (label,) = labeller(Marks(300, 200, 12, sites=[1], label=str), first={1}).place()
    assert outline(label).distance(shapely.Point(300, 200)) > (12 + RING) / 2


def test_the_label_of_a_mark_leaves_the_label_of_a_bar_readable():
    bar = Bars(0, 0, 600, 400, fill="light", label=lambda k: "777")
    for x, y in product(range(270, 331, 10), range(170, 231, 10)):
        of_bar, *others = labeller(bar, Marks(x, y, 2, label=lambda k: "12")).place()
        assert of_bar.text == "777"
        assert not any(outline(of_bar).intersects(outline(label)) for label in others)
        assert others or (abs(x - 300) < 20 and abs(y - 200) < 20)


def test_a_segment_or_a_bar_is_labelled_only_if_it_has_room():
    legs = Segments(100, [50, 100], [300, 110], [50, 100], 0, label=["long", "short"].__getitem__)
    bars = Bars(100, [200, 300], [300, 110], [230, 330], label=["wide", "narrow"].__getitem__)
    assert {label.text for label in labeller(legs, bars).place()} == {"long", "wide"}


def test_texts_are_aligned_and_the_first_of_two_on_one_spot_stays():
    texts = Texts([300, 302], 200, "right", label=["first", "second"].__getitem__)
    (label,) = labeller(texts).place()
    assert label.text == "first"
    assert outline(label).bounds[2] == pytest.approx(300)


def test_a_text_moves_off_a_small_mark_beside_it():
    texts = Texts([300, 400], 195, label=lambda k: "12")
    near, far = labeller(Marks(300, 200, 8), texts).place()
    assert far.box[1] - 7 < near.box[1] < far.box[1]


def test_faded_marks_have_no_labels():
    marks = Marks([100, 300], 200, faded=np.array([True, False]), label=str)
    assert [label.text for label in labeller(marks).place()] == ["1"]


def test_in_a_drag_a_label_keeps_its_side_and_follows_its_mark():
    old = labeller(Marks([100, 300], 200, label="ab".__getitem__))
    before = old.place()
    after = labeller(Marks([100, 340], 200, label="ac".__getitem__)).follow(
        old.projection.layers, before
    )
    assert after[0] == before[0]
    assert (after[1].text, after[1].box[0]) == ("c", pytest.approx(before[1].box[0] + 40))
