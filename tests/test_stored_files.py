"""What users stored with a release opens, whole, in every later one.

Experiment folders are tested with the runner.
"""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import travis
from travis.core.files import state_folder
from travis.core.numbers import INF
from travis.experiments import run_file
from travis.gui import app, theme
from travis.gui.document import opening, recovery
from travis.gui.shell import settings
from travis.gui.shell.window import Window
from travis.solvers.trace.recorder import replay

STORED = Path(__file__).with_name("stored") / "1.0"
pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")


@pytest.mark.parametrize(
    ("instance", "solution", "objective"),
    [
        ("perishable.txt", "perishable.json", 17.11),
        ("loading.vrp", "loading.json", 1328.768108),
        ("loading.vrp", "loading.sol", 1328.768108),
        ("production-routing.prp", "production-routing.json", 3220.354495),
    ],
)
def test_instances_and_solutions(instance, solution, objective):
    opened = travis.read(STORED / instance)
    report = travis.check(opened, travis.read_solution(STORED / solution, opened))
    assert (report.violations, float(report.objective)) == ((), pytest.approx(objective))


def test_every_extension_of_the_instance_file():
    instance = travis.read(STORED / "perishable.txt")
    assert instance.sites[1] == travis.Site(3, 19, 24, -4, 1, priority=2, name='Café "Süd"')
    assert (instance.sites[5].service, instance.capacities) == (Decimal("0.5"), (12, INF))
    assert [instance.travel(*arc) for arc in ((0, 1), (1, 0), (4, 2), (1, 2))] == [
        4,
        6,
        INF,
        Decimal("6.7"),
    ]
    assert (instance.name, instance.generated, instance.notes) == (
        "Sample",
        "n=5",
        "Every extension of the format.",
    )
    assert (instance.weights.travel, instance.weights.tardiness) == (Decimal("0.1"), 3)
    assert travis.read(STORED / "customers.csv").sites == instance.sites


def test_a_project():
    opened = opening.project(STORED.with_name("1.2") / "monday.travis")
    state = opened.state
    assert (state.plan.served, state.pins.customers, state.now) == ((3, 4, 1, 2), {2}, 570)
    assert (state.solution.status, opened.timing) == ("feasible", "fresh")
    assert dict(state.instance.sites[1].details)["Order no"] == "0041"
    (scenario,) = opened.project.scenarios
    assert (scenario.name, scenario.changes) == ("One more van", (("vehicles", 1, ""),))
    origin = opened.project.origin
    assert (origin.file, origin.options.speed) == ("monday.xlsx", 30)
    assert (origin.instance.capacities, state.instance.capacities) == ((40, 22), (40, 25))


def test_every_rule_of_products_lines_and_shifts():
    folder = STORED.with_name("1.2")
    instance = travis.read(folder / "kitchen.txt")
    assert instance.products == (travis.Product(90, "Soup"), travis.Product(name="Salad"))
    assert instance.lines == (
        travis.Line(330, 780, Decimal("1.5"), changeover=4, name="Oven"),
        travis.Line(rates={1: 0}),
    )
    assert instance.vehicle(1) == travis.Vehicle(360, 840, 15, 3, 140, Decimal("0.45"), "Van")
    order = instance.sites[2]
    assert (order.product, order.release, order.prize, order.required) == (1, 570, 250, True)
    assert (instance.objective, instance.ageing, instance.production_time) == (
        "cost",
        "batch",
        "exact",
    )
    table = travis.read(folder / "orders.csv")  # its products count in the order of the rows
    assert [product.name for product in table.products] == ["Salad", "Soup"]
    assert table.sites[2] == order._replace(product=2)


def test_a_solution_on_two_lines_at_its_freshest_times():
    folder = STORED.with_name("1.2")
    solution = travis.read_solution(folder / "kitchen.json")
    jobs = [(*job, job.line) for job in solution.plan.schedule.production]
    assert jobs == [(1, 388, 390, 2), (2, 570, 574, 1)]
    assert travis.check(travis.read(folder / "kitchen.txt"), solution).feasible


def test_a_limit_on_a_route_s_duration_and_a_plan_that_ignores_it():
    folder = STORED.with_name("1.2")
    instance = travis.read(folder / "limited.vrp")
    assert (instance.route_duration, [site.service for site in instance.sites]) == (129, [0, 5, 7])
    solution = travis.read_solution(folder / "limited-ignored.json", instance)
    assert travis.check(instance, solution).feasible
    assert not travis.check(instance, solution.plan).feasible


def test_a_run():
    trace = run_file.load(STORED / "run.travisrun")
    assert (trace.request.solver, trace.solution.objective) == ("branch-and-bound", 17)
    assert trace.step(trace.records[-1]).best.served == (1, 2, 3, 5)


@pytest.mark.parametrize(
    ("solver", "objective"), [("ts-sl2", 118), ("ils-rnd", 524.9), ("savings", 1630.815247)]
)
def test_a_run_of_a_published_method_keeps_the_defaults_of_its_day(solver, objective):
    trace = run_file.load(STORED / f"{solver}.travisrun")
    assert float(trace.solution.objective) == pytest.approx(objective)
    last = trace.records[-1]
    assert replay(trace, last.iteration).best == pytest.approx(objective)


@pytest.mark.parametrize("name", ["ruin-recreate", "string-removal"])
def test_a_run_of_auto_replays_from_its_first_step_to_its_last(name):
    trace = run_file.load(STORED / f"{name}.travisrun")
    last = trace.records[-1]
    assert replay(trace, last.iteration).best == pytest.approx(float(trace.solution.objective))


def test_runs_that_were_stepped_through_keep_their_lines_parts_and_tries():
    def step(solver, iteration):
        trace = run_file.load(STORED.with_name("1.2") / f"stepped-{solver}.travisrun")
        return trace.step(trace.at(iteration))

    tabu = step("tabu", 3)
    assert (tabu.line, tabu.kind, tabu.variables[0]) == (8, "exchange", ("customer", 2))
    assert (tabu.tabu, len(tabu.parts)) == (((3, 1), (2, 3)), 2)
    assert set(tabu.tried.served) - set(tabu.current.served) == {2}
    passed_over = next(part.places[0] for part in step("auto", 3).parts if part.places)
    assert passed_over == (1, 0, 0, pytest.approx(2.0524355), "on vehicle 1; dearer")
    assert step("vns", 2).periods == (3, 1)


def test_a_recovery_copy():
    state = recovery.read(STORED / "recovery.json").state
    assert state.instance == travis.read(STORED / "perishable.txt")
    assert state.plan == travis.read_solution(STORED / "perishable.json").plan
    assert (state.pins.customers, state.pins.tours) == ({2}, state.plan.tours[:1])


def test_a_recovery_copy_with_a_runs_plan_over_the_handwork():
    copy = recovery.read(STORED.with_name("1.1") / "recovery-two-plans.json")
    assert copy.state.plan == travis.read_solution(STORED / "perishable.json").plan
    assert (copy.state.costly, copy.state.by_hand) == (True, False)
    assert (copy.earlier.plan.served, copy.earlier.by_hand) == ((2,), True)
    assert (copy.path.name, len(copy.fingerprint)) == ("perishable.txt", 64)


def test_arrangements(qapp):
    shutil.copy(STORED.with_name("1.2") / "settings.ini", state_folder())
    window = Window(opening.example(opening.START))
    workspace = window.workspace
    found = (
        workspace.arrangements.name,
        [key for key in ("map#2", "inspector") if workspace.is_open(key)],
        list(workspace.floating),
        window.document.snapping,
    )
    window.close()
    assert found == ("Lecture", ["map#2"], ["gantt"], True)


def test_settings(qapp):
    shutil.copy(STORED / "settings.ini", state_folder())
    app.application()
    window = Window(opening.example(opening.START))
    found = (
        theme.is_dark(),
        [key for key in ("instance", "inspector") if not window.workspace.is_open(key)],
        [path.name for path in settings.recent_files()],
    )
    window.close()
    theme.use("system")
    assert found == (True, ["inspector"], ["day.txt", "week.prp"])


@pytest.mark.parametrize(
    ("name", "old", "new", "read"),
    [
        ("perishable.txt", "n 5\n", "version 3\nn 5\n", travis.read),
        ("perishable.json", "solution/1", "solution/2", travis.read_solution),
        ("recovery.json", "recovery/1", "recovery/2", recovery.read),
    ],
)
def test_a_file_from_a_newer_release_says_so(name, old, new, read, tmp_path):
    (tmp_path / name).write_text(
        (STORED / name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8"
    )
    with pytest.raises(travis.InputError, match="newer"):
        read(tmp_path / name)


def test_a_workbook_s_units_and_own_columns():
    instance = travis.read(STORED.with_name("1.2") / "workbook.txt")
    units = instance.units
    assert (units.clock, units.load, units.money, units.day) == (True, "trays", "£", "2027-01-04")
    assert instance.sites[1].details == (("Order no", "007"), ("Price £", "252"))
    assert instance.vehicle(2).details == (("Driver", "B"),)
