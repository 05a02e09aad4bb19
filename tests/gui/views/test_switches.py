"""Each view's switches, worked with the keys and the mouse."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, painted, press, settle, view, view_pane
from travis.gui.scene import Marks, Scene, Segments, Texts, TourTitle
from travis.gui.shell import settings
from travis.gui.views.canvas import Canvas
from travis.gui.views.switches import Switches

SCENE = Scene(
    [
        Segments(0, [0, 1], 9, [0, 1], 4, colour="series0", group="Routes", tours=[0, 1]),
        Segments(0, 2, 9, 2, 4, colour="series1", group="Routes", tours=2, legend="vehicle 2"),
        Marks([0, 9], 3, 20, colour="bad", group="<b>A & B</b>", off=True),
        Marks([3, 6], 4, colour="ess", sites=[0, 1], tours=[-1, 0], label=lambda k: "WWWW"),
        Texts(5, 5, group="Times", label=lambda k: "12"),
    ],
    tours=[TourTitle(1, "tour 1"), TourTitle(1, "tour 2"), TourTitle(2, "tour 3")],
)


@pytest.fixture
def canvas_of(qtbot):
    def make(key):
        qtbot.addWidget(canvas := Canvas(key=key))
        canvas.resize(400, 300)
        canvas.show()
        canvas.show_scene(SCENE)
        settle()
        return canvas

    return make


def tick(canvas, *path):
    canvas.switch.pop_up()
    menu = canvas.switch.entries
    for text in path:
        entry = next(one for one in menu.actions() if one.iconText() == text)
        if len(path) == 1:
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry).center())
            assert menu.isVisible()
        else:
            menu.setActiveAction(entry)
            QTest.keyClick(menu, Qt.Key.Key_Return)
        menu = entry.menu()
    canvas.switch.entries.close()
    settle()


def test_a_switch_shows_its_layers_in_its_own_view_and_is_remembered(canvas_of):
    canvas = canvas_of("one")
    assert painted(canvas.plot, "bad") == 0 < painted(canvas.plot, "series0")
    for text in ("Routes", "<b>A & B</b>", "Legend"):
        tick(canvas, text)
    for same in (canvas, canvas_of("one")):
        assert painted(same.plot, "series0") == 0 < painted(same.plot, "bad")
        assert not same.legend.isVisible()
    assert painted(canvas_of("other").plot, "series0") > 0


@pytest.mark.parametrize("stored", ["{", "[]", '{"groups": 3}'])
def test_damaged_switches_give_way_to_the_usual_ones(canvas_of, stored):
    settings.store().setValue("switches/one", stored)
    assert canvas_of("one").switch.switches == Switches()


def test_the_labels_switch_spares_text_with_a_switch_of_its_own():
    layers = Switches(labels=False).apply(SCENE).layers
    assert [type(layer) for layer in layers if layer.label] == [Texts]


def test_singling_out_fades_the_other_tours_but_not_the_plant(canvas_of):
    canvas = canvas_of("one")
    plot = canvas.plot

    def strong():
        places = ("series0", (1, 0)), ("series0", (1, 1)), ("series1", (1, 2)), ("ess", (3, 4))
        return [painted(plot, name, at) > 0 for name, at in places]

    tick(canvas, "Single out", "Tour 2")
    assert (strong(), canvas.switch.text()) == ([False, True, False, True], "tour 2")
    assert not canvas.legend.layers
    tick(canvas, "Single out", "Vehicle 1")
    assert strong() == [True, True, False, True]
    tick(canvas, "Single out", "All tours")
    assert strong() == [True] * 4


def test_a_key_opens_the_switches_of_the_view_that_has_the_focus(window):
    view_pane(window, "gantt")
    press(window, "Y")
    canvas = view(window, "gantt").parentWidget()
    assert canvas.switch.entries.isVisible()
    canvas.switch.entries.close()
    tick(canvas, "Single out", "Vehicle 2")
    assert painted(canvas.plot, "series0") == 0 < painted(view(window), "series0")
