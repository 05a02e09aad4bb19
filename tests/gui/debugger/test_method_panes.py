"""The Pseudocode, Steps, State, Tree and Moves panes."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from tests.gui.hands import painted, pixels
from tests.solvers import toy, toy_method
from tests.support import EXAMPLE_1
from travis import write
from travis.gui import figures
from travis.gui.debugger import survey
from travis.gui.debugger.tabs.state_tab import TablePane
from travis.gui.debugger.tabs.tree_layout import MOST_ROWS, Folding, TreeLayout
from travis.gui.debugger.tabs.tree_scene import figure_of
from travis.gui.document.document import opening_state
from travis.solvers.method import Example
from travis.solvers.protocol import Node, Outcome, Step, Table
from travis.solvers.trace import recorder
from travis.solvers.trace.record import Trace
from travis.solvers.trace.tree import Tree


def plain(label):
    return QTextDocumentFragment.fromHtml(label.text()).toPlainText().replace("\xa0", " ")


def lit(pane):
    """The lines that are painted yellow."""
    corners = (pixels(line.grab().toImage())[0, -1] for line in pane.listing.lines)
    return [number for number, (red, _, blue) in enumerate(corners, 1) if red > blue + 40]


def test_the_listing_stays_in_place_under_a_model_with_fewer_rules(bench):
    bench.document.load(opening_state(EXAMPLE_1, "svdsp"))
    bench.debugger.choose("auto")
    pane = bench.look_at(bench.debugger.pseudocode)
    listings = []
    for _ in range(3):
        bench.click("forward")
        bench.settled()
        listings.append(pane.listing.lines)
    assert listings[0] and listings[0] is listings[1] is listings[2]


def test_the_pseudocode_is_plain_text_and_lights_the_steps_line(explained):
    pane = explained.look_at(explained.debugger.pseudocode)
    assert plain(pane.about) == "Flips. Flips one <b>customer</b> at a time.\nSource: Nobody & Co."
    assert plain(pane.listing.lines[4].label) == "keep the plan if load < capacity"
    assert lit(pane) == []
    seen = []
    for _ in range(4):
        explained.click("into")
        explained.settled()
        seen.append((lit(pane), plain(pane.variables)))
    drawn = toy_method.truth(iterations=1)[1].customers[0]
    assert seen == [([1], ""), ([3], f"customer = {drawn}"), ([4], ""), ([5], "")]


def test_the_example_opens_with_its_method_and_default_limits(bench, monkeypatch, tmp_path):
    write(EXAMPLE_1, tmp_path / "small.txt")
    example = Example(tmp_path / "small.txt", "mvmtp", "Watch it flip.")
    toy_method.install(monkeypatch, replace(toy_method.METHOD, example=example))
    bench.debugger.choose(toy_method.NAME)
    bench.debugger.settings.limits.set_values({"iterations": 3, "seed": 5})
    bench.press(bench.look_at(bench.debugger.pseudocode).example)
    assert bench.card.sentence.text() == "Watch it flip."
    request = bench.debugger.settings.request()
    assert (request.task.instance.sites, request.task.model) == (EXAMPLE_1.sites, "mvmtp")
    assert (request.solver, request.limits) == (toy_method.NAME, toy_method.request().limits)


def test_the_log_is_searched_and_filtered_and_a_click_goes_to_a_step(explained):
    explained.solve(iterations=60)
    log = explained.look_at(explained.debugger.steps)

    def sentences():
        return [log.rows.index(row, 1).data() for row in range(log.rows.rowCount())]

    truth = toy_method.truth(iterations=60)
    assert sentences() == [step.sentence for step in truth]
    explained.qtbot.keyClicks(log.search, "1")
    explained.until(lambda: log.filter.findText("removal") > 0)
    explained.qtbot.keyClicks(log.filter, "removal")
    wanted = [step for step in truth if step.removed == (1,)]
    explained.until(lambda: sentences() == [step.sentence for step in wanted])
    middle = log.view.visualRect(log.rows.index(0, 1)).center()
    explained.press(log.view.viewport(), pos=middle)
    assert explained.head.record.iteration == wanted[0].iteration
    explained.qtbot.mouseDClick(log.view.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    explained.settled()
    assert explained.head.part == 0
    assert sentences()[:2] == [f"{k}. {part.sentence}" for k, part in enumerate(wanted[0].parts, 1)]


def test_a_narrow_state_table_wraps_and_shows_every_row(qtbot):
    qtbot.addWidget(pane := TablePane())
    pane.setFixedWidth(240)
    pane.show()
    tour = ", ".join(map(str, range(1, 40)))
    pane.show_table(Table("Tours", ("iterations without progress", "tour"), ((3, tour),) * 4))
    qtbot.wait(10)
    view = pane.view
    last = view.visualRect(pane.rows.index(3, 1))
    assert view.viewport().rect().contains(last)
    needed = view.fontMetrics().boundingRect(last, Qt.TextFlag.TextWordWrap, tour)
    assert 2 * view.fontMetrics().height() < needed.height() <= last.height()


def test_the_moves_chart_says_what_it_counts_and_can_count_all(explained, monkeypatch):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    explained.solve(iterations=500)
    pane = explained.look_at(explained.debugger.moves)
    explained.until(lambda: "recorded of 500 iterations" in pane.note.text())
    explained.press(pane.count_all)
    explained.until(lambda: pane.note.text() == "Counts every step of 500 iterations.")
    removals = sum(bool(step.removed) for step in toy_method.truth(iterations=500)[1:])
    assert pane.tally.kinds["removal"].tried == removals
    assert painted(pane.plot, "accent") > 500
    assert not pane.count_all.isVisible()


def test_the_tree_holds_what_was_known_folds_at_a_click_and_exports(bench, tmp_path):
    trace = bench.solve(iterations=40).trace
    pane = bench.look_at(bench.debugger.tree)
    bench.head.seek(3)
    bench.qtbot.wait(20)
    seen = [trace.step(record).nodes[1].path for record in trace.records[:4]]
    assert [spot.node.path for spot in pane.drawn.spots] == [(), *sorted(set(seen))]
    assert pane.drawn.here == seen[-1]
    assert painted(pane.plot, "accent") > 100
    figures.save(pane.figure(), tmp_path / "tree.svg")
    assert f"flip {seen[-1][0]} ≤2" in (tmp_path / "tree.svg").read_text()
    root = pane.drawn.spots[0]
    bench.press(pane.plot.viewport(), pos=pane.plot.pixel(0, root.row).toPoint())
    bench.qtbot.wait(20)
    assert [(spot.folded, spot.below) for spot in pane.drawn.spots] == [(True, len(set(seen)))]


def test_the_tree_of_a_full_speed_run_is_sketched_and_then_recovered_whole(bench, monkeypatch):
    def binary(task, options, control):
        for step in toy.solve(task, options, control):
            path = tuple(map(int, f"{step.iteration + 1:b}"[1:]))
            yield replace(step, nodes=(Node(path, "n", Outcome.ACCEPTED),))

    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    monkeypatch.setattr(survey, "_SKETCHED_STEPS", 60)
    monkeypatch.setattr(survey, "QUICK_REPLAY_SECONDS", 60)
    toy.install(monkeypatch, "binary", binary)
    bench.debugger.choose("binary")
    tree = bench.solve(iterations=510).trace.tree
    recorded = tree.count
    pane = bench.look_at(bench.debugger.tree)
    bench.idle()
    assert recorded < 64 < tree.count < 511
    bench.press(pane.complete)
    bench.until(lambda: pane.note.text() == "511 nodes")


def test_a_tree_before_its_first_node_exports_as_a_note():
    layout = TreeLayout(Tree(1000), Step(0, "", Outcome.ACCEPTED), Folding(), 10)
    assert figure_of(layout, Trace(toy.request())).note == "The tree has no node yet."


paths = st.lists(st.integers(0, 9), max_size=4).map(tuple)


@given(st.lists(paths, min_size=1, max_size=60), st.integers(6, 30))
def test_a_layout_fits_its_rows_and_shows_the_current_path(seen, rows):
    nodes = [Node(path, "n", Outcome.ACCEPTED) for path in seen]
    tree = Tree(10**7)
    tree.add(0, nodes)
    step = Step(0, "", Outcome.ACCEPTED, nodes=(nodes[-1],))
    layout = TreeLayout(tree, step, Folding(), rows)
    assert layout.rows <= rows
    assert seen[-1] in [spot.node.path for spot in layout.spots if not spot.siblings]
    places = [(spot.depth, spot.row) for spot in layout.spots]
    assert len(set(places)) == len(places)
    whole = TreeLayout(tree, step, Folding(everything=True), rows)
    assert len(whole.spots) == whole.count == tree.count


@pytest.mark.parametrize("fan", [2, 20_000])
def test_a_large_tree_is_drawn_in_part_however_it_is_shaped(fan):
    tree = Tree(10**8)
    known = [()]
    for number in range(20_000):
        known.append((*known[number // fan], number % fan))
    tree.add(0, [Node(path, "n", Outcome.PRUNED) for path in known])
    step = Step(0, "", Outcome.PRUNED, nodes=(Node(known[-1], "n", Outcome.PRUNED),))
    for folding, most in ((Folding(), 30), (Folding(everything=True), MOST_ROWS)):
        layout = TreeLayout(tree, step, folding, 30)
        assert most // 2 < layout.rows <= most
        hidden = sum(spot.siblings + spot.below * spot.folded for spot in layout.spots)
        assert hidden + sum(not spot.siblings for spot in layout.spots) == 20_001
