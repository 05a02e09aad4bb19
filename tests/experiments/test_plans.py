import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

import travis
from tests.experiments.kit import write_plan
from tests.support import EXAMPLE_1, ROOT, SHARED
from travis.core.errors import InputError
from travis.experiments.campaign import expand
from travis.experiments.plan import parse_plan, read_plan


def campaign(folder, *parts, **more):
    return expand(read_plan(write_plan(folder, *parts, **more)))


def test_every_axis_multiplies_the_runs(tmp_path):
    more = 'model = ["svesp", "mvmtp"]\nseeds = [1, 2, 3]\n[settings]\ntravel_weight = [0, 0.1]'
    found = campaign(
        tmp_path, '["probe", {solver = "probe", label = "b", options = {tries = 3}}]', more
    )
    assert (len(found.cases), len(found.runs), len(found.jobs)) == (8, 48, 48)
    assert found.cases[-1].parameters == {"n": 8, "model": "mvmtp", "travel_weight": 0.1}


def test_a_solver_may_have_its_own_model_seeds_and_limit(tmp_path):
    own = '["probe", {solver = "probe", label = "b", model = "mvmtp", seeds = [9], time_limit = 5}]'
    found = campaign(tmp_path, own, "seeds = [1, 2]\ntime_limit = 1", count=1)
    made = [
        (run.label, run.model, run.seed, found.jobs[run.key].limits.time_limit)
        for run in found.runs
    ]
    assert made == [("probe", "svesp", 1, 1), ("probe", "svesp", 2, 1), ("b", "mvmtp", 9, 5)]


def test_runs_do_not_depend_on_the_folder_or_the_label(tmp_path):
    here, there = (
        campaign(tmp_path / "a"),
        campaign(tmp_path / "b", '[{solver = "probe", label = "new"}]'),
    )
    assert here.jobs.keys() == there.jobs.keys()
    assert [case.instance for case in there.cases] == ["n8-seed0", "n8-seed1"]


@pytest.mark.parametrize(
    ("solvers", "more"),
    [
        ('[{solver = "probe", options = {tries = 21}}]', ""),
        ('["probe"]', "seeds = [1]"),
        ('["probe"]', "time_limit = 1"),
        ('["probe"]', "iterations = 5"),
        ('["probe"]', "threads = 2"),
        ('["probe"]', 'model = "mvmtp"'),
        ('["probe"]', "[settings]\nvehicles = 2"),
    ],
)
def test_whatever_can_change_a_result_changes_its_key(tmp_path, solvers, more):
    assert not campaign(tmp_path).jobs.keys() & campaign(tmp_path, solvers, more).jobs.keys()


def test_an_edited_solver_or_another_release_is_stale(tmp_path, monkeypatch):
    first = campaign(tmp_path).jobs.keys()
    with (tmp_path / "probe.py").open("a") as file:
        file.write("# edited\n")
    second = campaign(tmp_path).jobs.keys()
    monkeypatch.setattr("travis.experiments.campaign.__version__", "99")
    assert len(first | second | campaign(tmp_path).jobs.keys()) == 6


@pytest.mark.parametrize(
    ("solvers", "more", "message"),
    [
        ('["probe"]', "seed = 1", "unknown key 'seed'; did you mean 'seeds'"),
        ('["probe"]', "seeds = [1, 1]", "seeds: 1 appears twice"),
        ('["probe"]', "seeds = [true]", "seeds must be a whole number"),
        ('["probe"]', "time_limit = -1", "Time limit must be at least 0"),
        ('["probe"]', "time_limit = ", "not valid TOML.*line 4"),
        ('["probe"]', 'baseline = "api"', "baseline: 'api' is not one of the labels"),
        ('["probe"]', 'files = "*.vrp"', r"no file matches '\*.vrp'"),
        ('["probe"]', 'group_by = "rpl"', "group_by: there is no parameter 'rpl'"),
        ('["probe"]', 'model = "svsp"', "model: unknown model 'svsp'"),
        ('["probe"]', 'model = ["svesp", "vrplc"]', "'vrplc' is not a model of perishable"),
        (
            '["probe"]',
            "[settings]\nload_cost = 1",
            "settings, on n8-seed0: load cost does not apply",
        ),
        ('["probe"]', 'references = "none.csv"', "references: .*none.csv: cannot be read"),
        ('["probe", "probe"]', "", "'probe' appears twice"),
        ('["probe", "tabu"]', "", "solvers: tabu: solver 'tabu' is for fixed"),
        ('["probe", 3]', "", "solvers, entry 2: must be a solver's name or a table"),
        ('[{solver = "probe", options = {trys = 1}}]', "", "solvers: probe: unknown option 'trys'"),
        ("[]", "", "name at least one solver"),
    ],
)
def test_a_bad_plan_is_refused_with_the_place_and_the_cause(tmp_path, solvers, more, message):
    with pytest.raises(InputError, match=f"plan.toml: .*{message}"):
        campaign(tmp_path, solvers, more)


KEYS = (
    "model solvers baseline seeds iterations files import generate settings references group_by"
    " plugins title"
)
WORDS = st.sampled_from(
    ["svesp", "probe", "n", "count", "solver", "options", "file", "vehicles", "", "\0", "x" * 300]
)
VALUES = st.recursive(
    WORDS | st.integers(-1, 3) | st.booleans() | st.sampled_from([0.5, float("nan"), float("inf")]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=3,
)


def test_no_value_for_any_key_gives_anything_but_a_plan_or_a_refusal(tmp_path):
    path = write_plan(tmp_path)
    sound = tomlkit.parse(path.read_text()).unwrap()

    @given(VALUES)
    def attempt(value):
        for key in KEYS.split():
            try:
                assert expand(parse_plan(tomlkit.dumps(sound | {key: value}), path)).runs
            except InputError as error:
                assert str(error).startswith(str(path))

    attempt()


def test_quick_overrides_keys_and_merges_tables(tmp_path):
    text = (
        'solvers = "auto"\nseeds = [1, 2]\n[generate]\nn = 9\ncount = 5\n[quick]\nseeds ='
        " 7\ngenerate.count = 1"
    )
    full, quick = (parse_plan(text, tmp_path / "p.toml", size) for size in (False, True))
    assert (full.methods[0].seeds, full.grids) == ((1, 2), ({"n": 9, "count": 5},))
    assert (quick.methods[0].seeds, quick.grids) == ((7,), ({"n": 9, "count": 1},))


def test_files_come_once_in_natural_order_and_keep_apart(tmp_path):
    for name in ("a/day10.txt", "a/day2.txt", "b/day2.txt", "odd[1].txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        travis.write(EXAMPLE_1, tmp_path / name)
    found = campaign(tmp_path, more='files = ["*/*.txt", "a/day2.txt", "odd[1].txt"]', count=0)
    assert [case.instance for case in found.cases] == [
        "a/day2.txt",
        "day10.txt",
        "b/day2.txt",
        "odd[1].txt",
    ]


def test_a_saved_testbed_keeps_the_generators_parameters(tmp_path):
    travis.write(travis.generate(n=6, rwtw=0.05), tmp_path / "a.txt")
    assert campaign(tmp_path, more='files = "a.txt"', count=0).cases[0].parameters["rwtw"] == 0.05


def test_references_match_by_instance_model_and_setting(tmp_path):
    table = (
        "instance,model,vehicles,best_known,rival\nn8-seed0,svesp,1,100,90\nn8-seed0,svesp,2,200,\n"
    )
    (tmp_path / "known.csv").write_text(table + "n8-seed0,mvmtp,1,300,\n")
    more = (
        'references = {file = "known.csv", column = "best_known", compare ='
        ' "rival"}\nsettings.vehicles = [1, 2]'
    )
    found = campaign(tmp_path, more=more)
    assert [run.reference for run in found.runs] == [100, 200, None, None]
    assert [case.rivals for case in found.cases] == [{"rival (published)": 90}, {}, {}, {}]
    assert "no reference value for n8-seed1" in found.notices[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("instance,best_known\nn8-seed0,many", "line 2, column best_known: 'many' is not a number"),
        ("instance,best\n", "has no column 'best_known'"),
        ("instance;best_known\nn8-seed0;1\nn8-seed0;2", "lines 2 and 3 give different values"),
    ],
)
def test_a_bad_reference_table_is_refused(tmp_path, table, message):
    (tmp_path / "known.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        campaign(tmp_path, more='references = "known.csv"')


@pytest.mark.parametrize(
    "path", sorted((ROOT / "studies").glob("*.toml")), ids=lambda path: path.stem
)
def test_a_study_is_valid_and_its_quick_size_takes_minutes(path):
    full, quick = read_plan(path), read_plan(path, quick=True)
    assert [method.label for method in full.methods] == [method.label for method in quick.methods]
    if quick.files and not SHARED.is_dir():
        pytest.skip("the public data in ../shared is absent")
    found = expand(quick)
    assert 0 < sum(job.limits.time_limit for job in found.jobs.values()) <= 120
    assert not any("no reference value" in notice for notice in found.notices)


def test_a_pattern_skips_what_an_earlier_experiment_wrote(tmp_path):
    for name in (
        "a.txt",
        "old/instances/a-1.txt",
        "old/results.csv",
        "old/runs/1.json",
        "old/campaign.json",
    ):
        (path := tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        travis.write(EXAMPLE_1, path, "travis")

    def found(pattern):
        plan = parse_plan(f'solvers = ["auto"]\nfiles = ["{pattern}"]', tmp_path / "plan.toml")
        return [case.instance for case in expand(plan).cases]

    assert (found("data/**/*"), found("data/old/instances/*")) == (["a.txt"], ["a-1.txt"])


def test_a_plan_saved_as_utf16_opens(tmp_path):
    path = write_plan(tmp_path)
    plan = read_plan(path)
    path.write_text(path.read_text(), encoding="utf-16", newline="\r\n")
    assert read_plan(path) == plan
