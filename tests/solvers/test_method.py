"""What a solver says about itself, as a plug-in gives it."""

import json
import re

import pytest

import travis
from tests.support import ROOT
from travis.cli import solvers
from travis.core.errors import SolverError
from travis.problems.perishable.plan import Plan
from travis.solvers import catalogue
from travis.solvers.method import Method
from travis.solvers.protocol import Outcome, Place, Step, Task
from travis.solvers.search import Request, Search
from travis.solvers.trace import step_codec

LISTING = """
       | repeat
choose |     choose one of the |S| customers

keep   |     keep it
"""


@pytest.fixture(autouse=True)
def own_catalogue(monkeypatch):
    monkeypatch.setattr(catalogue, "_ENTRIES", list(catalogue._ENTRIES))


def first_step(step, **account):
    def solve(task, options, control):
        yield step

    travis.register_solver("mine", solve, models="svesp", **account)
    return Search(Request(Task(travis.generate(n=3, seed=1), "svesp"), "mine")).advance()


def test_names_in_the_margin_are_not_part_of_the_pseudocode():
    method = Method(listing=LISTING)
    assert method.pseudocode == ("repeat", "    choose one of the |S| customers", "", "    keep it")
    assert method.names == {"choose": 2, "keep": 4}


def test_a_bar_in_plain_pseudocode_is_text():
    assert Method(listing="while |S| > 0\n  drop one").pseudocode == ("while |S| > 0", "  drop one")


def test_a_step_and_its_parts_get_the_numbers_of_the_lines_that_they_name():
    part = Step(1, "Choose", Outcome.ACCEPTED, at="choose")
    step = Step(1, "Keep", Outcome.ACCEPTED, at="keep", parts=(part,))
    step = first_step(step, pseudocode=LISTING)
    assert (step.line, step.parts[0].line) == (4, 2)


def test_pseudocode_may_be_a_list_and_a_line_a_number():
    step = first_step(Step(1, "Go", Outcome.ACCEPTED, line=2), pseudocode=["a", "b"], source="Me")
    entry = catalogue.find("mine", "svesp")
    assert (step.line, entry.pseudocode, entry.source) == (2, ("a", "b"), "Me")


@pytest.mark.parametrize(
    ("where", "pseudocode", "message"),
    [
        ({"at": "kep"}, LISTING, "line 'kep' .* names choose, keep"),
        ({"line": 5}, LISTING, "line 5 .* ends at line 4"),
        ({"line": 0}, LISTING, "line 0 "),
        ({"line": 1}, "", "did not register"),
    ],
)
def test_a_line_that_does_not_exist_is_an_error(where, pseudocode, message):
    with pytest.raises(SolverError, match=f"mine refers to.*{message}"):
        first_step(Step(1, "Go", Outcome.ACCEPTED, **where), pseudocode=pseudocode)


@pytest.mark.parametrize("account", [{"pseudocode": 3}, {"pseudocode": [1]}, {"source": None}])
def test_an_account_that_is_not_text_is_refused(account):
    with pytest.raises(travis.InputError, match="solver 'mine' must be text"):
        first_step(None, **account)


def test_a_neutral_step_names_no_outcome():
    step = Step(1, "Take out customer 4", Outcome.ACCEPTED, "the rest fits", neutral=True)
    assert step.sentence == "Take out customer 4: the rest fits."


def test_the_manual_registers_pseudocode_with_named_lines():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"(?ms)^```py\n(.*?)^```", page)
    exec(code, {"travis": travis, "insert_at_random": print, "Options": travis.Options})
    assert catalogue.find("random-insertion", "svesp").about.names == {"keep": 3, "undo": 4}


@pytest.mark.parametrize("model", ["fixed", "mvmtp", "vrplc", "pidrp"])
def test_the_listing_as_json_has_each_solvers_pseudocode_and_source(model, capsys):
    assert solvers.run(["--model", model, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert len(rows) >= 4
    for row in rows:
        entry = catalogue.find(row["name"], model)
        assert (tuple(row["pseudocode"]), row["source"]) == (entry.pseudocode, entry.source)
        assert row["pseudocode"] and row["source"]


def test_the_listing_of_one_solver_numbers_its_lines(capsys):
    solvers.run(["vns"])
    printed = capsys.readouterr().out
    assert "Source: Section 4 of Kyee and Moin" in printed and " 2  phase 2:" in printed


def test_a_step_is_stored_with_all_that_it_tells():
    plan = Plan((travis.Tour(1, (2, 1)),))
    part = Step(1, "", Outcome.ACCEPTED, current=plan, places=(Place(2, 1, 0, None, "late"),))
    step = Step(
        *(1, "Try", Outcome.REJECTED),
        line=2,
        at="choose",
        variables=(("length", 2), ("heat", 0.5), ("order", "far")),
        kind="try",
        parts=(part,),
        tried=plan,
        tabu=((1, 3),),
        periods=(16, 15),
    )
    assert step_codec.decode(json.loads(step_codec.dumps(step)), Step, Plan) == step
