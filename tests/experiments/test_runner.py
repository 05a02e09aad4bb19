import dataclasses
import json
import shutil
import signal
from collections import Counter
from pathlib import Path

import psutil
import pytest

import travis
from tests.experiments.kit import (
    logged,
    logging_probe,
    rows,
    run,
    start,
    stored,
    wait_for,
    write_plan,
)
from tests.support import EXAMPLE_1, judge, needs_shared
from travis.cli import commands
from travis.core.errors import InputError, TravisError
from travis.experiments import pool
from travis.experiments.campaign import expand
from travis.experiments.folder import Folder
from travis.experiments.job import execute
from travis.experiments.plan import read_plan
from travis.solvers.search import Search

SAMPLE = Path(__file__).with_name("folder-1.0")


def test_each_row_leads_to_its_instance_and_its_checked_solution(tmp_path):
    out = tmp_path / "out"
    run(write_plan(tmp_path, more="seeds = [1, 2]\nsettings.travel_weight = 0.1"), out, jobs=2)
    assert [(row["instance"], row["seed"]) for row in rows(out)] == [
        (f"n8-seed{i}", s) for i in "01" for s in "12"
    ]
    for row in rows(out):
        solution = travis.read_solution(out / row["solution_file"])
        report = travis.check(travis.read(out / row["instance_file"]), solution)
        assert report.feasible and float(report.objective) == float(row["objective"]) > 0
        assert (solution.options["tries"], row["version"], row["travel_weight"]) == (
            20,
            travis.__version__,
            "0.1",
        )


@needs_shared
def test_the_judge_accepts_a_stored_run(tmp_path):
    run(write_plan(tmp_path, count=1), out := tmp_path / "out")
    (row,) = rows(out)
    assert (
        judge(out / row["instance_file"], (out / row["solution_file"]).read_text()).returncode == 0
    )


@pytest.mark.filterwarnings("ignore::travis.Notice")
@pytest.mark.parametrize(("model", "solver"), [("vrplc", "savings"), ("pidrp", "auto")])
def test_the_other_problems_run_too(tmp_path, model, solver):
    run(
        write_plan(tmp_path, f'["{solver}"]', f'model = "{model}"\niterations = 10', count=1),
        out := tmp_path / "out",
    )
    (row,) = rows(out)
    report = travis.check(
        travis.read(out / row["instance_file"]), travis.read_solution(out / row["solution_file"])
    )
    assert report.feasible and float(row["objective"]) == pytest.approx(float(report.objective))
    assert "lower values are better" in (out / "report.html").read_text(encoding="utf-8")


def test_a_changed_plan_runs_only_what_is_new_and_shows_nothing_stale(tmp_path):
    out = tmp_path / "out"
    travis.write(EXAMPLE_1, tmp_path / "day.txt")
    plan = write_plan(tmp_path, more='files = "**/*.txt"\nseeds = [1, 2]', count=0)
    assert len(run(plan, out)[1]) == 2
    assert run(plan, out)[1] == []
    assert (
        len(run(write_plan(tmp_path, more='files = "**/*.txt"\nseeds = [2, 3]', count=0), out)[1])
        == 1
    )
    assert [row["seed"] for row in rows(out)] == ["2", "3"]
    travis.write(dataclasses.replace(EXAMPLE_1, lifespan=0), tmp_path / "day.txt")
    assert len(run(plan, out)[1]) == 2
    assert [row["objective"] for row in rows(out)] == ["0", "0"]


def test_a_damaged_record_is_run_again(tmp_path):
    runner, (first, _) = run(plan := write_plan(tmp_path), out := tmp_path / "out")
    runner.folder.record(first).write_text('{"run": ')
    assert run(plan, out)[1] == [first]


def test_a_failed_run_becomes_a_row_and_the_rest_go_on(tmp_path):
    faulty = (
        f'{{solver = "probe", label = "{f}", options = {{fault = "{f}"}}}}'
        for f in ("raise", "die", "cheat")
    )
    plan, out = write_plan(tmp_path, f'[{", ".join(faulty)}, "probe"]', count=1), tmp_path / "out"
    run(plan, out)
    raised, died, cheated, sound = rows(out)
    assert [row["status"] for row in rows(out)] == ["error", "error", "error", "feasible"]
    assert (raised["error"], died["error"]) == (
        "KeyError: '<b>lost</b>'",
        "its process died, with exit status 7",
    )
    assert "breaks a rule" in cheated["error"] and cheated["objective"] == sound["error"] == ""
    assert run(plan, out)[1] == []
    assert len(run(plan, out, retry_failed=True)[1]) == 3


def test_a_solver_that_ignores_its_limit_is_ended(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "GRACE_SECONDS", 0.3)
    run(
        write_plan(tmp_path, logging_probe("", 500), "time_limit = 0.01", count=1), tmp_path / "out"
    )
    assert "far beyond its time limit" in rows(tmp_path / "out")[0]["error"]


@pytest.mark.parametrize("how", ["kill", "terminate", "interrupt"])
def test_the_same_command_resumes_after_any_ending(tmp_path, how):
    out, log = tmp_path / "out", tmp_path / "log"
    plan = write_plan(tmp_path, logging_probe(log, 0.05), count=16)
    with start("experiment", plan, "-o", out, "--jobs", 2) as process:
        wait_for(lambda: len(stored(out)) >= 3)
        workers = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT) if how == "interrupt" else getattr(process, how)()
        _, said = process.communicate(timeout=60)
    wait_for(
        lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers)
    )
    before, begun = stored(out), len(logged(log))
    assert len(before) < 16 and "16 runs" in said and "Traceback" not in said
    if how != "kill":
        assert process.returncode == 130 and len(rows(out)) == len(before)
        assert "Unfinished" in (out / "report.html").read_text(encoding="utf-8")
    run(plan, out, jobs=2)
    assert before.items() <= stored(out).items()
    assert len(logged(log)) - begun == 16 - len(before)
    assert Counter(row["status"] for row in rows(out)) == {"feasible": 16}


def test_a_second_command_is_turned_away_from_a_folder_in_use(tmp_path):
    plan, out = write_plan(tmp_path), tmp_path / "out"
    with Folder(out).locked():
        with pytest.raises(InputError, match="another experiment is running"):
            run(plan, out)
        with start("experiment", plan, "-o", out) as process:
            assert "another experiment is running" in process.communicate()[1]
    assert process.returncode == 2 and not stored(out)
    assert len(run(plan, out)[1]) == 2


def test_somebody_elses_results_are_not_overwritten(tmp_path):
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="that no experiment wrote"):
        run(write_plan(tmp_path), tmp_path)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_a_dry_run_tells_the_time_and_writes_nothing(tmp_path, capsys):
    plan = write_plan(tmp_path, more="time_limit = 60\nseeds = [1, 2, 3]")
    assert (
        commands.run(
            ["experiment", str(plan), "-o", str(tmp_path / "out"), "--jobs", "2", "--dry-run"]
        )
        == 0
    )
    assert (
        capsys.readouterr().out
        == "6 runs on 2 cases, 2 at a time. Expected time: at most about 3 min.\n"
    )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("solver", ["ts-sl2", "auto"])
def test_a_run_that_the_clock_ended_is_replayed_exactly(tmp_path, solver):
    plan = write_plan(tmp_path, f'["{solver}"]', "time_limit = 0.1\ngenerate.n = 120", count=0)
    runner, (key,) = run(plan, tmp_path / "out")
    first, again = (
        travis.read_solution(runner.folder.record(key)),
        Search(runner.folder.request(runner.campaign.runs[0])).run(),
    )
    assert (again.plan, again.iterations) == (first.plan, first.iterations)


def test_a_worker_of_another_release_refuses(tmp_path):
    job, _ = expand(read_plan(write_plan(tmp_path))).jobs.values()
    with pytest.raises(TravisError, match=r"but this is Travis 0\.1"):
        execute(dataclasses.replace(job, version="0.1"))


def test_a_folder_of_release_1_0_opens_and_one_of_a_later_format_says_so(tmp_path, capsys):
    folder = Folder(shutil.copytree(SAMPLE, tmp_path / "out"))
    assert commands.run(["experiment", str(folder.path)]) == 0
    assert [(row["instance"], row["solver"], row["objective"]) for row in rows(folder.path)] == [
        ("day.txt", "api", "17")
    ]
    assert folder.request(folder.campaign().runs[0]).task.instance.lifespan == 22
    folder.manifest.write_text(json.dumps({"format": "travis-campaign/2"}))
    assert commands.run(["experiment", str(folder.path)]) == 2
    assert "from a newer Travis" in capsys.readouterr().err
