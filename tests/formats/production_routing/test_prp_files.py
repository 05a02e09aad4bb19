import random
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

import travis
from tests.production_routing_cases import (
    BACKWARD,
    BEFORE_BACKWARD,
    EXAMPLE,
    PRP,
    random_instance,
    with_site,
)
from tests.support import needs_shared
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats import catalogue, solution_file
from travis.formats.catalogue import ImportOptions
from travis.formats.production_routing.demands import with_demands
from travis.formats.text.source import Source
from travis.generator.catalogue import generate
from travis.generator.record import recorded
from travis.problems.base import Solution
from travis.problems.production_routing.instance import Site

TEXT = """Type 2
n 2
l 3
u 0
f 50
C 90
Q 40
k 2
mc 15
0 0 0 : h 1 L 100 L0 9
1 6 1 : h 1 L 30 L0 0
2 4 7 : h 3 L 20 L0 2
d
1 4 5 6
2 7 8 9
"""
TABLE = ImportOptions(problem="production-routing")


def read_text(tmp_path, text, name="case.prp", options=catalogue.DEFAULTS):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return catalogue.read(tmp_path / name, options)


def test_type_2_gets_boudias_conventions_and_says_so(tmp_path):
    instance, notices, _ = read_text(tmp_path, TEXT)
    assert [site.holding for site in instance.sites] == [1, 0, 0]
    assert (instance.vehicles, instance.first_production, instance.distance_cost) == (2, 2, 15)
    assert instance.sites[2] == Site(4, 7, 0, 20, 2, (7, 8, 9))
    assert all(words in notices[0] for words in ("Type 2", "15 ×", "for free", "period 1"))


@pytest.mark.parametrize(("n", "vehicles"), [(2, None), (14, 1)])
def test_type_1_ignores_k(n, vehicles):
    sites = "".join(f"{i} {i} 0 : h 3 L 1e+10 L0 0\n" for i in range(n + 1))
    demands = "".join(f"{i} 5\n" for i in range(1, n + 1))
    instance = catalogue.loads(
        f"Type 1\nn {n}\nl 1\nu 3\nf 9\nC 1e+10\nQ 50\nk 2085\n{sites}d\n{demands}"
    )
    assert (instance.vehicles, instance.first_production, instance.sites[1].holding) == (
        vehicles,
        1,
        3,
    )


def test_extension_lines_win_over_the_conventions():
    lines = (
        "mc 15\nfleet_size inf\nfirst_production 1\ncustomer_holding file\ndistance_rule exact\n"
    )
    instance = catalogue.loads(TEXT.replace("mc 15\n", lines))
    assert (instance.vehicles, instance.first_production, instance.distance_rule) == (
        None,
        1,
        "exact",
    )
    assert instance.sites[2].holding == 3


def test_a_conventional_instance_is_written_without_extensions():
    expected = TEXT.replace("h 1 L 30", "h 0 L 30").replace("h 3", "h 0")
    assert catalogue.dumps(catalogue.loads(TEXT)) == expected


@pytest.mark.parametrize("seed", range(25))
def test_saving_and_reopening_loses_nothing(seed):
    instance = random_instance(seed, n=(0, 1, 3, 14)[seed % 4], periods=1 + seed % 3)
    words = random.Random(seed).choice(
        ["plain", 'a : "b" # c', "<b>=Ünï\t\\", "two\nlines ", "d", "#: title"]
    )
    instance = replace(
        with_site(instance, 0, instance.sites[0]._replace(name=words)), name=words, notes=words
    )
    assert catalogue.loads(catalogue.dumps(instance)) == instance


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("\n", "\r\n"),
        "\ufeffMy plan\n" + TEXT.replace(" ", "\t"),
        TEXT.upper().replace(" : ", ":"),
        TEXT.replace("Q 40", "Q = 40,0  # each").replace(
            "1 4 5 6\n2 7 8 9", "2 7 8 9\n\n1 4 5 6.0"
        ),
    ],
)
def test_untidy_files_read_the_same(tmp_path, text):
    assert read_text(tmp_path, text).instance == catalogue.loads(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Type 2", "Type 3", "line 1: the Type is one of 1, 2"),
        ("Q 40\n", "", "Q is missing"),
        ("mc 15\n", "", "mc is missing"),
        ("k 2", "k 0", "line 8: .*at least 1"),
        ("f 50", "f 50\nf 60", "line 6: .*given twice"),
        ("f 50", "f 50\nspeed 3", "line 6: unknown key"),
        ("L 30", "L -30", "line 11: .*negative"),
        ("L 30 L0 0", "L 30", "line 11: expected"),
        ("n 2", "n 3", "site 3 is missing"),
        ("n 2", "n 99999999999", "above the limit"),
        ("1 4 5 6", "1 4 5", "line 14: customer 1 has 2 demands"),
        ("1 4 5 6", "1 4 x 6", "line 14: a demand"),
        ("1 4 5 6", "1 4 -5 6", "line 14: .*period 2 is negative"),
        ("2 7 8 9\n", "", "demand row 2 is missing"),
        ("d\n1 4 5 6\n2 7 8 9\n", "", "cut short"),
    ],
)
def test_a_bad_file_names_the_line_and_the_cause(old, new, words):
    with pytest.raises(InputError, match=words):
        catalogue.loads(TEXT.replace(old, new))


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path):
    rng, refused = random.Random(1), 0
    table = catalogue.render(catalogue.loads(TEXT), "csv").content
    for attempt in range(600):
        text, options = (TEXT, catalogue.DEFAULTS) if attempt % 2 else (table, TABLE)
        at = rng.randrange(len(text))
        junk = rng.choice(
            ["", "-", " ", "\n", ":", "x", "inf", "1e99", ".", ",", "#", '"', "nan", "0"]
        )
        try:
            instance = read_text(
                tmp_path,
                text[:at] + junk + text[at + rng.choice([0, 1, 5, 999]) :],
                options=options,
            )[0]
        except InputError:
            refused += 1
        else:
            assert catalogue.loads(catalogue.dumps(instance)) == instance
    assert 100 < refused < 600


@needs_shared
def test_public_files_of_both_types_are_read():
    boudia = catalogue.read(PRP / "boudia" / "B_200_instance1.prp").instance
    assert (boudia.n, boudia.periods, boudia.vehicles) == (200, 20, 13)
    assert boudia.sites[0].initial == boudia.period_demands[0]
    assert catalogue.read(PRP / "archetti" / "A_050_ABS1_50_1.prp").instance.vehicles is None


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_a_table_holds_the_whole_instance(tmp_path, ending):
    instance = random_instance(5)
    instance = with_site(
        instance, 1, instance.sites[1]._replace(name="=SUM(A1), Ünï", x=Decimal("-1.125"))
    )
    catalogue.write(instance, tmp_path / f"t.{ending}")
    assert catalogue.read(tmp_path / f"t.{ending}", TABLE).instance == instance


@pytest.mark.parametrize(
    "periods", ["1;2;3", "Mon;Tue;Wed", "Day 1;Day 2;Day 3", "2025-03-01;2025-03-02;2025-03-03"]
)
def test_a_spreadsheet_with_the_headers_that_people_write(tmp_path, periods):
    text = (
        "Week 10\nName;X;Y;Max"
        f" stock;{periods}\nDepot;0;0;;;;\nBaker;3;4;20;1,5;;3\nCafé;6;8;;4;5;6\n"
    )
    instance, notices, _ = read_text(tmp_path, text, "week.csv", TABLE)
    assert instance.sites[1:] == (
        Site(3, 4, 0, 20, 0, (Decimal("1.5"), 0, 3), "Baker"),
        Site(6, 8, 0, INF, 0, (4, 5, 6), "Café"),
    )
    assert any("setups are free" in notice for notice in notices)


def test_a_bad_cell_is_named_by_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 5: the demand in period 2"):
        read_text(tmp_path, "Title\n\nname,x,y,1,2\ndepot,0,0,,\nA,1,1,3,many\n", "t.csv", TABLE)
    with pytest.raises(
        InputError, match=r"(?s)line 2: the number of vehicles must.*line 2: the distance rule must"
    ):
        read_text(
            tmp_path,
            "name,x,y,1,vehicles,distance rule\ndepot,0,0,,1.5,near\nA,1,1,3,,\n",
            "t.csv",
            TABLE,
        )
    with pytest.raises(InputError, match="period 2 has no column"):
        read_text(tmp_path, "name,x,y,day 1,day 3\ndepot,0,0,,\nA,1,1,3,4\n", "t.csv", TABLE)


def test_demands_come_from_a_grid_or_a_list(tmp_path):
    instance = catalogue.loads(TEXT)
    instance = with_site(instance, 2, instance.sites[2]._replace(name="Baker"))
    book = openpyxl.Workbook()
    for row in (["Customer", 1, 2], ["baker", 1.5, 2]):
        book.active.append(row)
    book.save(tmp_path / "grid.xlsx")
    grid, notices, *_ = with_demands(instance, tmp_path / "grid.xlsx")
    assert [site.demands for site in grid.sites] == [(), (4, 5), (Decimal("1.5"), 2)]
    assert "from 3 to 2 periods" in notices[0]
    (tmp_path / "list.csv").write_text("customer,period,demand\n1,4,9\nBaker,1,3\n")
    listed = with_demands(instance, tmp_path / "list.csv").instance
    assert [site.demands for site in listed.sites[1:]] == [(0, 0, 0, 9), (3, 0, 0, 0)]
    (tmp_path / "list.csv").write_text("customer,period,demand\n1,1,9\nButcher,1,3\n")
    with pytest.raises(InputError, match=r"line 3: no customer .*Butcher"):
        with_demands(instance, tmp_path / "list.csv")


def test_the_plan_table_lists_production_and_deliveries(tmp_path):
    solution_file.write(Solution("pidrp", BEFORE_BACKWARD, 0), tmp_path / "plan.csv", BACKWARD)
    assert (tmp_path / "plan.csv").read_text().splitlines()[1:4] == [
        "1,produce,,,,,12,,0",
        "1,deliver,1,1,1,,4,8,0",
        "1,deliver,1,2,5,,4,4,0",
    ]


def test_the_example_opens():
    instance = catalogue.read(EXAMPLE).instance
    assert (instance.n, instance.periods, instance.vehicles) == (10, 6, 2)


def test_the_generator_follows_the_papers_recipe():
    large = generate("production_routing", {"n": 100, "periods": 21, "seed": 3})
    small = generate("production_routing", {"n": 12, "periods": 5, "seed": 3})
    assert large.with_periods(5).sites[:13] == small.sites
    assert (large.sites[0][:2], large.capacity, large.distance_rule) == ((0, 0), 100, "exact")
    assert {site.holding for site in large.sites[1:]} == set(range(1, 11))
    assert {demand for site in large.sites for demand in site.demands} == set(range(51))
    assert generate("production_routing", recorded(small.generated)) == small
    with pytest.raises(InputError, match="above the capacity"):
        generate("production_routing", {"most_demand": 101})


def test_a_seed_gives_the_same_instance_in_every_release():
    assert generate("production_routing", {"n": 1, "periods": 3, "seed": 1}).sites[1] == Site(
        38, 27, 10, INF, 0, (42, 35, 45)
    )


def test_the_fleet_is_announced_only_where_k_says_otherwise():
    text = catalogue.dumps(travis.generate("pidrp", n=5))
    assert "k 5\n" in text and catalogue.read_source(Source(text)).notices == ()
    (notice,) = catalogue.read_source(Source(text.replace("k 5\n", "k 2\n"))).notices
    assert "the fleet is unlimited, whatever k says" in notice
