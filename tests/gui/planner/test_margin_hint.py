"""A planner without margins is told so once."""

from PySide6.QtTest import QTest

from tests.gui import hands
from tests.planner.replan.days import LUNCH, lunch
from travis.gui.planner.terms.margin_hint import MarginHint
from travis.gui.planner.terms.terms_dialog import TermsDialog
from travis.planner.project import file
from travis.planner.project.contents import Day
from travis.planner.terms import with_margins
from travis.planner.terms.close_calls import caution, close_calls
from travis.problems.base import Solution
from travis.problems.perishable.problem import PROBLEM

LATEST = PROBLEM.timed(lunch(), "mvmtp", LUNCH, "latest")


def test_only_deliveries_without_time_to_spare_count():
    fresh = PROBLEM.timed(lunch(), "mvmtp", LUNCH, "fresh")
    assert close_calls(lunch(), fresh.schedule) == []
    assert close_calls(lunch(), LATEST.schedule) == [1, 2, 3]
    assert not caution(with_margins(lunch(), travel=5), LATEST.schedule)


def test_the_banner_leads_to_the_margins_and_does_not_return(window, qtbot, tmp_path):
    path = tmp_path / "day.travis"
    file.write(Day(lunch(), Solution("mvmtp", LATEST, 120), timing="latest"), path)
    window.files.open(path)
    qtbot.waitUntil(window.banner.isVisible)
    assert "2 minutes would make 3 orders late or stale" in window.banner.label.text()
    QTest.mouseClick(window.banner.buttons["Set margins…"], hands.LEFT)
    window.findChild(TermsDialog).reject()

    window.findChild(MarginHint).deleteLater()  # as after a restart
    qtbot.waitUntil(lambda: window.findChild(MarginHint) is None)
    with qtbot.waitSignal(window.files.file_opened):
        window.files.open(path)
    hands.settle()
    assert not window.banner.isVisible()
