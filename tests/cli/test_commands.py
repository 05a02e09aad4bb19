import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import travis
from tests.experiments.kit import PROBE, start, wait_for
from tests.support import EXAMPLE_1, judge, needs_shared
from travis.cli.commands import COMMANDS
from travis.experiments import run_file


@pytest.fixture
def day(command):
    travis.write(EXAMPLE_1, "day.txt")
    Path("probe.py").write_text(PROBE.replace('print("chatter on standard output")', ""))


def test_generate_prints_what_python_generates(command):
    Path("a.txt").write_text(command("generate --n 12 --rwtw 0.1 --seed 3").out)
    assert travis.read("a.txt") == travis.generate(n=12, rwtw=0.1, seed=3)


@pytest.mark.parametrize(
    ("flags", "ending"), [("", "txt"), ("--to csv", "csv"), ("--problem loading", "vrp")]
)
def test_a_batch_gets_its_formats_ending(command, flags, ending):
    assert command(f"generate --n 5 6 --count 2 -o bed {flags}").status == 0
    names = sorted(path.name for path in Path("bed").iterdir())
    assert names == [f"n{n}-seed{seed}.{ending}" for n in (5, 6) for seed in (0, 1)]


def test_solve_prints_a_plan_or_only_the_file(command, day):
    assert "objective 17 · optimal" in command("solve day.txt --model fixed").out
    data = json.loads(command("solve day.txt --model fixed --json -o plan.json").out)
    assert (data["objective"], data["status"], data["solver"]) == (17, "optimal", "auto")
    assert json.loads(Path("plan.json").read_text()) == data


@needs_shared
@pytest.mark.parametrize(
    ("problem", "flags"),
    [
        ("perishable", "--vehicles 3 --travel-weight 0.1 --distance-rule trunc1"),
        ("loading", "--solver savings --load-cost 0.5 --distance-rule exact"),
        ("production-routing", ""),
    ],
)
def test_the_judge_accepts_what_solve_prints(command, problem, flags):
    name = {"perishable": "a.txt", "loading": "a.vrp", "production-routing": "a.prp"}[problem]
    command(f"generate --problem {problem} --n 8 -o {name}")
    verdict = judge(name, command(f"solve {name} --json --iterations 50 {flags}").out)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr


def test_a_solvers_options_are_flags_and_reach_the_saved_run(command, day):
    line = (
        "solve --tries 3 day.txt --plugin probe.py --solver probe --option pause=0.01 --json"
        " --save-run a.travisrun"
    )
    data = json.loads(command(line).out)
    assert (data["iterations"], data["options"]["pause"]) == (3, 0.01)
    assert run_file.load("a.travisrun").solution.objective == data["objective"]


def test_a_pin_that_cannot_be_served_ends_with_status_1(command):
    plant, far = travis.Site(0, 0, 0, 0, 0), travis.Site(1, 0, 5, 50, 0)
    travis.write(travis.Instance((plant, far)), "far.txt")
    result = command("solve far.txt --model fixed --pin 1")
    assert result.status == 1 and result.out.startswith("infeasible")


def test_check_names_each_violation_with_its_size(command, day):
    data = json.loads(command("solve day.txt --model fixed --json -o plan.json").out)
    assert (
        command("check day.txt plan.json").status,
        command("check day.txt plan.json").out.split("\n")[1],
    ) == (
        0,
        "objective: 17",
    )
    data["objective"], data["tours"][0]["stops"][-1]["time"] = 20, 40
    Path("plan.json").write_text(json.dumps(data))
    result = command("check day.txt plan.json --json")
    sizes = {fault["rule"]: fault["size"] for fault in json.loads(result.out)["violations"]}
    assert result.status == 1 and (sizes["window"], sizes["objective"]) == (3, 3)


def test_convert_loses_nothing_or_says_what(command, day):
    assert command("convert day.txt").out == Path("day.txt").read_text()
    assert "lifespan" in command("convert day.txt --to toptw").err


@pytest.mark.parametrize(
    ("ending", "magic"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plot_writes_by_the_ending(qapp, command, day, ending, magic):
    command("solve day.txt --model fixed -o plan.json")
    assert command(f"plot day.txt --view gantt plan.json -o a.{ending}").status == 0
    assert Path(f"a.{ending}").read_bytes().startswith(magic)


def test_plot_needs_no_display(command, day, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with start("plot", "day.txt", "-o", "map.png") as process:
        assert process.communicate()[1] == ""
    assert process.returncode == 0 and Path("map.png").stat().st_size > 2000


def test_solvers_lists_each_name_once(command):
    listing = json.loads(command("solvers --json").out)
    by_name = {row["name"]: row for row in listing}
    assert len(by_name) == len(listing) and by_name["scatter"]["models"] == ["vrplc", "pidrp"]
    assert (by_name["mip"]["exact"], by_name["tabu"]["exact"], len(by_name["auto"]["models"])) == (
        True,
        False,
        8,
    )
    assert "--restart-after N" in command("solvers ts-sl2").out


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(command, name):
    result = command(f"{name} --help")
    assert result.status == 0 and result.out.startswith(f"usage: travis {name}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("slove day.txt", "neither one file nor a command"),
        ("solve", "required: INSTANCE"),
        ("solve none.txt", "none.txt"),
        ("solve probe.py", "probe.py"),
        ("solve day.txt --model vrplc", "not a model of perishable"),
        ("solve day.txt --solver tabu", "solver 'tabu' is for fixed"),
        ("solve day.txt --time-limit soon", "'soon' is not a number"),
        ("solve day.txt --time-limit nan", "'nan' is not a number"),
        ("solve day.txt --seed -1", "Seed must be at least 0"),
        ("solve day.txt --vehicles 0", "at least 1"),
        ("solve day.txt --load-cost 1", "load cost does not apply"),
        ("solve day.txt --distance-rule up", "ceil"),
        ("solve day.txt --pin 9", "customer 9 cannot be pinned"),
        ("solve day.txt --option fast", "NAME=VALUE"),
        ("solve day.txt --solver api --model svesp --fast", "unrecognized arguments: --fast"),
        ("solve day.txt -o no/plan.json", "there is no folder no"),
        ("solve day.txt --plugin day.txt", "day.txt, line 1: SyntaxError"),
        ("check day.txt day.txt", "not a solution file"),
        ("generate --dv 0.9", "DV"),
        ("generate --n 5 6", "a batch needs a folder"),
        ("generate --problem knapsack", "unknown problem"),
        ("convert day.txt --to vrplib", "cannot hold"),
        ("plot day.txt -o a.bmp", "must end in"),
        ("experiment none.toml -o out", "none.toml: cannot be read"),
        ("experiment .", "is not an experiment's folder"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(command, day, line, message):
    result = command(line)
    assert (
        (result.status, result.out) == (2, "")
        and message in result.err
        and "Traceback" not in result.err
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_search_and_still_gives_the_best_plan(day, number):
    flags = (
        "--plugin",
        "probe.py",
        "--solver",
        "probe",
        "--tries",
        10**9,
        "--log",
        "log",
        "--json",
    )
    with start("solve", "day.txt", *flags) as process:
        wait_for(Path("log").exists)
        process.send_signal(number)
        out, said = process.communicate(timeout=60)
    assert process.returncode == 0 and "best solution so far" in said
    assert 0 < json.loads(out)["iterations"] < 10**9


def test_commands_chain_through_a_pipe_on_an_ascii_console(day, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    with start(
        "solve", "-", "--plugin", "probe.py", "--solver", "probe", stdin=subprocess.PIPE
    ) as process:
        out, _ = process.communicate(Path("day.txt").read_text())
    assert process.returncode == 0 and "of 20 delivered | " in out


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(day, monkeypatch):
    ours, theirs = os.openpty()
    words = (
        "solve day.txt --plugin probe.py --solver probe --tries 999999999 --time-limit 0.5 --json"
    )
    monkeypatch.setenv("TERM", "xterm")
    with (
        start(*words.split(), stderr=theirs) as process,
        os.fdopen(ours, "rb", buffering=0) as terminal,
    ):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how Linux says that the other end has closed
            while chunk := terminal.read(4096):
                shown += chunk
        assert json.loads(process.stdout.read())["seconds"] >= 0.5
    assert b"%" in shown and b"iteration" in shown


def test_a_converted_file_keeps_its_names_on_an_ascii_console(day, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    Path("a.csv").write_text("name,demand,x,y\nPlant,0,0,0\nMüller,5,30,40\n", encoding="utf-8")
    with start("convert", "a.csv", encoding="utf-8") as process:
        assert "Müller" in process.communicate()[0]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o day.txt", "this is the instance"),
        ("--save-run ./day.txt", "this is the instance"),
        ("-o plan.sol", "cannot hold"),
        ("-o plan.png", "cannot be written as .png"),
    ],
)
def test_a_wrong_output_is_refused_before_the_search(command, day, flags, cause):
    result = command(f"solve day.txt --model fixed {flags}")
    assert (result.status, result.out) == (2, "") and cause in result.err
    assert travis.read("day.txt") == EXAMPLE_1


def test_a_dash_sends_the_solution_file_to_standard_output(command, day):
    assert json.loads(command("solve day.txt --model fixed -o -").out)["objective"] == 17
    assert not Path("-").exists()


def test_the_command_does_not_wait_for_a_mip_that_is_slow_to_stop(day):
    slow = """
import time
from travis.solvers.mip.highs import BranchAndCut
BranchAndCut.finish = lambda *_: time.sleep(600)
"""
    Path("slow.py").write_text(Path("probe.py").read_text() + slow)
    with start(
        "solve", "day.txt", "--plugin", "slow.py", "--solver", "mip", "--time-limit", "0.5"
    ) as process:
        try:
            assert "objective 0" in process.communicate(timeout=60)[0] and process.returncode == 0
        finally:
            process.kill()


def test_an_endless_pipe_is_refused_at_the_size_limit(command, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", SimpleNamespace(buffer=SimpleNamespace(read=lambda size: b"y" * size))
    )
    result = command("convert -")
    assert result.status == 2 and "larger than the limit" in result.err


@pytest.mark.parametrize("module", ["typing", "pathlib", "travis.cli.console", "travis.api"])
def test_ctrl_c_during_an_import_shows_no_traceback(module):
    script = f"""
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name == {module!r}:
            raise KeyboardInterrupt
sys.modules.pop({module!r}, None)
sys.meta_path.insert(0, Interrupt())
from travis.cli import main
main()
"""
    done = subprocess.run(
        [sys.executable, "-c", script, "generate"], capture_output=True, text=True, check=False
    )
    assert done.returncode == 130 and "Traceback" not in done.stderr
