"""The sheets' pages: nothing is lost, cut or drawn outside the margins."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gui.hands import pixels
from tests.planner.weekdays import planned, workbook
from travis.gui.document.state import Shown, State
from travis.gui.planner.sheets import output
from travis.gui.planner.sheets.handout import Handout
from travis.gui.planner.sheets.pages import Paper, lay_out
from travis.gui.planner.sheets.strips import Map, Text, height_of
from travis.gui.planner.sheets.typesetting import Typesetter
from travis.gui.views.paint.labels import Labeller
from travis.planner.sheets.columns import texts
from travis.planner.sheets.contents import Cell, Column, Section, Sheet, Table
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour

PAPER = Paper(400, 300)
pytestmark = pytest.mark.usefixtures("qapp")


def laid_out(*columns, route=()):
    table = Table.of("", [texts(f"#{k}", cells) for k, cells in enumerate(columns)], ticked=True)
    sheet = Sheet("@", (), (Section("", (table,), route=route),))
    return lay_out(sheet, "", PAPER, Typesetter())


def marks(page, kind=Text):
    return [mark for strip in page.strips for mark in strip.marks if isinstance(mark, kind)]


words = st.text("ab Жש😀\n", min_size=1, max_size=30).filter(str.strip)


@settings(max_examples=20)
@given(st.lists(st.tuples(words, st.integers(1, 60)), min_size=1, max_size=8), st.booleans())
def test_all_text_is_printed_inside_the_margins(cells, with_map):
    notes = [text * times for text, times in cells]
    pages = laid_out(["x"] * len(notes), notes, route=(1,) if with_map else ())
    setter = Typesetter()
    printed = ""
    for page in pages:
        assert height_of(page.strips) * page.points == pytest.approx(PAPER.height)
        assert min(strip.height for strip in page.strips) >= 0
        edge = min((mark.x for mark in marks(page, Map)), default=PAPER.width / page.points)
        for text in marks(page)[:-1]:
            assert text.x + setter.width(text.text, text.style) <= edge + 0.1
            printed += text.text
    assert [each for each in printed if each in "abЖש😀"] == list("".join("".join(notes).split()))


def test_each_page_repeats_the_title_and_the_header_and_cuts_no_row():
    pages = laid_out([f"top {k}\nbottom {k}" for k in range(40)])
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        title, header, *rows, foot = (text.text for text in marks(page))
        assert (title, header, rows[0][:3], rows[-1][:6]) == ("@", "#0", "top", "bottom")
        assert foot.startswith(f"Page {number} of {len(pages)}")


def test_a_long_note_goes_across_and_a_phone_number_stays_out_of_an_arabic_line():
    note = "Use the second gate behind the sports hall, or ring the caretaker."
    columns = (
        texts("Customer", ["Oak"]),
        texts("Address", ["شارع الملك 12"], under=True),
        texts("Phone", ["0113 496 0001"], under=True),
        (Column("Notes", is_remark=True), [Cell(note)]),
    )
    sheet = Sheet("", (), (Section("", (Table.of("", columns),)),))
    (page,) = lay_out(sheet, "", PAPER, Typesetter())
    assert {"0113 496 0001", f"Notes: {note}"} <= {mark.text for mark in marks(page)}


def test_a_drivers_page_is_black_and_white_and_has_the_map_of_its_tour(tmp_path):
    day = planned(workbook(tmp_path / "monday.xlsx"))
    shown = Shown(State(day.instance, day.model, replace(day.plan, schedule=None)))
    handout = Handout(shown, "monday")
    layout = output.page_layout("a4")
    (page,) = output.pages_of(handout, handout.sheets.sheets[-1:], layout)
    (drawn,) = marks(page, Map)
    stops = handout.map_of(drawn.route).layers[-1]
    assert drawn.route == (1, 2)
    assert list(stops.y) == [float(day.instance.sites[i].y) for i in (1, 2)]
    picture = pixels(output.picture(handout, page, layout, 595))
    assert (picture.max(axis=2) == picture.min(axis=2)).all()
    assert (picture[125:180, 410:545, 0] < 128).sum() > 40


def test_letters_that_no_font_has_are_named():
    rare = "\N{LINEAR A SIGN AB001}\N{TANGUT COMPONENT-001}\N{NUSHU CHARACTER-1B170}"
    if not (missing := Typesetter().missing([rare])):
        pytest.skip("this computer has fonts for all three scripts")
    (warning,) = output.font_warnings([Sheet(f"Café {rare}", (), ())])
    assert f"no installed font has {' '.join(missing)}," in warning


def test_stops_that_crowd_each_other_keep_their_numbers_on_the_map(monkeypatch):
    places = [(40 + k % 3, 30 + k // 3) for k in range(9)] + [(5, 60), (41, 29)]
    sites = (Site(0, 0, 900, 0, 0), *(Site(1, 0, 900, x, y) for x, y in places))
    plan = Plan((Tour(1, tuple(range(1, 12))),))
    handout = Handout(Shown(State(Instance(sites, capacities=(20,)), "mvmtp", plan)), "day")
    layout = output.page_layout("a4")
    (page,) = output.pages_of(handout, handout.sheets.sheets[-1:], layout)
    placed = []
    place = Labeller.place
    monkeypatch.setattr(Labeller, "place", lambda self: placed.extend(place(self)) or placed)
    output.picture(handout, page, layout, 595)
    assert {label.text for label in placed} == {"1–9, 11", "10"}
