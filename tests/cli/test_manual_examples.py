"""The examples on the pages for the command line, Python and experiments run as
they are printed.
"""

import re
import shlex
from pathlib import Path

import travis
from tests.experiments.kit import rows
from tests.support import ROOT
from travis.plugins import load_plugin


def blocks(page, language):
    found = re.findall(
        rf"(?ms)^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(encoding="utf-8")
    )
    assert found
    return found


def run_commands(command, page):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line)
        result = command("", *words)
        assert (program, result.status) == ("travis", 0), f"{line}: {result.err}"


def test_the_command_line(qapp, command):
    run_commands(command, "command-line.md")
    assert len(list(Path("testbed").iterdir())) == 12 and Path("gantt.pdf").is_file()


def test_python_and_the_solver_in_under_40_lines(command):
    *examples, solver = blocks("python.md", "python")
    for example in examples:
        exec(example, {})
    assert len(solver.splitlines()) < 40
    Path("mine.py").write_text(solver)
    run_commands(command, "python.md")
    assert [entry.name for entry in load_plugin("mine.py")] == ["random-insertion"]
    assert travis.solve(travis.read("day.txt"), "svdsp", "random-insertion").objective > 0


def test_experiments(command):
    Path("plan.toml").write_text(blocks("experiments.md", "toml")[0])
    run_commands(command, "experiments.md")
    assert len(rows(Path("results"))) == 72 and all(
        not row["error"] for row in rows(Path("results"))
    )
