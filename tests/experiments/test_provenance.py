"""What other code found is never reused, and never lost."""

import dataclasses
import shutil
import sys
from pathlib import Path

import pytest

from tests.experiments.kit import PROBE, rows, run, write_plan
from travis.cli import commands
from travis.core.errors import TravisError
from travis.core.files import PACKAGE
from travis.experiments import pool, provenance
from travis.experiments.campaign import expand
from travis.experiments.plan import read_plan

SAMPLE = Path(__file__).with_name("folder-1.0")


def keys(plan):
    return set(expand(read_plan(plan)).jobs)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the source, which the digest takes for the real one."""
    copy = shutil.copytree(
        PACKAGE, tmp_path / "copy" / "travis", ignore=shutil.ignore_patterns("__pycache__")
    )
    monkeypatch.setattr(provenance, "PACKAGE", copy)
    return copy


def edit(file):
    file.write_bytes(file.read_bytes() + b"# edited\n")


def test_every_module_counts_but_those_of_the_window_and_the_command_line(package):
    before = provenance.travis_digest()
    for file in sorted(package.rglob("*.py"))[::5]:
        edit(file)
        after = provenance.travis_digest()
        assert (after == before) == (file.relative_to(package).parts[0] in ("cli", "gui")), file
        before = after


@pytest.mark.parametrize("solver", ["mip", "probe"])
@pytest.mark.parametrize(
    "pattern", ["solvers/**/lp.py", "problems/**/checker.py", "core/**/numbers.py"]
)
def test_an_edit_below_the_solver_changes_the_keys(tmp_path, package, solver, pattern):
    plan = write_plan(tmp_path, f'["{solver}"]')
    before = keys(plan)
    assert keys(plan) == before
    edit(next(package.glob(pattern)))
    assert not keys(plan) & before


def test_a_checkout_with_other_line_endings_is_the_same_code(package):
    before = provenance.travis_digest()
    file = package / "__init__.py"
    file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert provenance.travis_digest() == before


def test_a_module_counts_wherever_it_lies(package):
    before = provenance.travis_digest()
    (package / "elsewhere").mkdir()
    moved = next(package.rglob("lp.py")).rename(package / "elsewhere" / "renamed.py")
    assert provenance.travis_digest() == before
    edit(moved)
    assert provenance.travis_digest() != before


def test_another_highs_changes_the_keys(tmp_path, monkeypatch):
    before = keys(plan := write_plan(tmp_path))
    real = provenance.importlib.metadata.version
    monkeypatch.setattr(
        "importlib.metadata.version", lambda name: "99" if name == "highspy" else real(name)
    )
    assert not keys(plan) & before


def test_a_module_that_a_plug_in_imports_through_another_counts(tmp_path, monkeypatch):
    (tmp_path / "probe.py").write_text(f"{PROBE}\ndef later():\n    import probe_moves\n")
    (tmp_path / "probe_moves.py").write_text("from probe_sums import total\n")
    (tmp_path / "probe_sums.py").write_text("import probe_moves\ntotal = sum\n")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    before = keys(plan := write_plan(tmp_path))
    edit(tmp_path / "probe_sums.py")
    assert not keys(plan) & before


def test_a_worker_with_other_source_stops_the_experiment_and_stores_nothing(tmp_path):
    job, _ = expand(read_plan(write_plan(tmp_path))).jobs.values()
    foreign = dataclasses.replace(job, source="0" * 16)
    with pytest.raises(TravisError, match="other source code"):
        list(pool.run_locally([foreign], 1))
    with pytest.raises(TravisError, match="other source code"):
        pool.run_apart(foreign, 120)


def test_running_in_a_folder_of_release_1_0_keeps_its_experiment_whole_and_says_so(
    tmp_path, capsys
):
    out = shutil.copytree(SAMPLE, tmp_path / "out")
    plan = write_plan(tmp_path, count=1)
    assert commands.run(["experiment", str(out)]) == 0
    before = {
        file.relative_to(out): file.read_bytes()
        for file in out.rglob("*.*")
        if file.name != ".lock"
    }
    assert commands.run(["experiment", str(plan), "-o", str(out), "--dry-run"]) == 0
    assert (
        "its runs (1) do not count here" in capsys.readouterr().out
        and not (out / "earlier").exists()
    )

    assert commands.run(["experiment", str(plan), "-o", str(out), "--jobs", "1"]) == 0
    (archive,) = (out / "earlier").iterdir()
    assert str(archive) in capsys.readouterr().err
    assert {name: (archive / name).read_bytes() for name in before} == before
    assert all((out / name).exists() for name in before)
    assert commands.run(["experiment", str(archive)]) == 0
    assert [[row["solver"] for row in rows(folder)] for folder in (archive, out)] == [
        ["api"],
        ["probe"],
    ]

    runner, done = run(plan, out)
    assert (done, runner.outlook()) == ([], "1 run on 1 case, all finished.")
