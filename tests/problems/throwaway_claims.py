"""Run by `test_new_attribute.py`, against a package that has the attributes which it declares."""

import math
import warnings
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

import travis
from travis.formats.perishable import clipboard
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.panels.table_model import SiteModel
from travis.problems.perishable.models import MODELS
from travis.solvers.catalogue import entries
from travis.solvers.perishable.bounds import bounds_of, upper_bound
from travis.solvers.perishable.mip.solver import export
from travis.solvers.perishable.model.problem_data import problem_data

PLANT = travis.Site(0, 0, 0, 0, 0)
BAKERY = travis.Site(4, 6, 80, 3, 0, shelf_life=Decimal("12.5"), phone='089 "12" #3')
PLAIN = travis.Instance((PLANT, travis.Site(4, 6, 80, 3, 0), travis.Site(2, 0, 90, 0, 4)), rate=1)
DAY = replace(PLAIN, sites=(PLANT, BAKERY, PLAIN.sites[2]))
SOLVERS = [(model.name, entry.name) for model in MODELS for entry in entries(model.name)]


def saved(instance, path):
    travis.write(instance, path)
    return path.read_text(encoding="utf-8")


def test_a_site_still_unpacks_into_its_released_fields():
    assert tuple(BAKERY) == (4, 6, 80, 3, 0, 0, 1, "")
    assert PLAIN.sites[1] != BAKERY
    assert BAKERY._replace(x=5).shelf_life == Decimal("12.5")


def test_it_is_validated():
    with pytest.raises(travis.InputError, match=r"customer 1: the shelf life is negative \(-1\)"):
        replace(DAY, sites=(PLANT, BAKERY._replace(shelf_life=-1)))


def test_it_is_saved_as_version_2(tmp_path):
    instance = replace(DAY, chilled=True, notes="Monday")
    lines = saved(instance, tmp_path / "day.txt").splitlines()
    assert lines[0] == "version 2"
    assert {"order 1 shelf-life 12.5", "chilled yes"} <= set(lines)
    assert travis.read(tmp_path / "day.txt") == instance


def test_what_only_describes_leaves_the_file_at_version_1(tmp_path):
    instance = replace(PLAIN, sites=(PLANT, PLAIN.sites[1]._replace(phone="12")))
    *lines, last = saved(instance, tmp_path / "day.txt").splitlines()
    assert (
        lines == saved(replace(PLAIN, sites=PLAIN.sites[:2]), tmp_path / "plain.txt").splitlines()
    )
    assert last == '#: order 1 phone "12"'
    assert instance.rules == PLAIN.rules


def test_a_bad_value_in_a_file_is_refused_by_its_line(tmp_path):
    path = tmp_path / "day.txt"
    path.write_text(saved(DAY, path).replace("12.5", "-2"), encoding="utf-8")
    with pytest.raises(travis.InputError, match="line 10: the shelf life is negative"):
        travis.read(path)


@pytest.mark.filterwarnings("ignore::travis.Notice")
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_it_is_a_column_of_tables(tmp_path, ending):
    travis.write(DAY, tmp_path / f"day.{ending}")
    assert travis.read(tmp_path / f"day.{ending}").sites == DAY.sites


@pytest.mark.filterwarnings("ignore::travis.Notice")
def test_its_header_words_and_its_unit_are_known(tmp_path):
    path = tmp_path / "day.csv"
    path.write_text("id,demand,x,y,Keeps for (h)\n0,0,0,0,\n1,4,3,0,2\n2,2,0,4,45 min\n")
    assert [site.shelf_life for site in travis.read(path).sites] == [math.inf, 120, 45]


def test_it_survives_the_clipboard():
    assert clipboard.sites_from_text(clipboard.sites_to_text([BAKERY])) == [BAKERY]


def test_a_format_that_lacks_it_says_so(tmp_path):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        travis.write(replace(DAY, chilled=True), tmp_path / "day.txt", "solomon")
    assert "the cooling, the shelf life, the phone number" in str(notices[0].message)


def test_it_is_shown_and_edited_in_the_window(qtbot):
    document = Document(State(DAY, "mvmtp", travis.Plan()))
    table = SiteModel(document)
    titles = [table.headerData(k, Qt.Orientation.Horizontal) for k in range(table.columnCount())]
    assert table.data(table.index(1, titles.index("Shelf life"))) == "12.5"

    edited = document.adapter.set_cells(document.state, {(2, "shelf_life"): "2 h"})
    assert edited.instance.sites[2].shelf_life == 120
    field = next(each for each in document.adapter.parameters(DAY) if each.label == "Chilled")
    assert field.change(document.state, "yes").instance.chilled is True


def test_kernels_get_it_in_their_unit_of_time():
    data = problem_data(DAY, "mvmtp")
    assert data.time_scale == 10
    assert data.sites["shelf_life"].tolist() == [0, 125, math.inf]


@pytest.mark.parametrize(("model", "solver"), SOLVERS)
def test_every_solver_refuses_it_by_name(model, solver):
    with pytest.raises(
        travis.Unsupported, match=f"{solver} cannot honour a shelf life per customer"
    ):
        travis.solve(DAY, model, solver)
    with pytest.raises(travis.Unsupported, match="cooled vans"):
        travis.solve(replace(PLAIN, chilled=True), model, solver)


def test_bounds_are_withheld_and_no_programme_is_exported(tmp_path):
    assert upper_bound(PLAIN, "svesp") == 6
    assert upper_bound(DAY, "svesp") == math.inf
    with pytest.raises(travis.Unsupported, match="shelf life"):
        bounds_of(DAY, "svesp")
    with pytest.raises(travis.Unsupported, match="shelf life"):
        export(travis.Task(DAY, "svesp"), tmp_path / "day.lp")


def test_a_plug_in_is_refused_unless_it_lists_the_rule():
    def idle(task, options, control):
        yield travis.Step(1, "Serve nobody", travis.Outcome.BEST, best=travis.Plan(), best_value=0)

    travis.register_solver("released", idle, models=["svesp"])
    travis.register_solver("later", idle, models=["svesp"], rules=["rate", "shelf-life"])
    assert travis.solve(PLAIN, "svesp", "released").objective == 0
    assert travis.solve(DAY, "svesp", "later").objective == 0
    with pytest.raises(travis.Unsupported, match=r"released cannot honour a shelf life.*use later"):
        travis.solve(DAY, "svesp", "released")
