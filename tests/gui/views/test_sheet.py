"""Drawing an instance from nothing."""

import random
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, PLAIN, click, drag, painted, press, settle, spot, view
from travis.gui.adapters.catalogue import ADAPTERS
from travis.gui.adapters.perishable import ADAPTER
from travis.gui.document.document import opening_state
from travis.problems.perishable import explain


@pytest.mark.parametrize("problem", range(len(ADAPTERS)))
def test_a_new_sheet_says_how_to_begin_and_holds_still(window, problem):
    window.menus.new.actions()[problem].trigger()
    plot = view(window)
    x0, y0, x1, y1 = plot.frame().view
    assert max(x0, y0) <= 0 and min(x1, y1) >= 100 and min(x1 - x0, y1 - y0) < 125
    assert painted(plot, "ink", (50, 86)) > 0
    points = [(20, 30), (80, 85), (55, 10)]
    pixels = [plot.pixel(*point).toPoint() for point in points]
    for pixel in pixels:
        QTest.mouseDClick(plot.viewport(), LEFT, PLAIN, pixel)
        QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, pixel)
        settle()
    assert [spot(window, site) for site in (1, 2, 3)] == points
    assert painted(plot, "ink", (50, 86)) == 0


def test_new_and_dragged_sites_snap_to_the_grid(window):
    press(window, "Ctrl+N", "A")
    plot = view(window)
    click(plot, (21, 32))
    press(window, "Ctrl+Shift+G")
    click(plot, (71, 83))
    assert [spot(window, 1), spot(window, 2)] == [(21, 32), (70, 85)]
    drag(plot, (21, 32), (30, 30), (34, 11))
    assert spot(window, 1) == (35, 10)


def test_the_sheet_goes_when_the_deleted_customers_return(window):
    press(window, "Ctrl+A", "Del")
    assert window.document.sheet == (0, 0, 100, 100)
    press(window, "Ctrl+Z")
    assert window.document.sheet is None


@pytest.mark.parametrize("closes", [0, 300])
def test_every_new_customer_can_be_served(closes):
    rng = random.Random(closes)
    blank = ADAPTER.blank()
    state = opening_state(replace(blank, sites=(blank.sites[0]._replace(closes=closes),)))
    for new in range(1, 25):
        state = ADAPTER.add_site(state, str(rng.randrange(101)), str(rng.randrange(101)))
        assert explain.insertions(state.instance, state.model, state.plan, new)[0].report.feasible
    assert {site.closes - site.opens for site in state.instance.sites[1:]} == {120}
    assert len({site.opens for site in state.instance.sites[1:]}) > 4
