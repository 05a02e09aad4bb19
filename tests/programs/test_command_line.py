import json
import os
import shlex
import shutil
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import travis
from tests.experiments.kit import ENVIRONMENT
from tests.programs.conftest import survivors
from tests.support import EXAMPLE_1, ROOT
from travis.experiments import run_file
from travis.programs.proposals import Proposals
from travis.solvers.protocol import Outcome, Task

pytestmark = pytest.mark.usefixtures("own_catalogue")
EXAMPLES = ROOT / "assets" / "solvers"
FIRST = EXAMPLE_1.sites[1].demand


@pytest.fixture
def solve(command, program):
    def run(body, flags=""):
        answer = command(f"solve day.txt --model svesp --json {flags} --program", program(body))
        assert answer.status == 0, answer.err
        answer.solution = json.loads(answer.out)
        return answer

    return run


def test_it_gets_the_instance_with_its_overrides_and_the_limits(solve, tmp_path):
    body = """
        names = "TRAVIS_MODEL", "TRAVIS_SEED", "TRAVIS_TIME_LIMIT"
        json.dump([sys.argv[-1], *map(os.environ.get, names)], open("seen", "w"))
        open("copy.txt", "w").write(open(sys.argv[-1]).read())
        say(1)
    """
    answer = solve(body, "--vehicles 3 --seed 7 --time-limit 20.5")
    path, *variables = json.loads((tmp_path / "seen").read_text())
    assert variables == ["svesp", "7", "20.5"]
    assert travis.read(tmp_path / "copy.txt") == EXAMPLE_1.with_vehicles(3)
    assert not os.path.exists(path)  # noqa: PTH110
    assert "warning" not in answer.err


def test_the_best_feasible_plan_wins_and_every_line_is_recorded(solve, tmp_path):
    body = """
        print("chatter")
        say(1, move="Serve <b>one</b>", reason="why not", objective=99, bound=5)
        say(5, 4, 3, 2, 1)
        say(99)
        print("{oops")
        say()
    """
    answer = solve(body, "--save-run mine.travisrun")
    solution = answer.solution
    assert (solution["objective"], solution["status"], solution["bound"]) == (
        FIRST,
        "feasible",
        None,
    )
    assert "refused 3 of its 5 steps" in answer.err
    trace = run_file.load(tmp_path / "mine.travisrun")
    steps = [trace.step(record) for record in trace.records]
    rejected = [Outcome.REJECTED] * 3
    assert [step.outcome for step in steps] == [Outcome.BEST, *rejected, Outcome.ACCEPTED]
    assert steps[0].sentence == "Serve <b>one</b>: new best, why not."
    assert "99" in steps[2].reason


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("time.sleep(100)", "was ended at the time limit of 1 s"),
        ("signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(100)", "at the time limit"),
        ("os.close(1); time.sleep(100)", "at the time limit"),
        ("while True: print('{' * 50)", "at the time limit of 1 s. Travis refused"),
        ("while True: os.write(1, b'{' * 2**20); os.write(2, b'x' * 2**20)", "longer than 16 MB"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "crashed with SIGSEGV"),
        ("1 / 0", "exit status 1. Its last message was: ZeroDivisionError"),
    ],
)
def test_a_program_that_goes_wrong_leaves_its_plan_and_no_child(solve, tmp_path, ending, message):
    answer = solve(f"child()\nsay(1)\n{ending}", "--time-limit 1")
    assert answer.solution["objective"] == FIRST
    assert message in answer.err
    assert message in answer.solution["warning"]
    assert not survivors(tmp_path)


def test_what_it_prints_on_sigterm_counts(solve):
    body = "signal.signal(signal.SIGTERM, lambda *_: (say(1), os._exit(0)))\ntime.sleep(100)"
    assert solve(body, "--time-limit 1").solution["objective"] == FIRST


def test_a_program_without_a_step_is_told_so(solve):
    answer = solve("print('tours: 1 2')")
    assert "without printing a line that starts with {. Its last line was: tours: 1 2" in answer.err


def test_killing_travis_ends_the_program_and_its_children(program, tmp_path):
    words = ["solve", "day.txt", "--program", program("child()\ntime.sleep(100)")]
    pids = tmp_path / "pids"
    with subprocess.Popen(
        [sys.executable, "-m", "travis", *words], cwd=tmp_path, env=os.environ | ENVIRONMENT
    ) as running:
        while running.poll() is None and not (pids.exists() and pids.read_text()):
            time.sleep(0.05)
        running.kill()
    assert not survivors(tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("no-such-solver -x", "the program 'no-such-solver' was not found on the PATH"),
        ("./day.txt", "is not executable"),
        ("python3 'open", "cannot be read"),
        (" ", "the command is empty"),
    ],
)
def test_a_command_that_cannot_run_is_bad_input(command, program, text, message):
    answer = command("solve day.txt --program", text)
    assert answer.status == 2
    assert message in answer.err


def test_a_name_in_a_file_starts_no_program(command, program):
    answer = command("solve day.txt --solver program")
    assert answer.status == 2
    assert "only when you give its command" in answer.err


@pytest.mark.parametrize("name", ["deliveries.txt", "loading.vrp", "production-routing.prp"])
def test_a_solution_file_is_a_step_in_every_problem(command, program, name):
    path = ROOT / "assets" / "examples" / name
    solved = path.with_suffix(".json")
    echo = program(f"print(json.dumps(json.load(open({str(solved)!r}))))")
    answer = command("solve --json", path, "--program", echo)
    assert json.loads(answer.out)["objective"] == json.loads(solved.read_text())["objective"]


KEYS = "tours vehicle customers stops customer time departure production line start end move routes"
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 6) | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS.split()), inner)
    ),
    max_leaves=8,
)
SMALL = st.integers(-1, 6) | JSON
TOURS = st.lists(st.fixed_dictionaries({"vehicle": SMALL, "customers": st.lists(SMALL)}))
JOBS = st.lists(st.fixed_dictionaries({"customer": SMALL}, optional={"line": SMALL}))


@given(st.fixed_dictionaries({"tours": TOURS | JSON}, optional={"production": JOBS | JSON}))
def test_any_line_is_a_step_whose_best_plan_is_feasible(line):
    step = Proposals(Task(EXAMPLE_1, "mvmtp")).step(json.dumps(line).encode())
    assert (step.best is None) == (step.outcome is Outcome.REJECTED)
    assert step.best is None or travis.check(EXAMPLE_1, step.best).feasible


def test_a_plan_without_times_may_choose_its_lines():
    instance = travis.Instance(EXAMPLE_1.sites, rate=1, lines=(travis.Line(), travis.Line()))
    line = {
        "tours": [{"vehicle": 1, "customers": [2]}],
        "production": [{"customer": 2, "line": 2}],
    }
    step = Proposals(Task(instance, "mvmtp")).step(json.dumps(line).encode())
    assert step.best.line_of(2) == 2


@pytest.mark.parametrize("example", ["greedy.py", "append.c"])
def test_the_example_programs_print_only_feasible_plans(command, tmp_path, example):
    words = [sys.executable, str(EXAMPLES / example)]
    if example.endswith(".c"):
        if not shutil.which("cc"):
            pytest.skip("there is no C compiler")
        words = [str(tmp_path / "append")]
        subprocess.run(
            ["cc", "-Wall", "-Werror", "-o", *words, EXAMPLES / example, "-lm"], check=True
        )
    travis.write(travis.generate(n=12, seed=3), tmp_path / "day.txt")
    solution = json.loads(command("solve day.txt --json --program", shlex.join(words)).out)
    assert solution["objective"] > 0
    assert "warning" not in solution
