import json

import pytest

import travis
from tests.experiments.kit import rows
from tests.support import EXAMPLE_1
from travis.experiments.campaign import expand
from travis.experiments.folder import Folder
from travis.experiments.plan import read_plan

pytestmark = pytest.mark.usefixtures("own_catalogue")


def write_plan(folder, **programs):
    solvers = (
        f'{{program = {json.dumps(text)}, label = "{name}"}}' for name, text in programs.items()
    )
    path = folder / "plan.toml"
    path.write_text(f'model = "svesp"\nfiles = ["day.txt"]\nsolvers = [{", ".join(solvers)}]\n')
    return path


def test_two_programs_are_compared_and_a_crash_is_reported(command, program, tmp_path):
    crashing = program("say(2)\nsys.exit('<b>lost</b>')", "b.py")
    plan = write_plan(tmp_path, one=program("say(1)", "a.py"), two=crashing)
    assert command("experiment plan.toml -o out --jobs 1").status == 0
    found = [
        (row["solver"], float(row["objective"]), row["warning"]) for row in rows(tmp_path / "out")
    ]
    assert found[0] == ("one", EXAMPLE_1.sites[1].demand, "")
    assert found[1][:2] == ("two", EXAMPLE_1.sites[2].demand)
    assert "message was: &lt;b&gt;lost" in (tmp_path / "out" / "report.html").read_text()
    with pytest.raises(travis.InputError, match="runs no command that a result names"):
        Folder(tmp_path / "out").request(expand(read_plan(plan)).runs[0])


def test_an_edited_program_runs_again_and_reading_a_plan_runs_none(program, tmp_path):
    def keys(body):
        return list(expand(read_plan(write_plan(tmp_path, one=program(body)))).jobs)

    first = keys("open('ran', 'w')")
    assert keys("open('ran', 'w')") == first != keys("say(1)")
    assert not (tmp_path / "ran").exists()


def test_a_missing_program_is_named_before_any_run(command, program, tmp_path):
    write_plan(tmp_path, mine="./absent")
    answer = command("experiment plan.toml -o out")
    assert answer.status == 2
    assert "solvers: mine: the program './absent' was not found" in answer.err
