"""What holds for every reader: flags, rounding, limits, code pages, names, and naming a guess."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.samples import reading, said
from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST
from travis.experiments.plan import parse_plan
from travis.formats import catalogue
from travis.formats.text.decoding import decode
from travis.problems.loading import instance as loading
from travis.problems.perishable import instance as perishable
from travis.problems.production_routing import instance as production

TARGETS = [
    (problem, name) for name, format in catalogue.FORMATS.items() for problem in format.problems
]
POINTS = [(0, 0), (31, 40), (70, 13)]


def instance_of(problem, points=POINTS, name=""):
    places = [(min(i, 1), x, y, name) for i, (x, y) in enumerate(points)]
    if problem == "loading":
        return loading.Instance(tuple(loading.Site(*place) for place in places), 50)
    if problem == "perishable":
        return perishable.Instance(
            tuple(perishable.Site(q, 0, 900, x, y, name=name) for q, x, y, _ in places)
        )
    sites = (production.Site(x, y, demands=(3, 4) if q else (), name=name) for q, x, y, _ in places)
    return production.Instance(tuple(sites), 2)


def reread(folder, instance, problem, format, **options):
    content = catalogue.render(instance, format).content
    return reading(folder, content, problem=problem.replace("_", "-"), **options)


FLAGS = {
    "sheet": "Other",
    "columns": "x=y,y=x",
    "plant": "1",
    "plant_at": "5 5",
    "demand": "7",
    "service": "6",
    "speed": 30,
    "lifespan": "77",
    "rate": "3",
    "rpt": 0.5,
    "capacity": "44",
    "vehicles": 3,
    "distance_rule": "floor",
    "separator": "bar",
    "dates": "day-first",
    "times": "days",
}


@pytest.mark.parametrize(("problem", "format"), TARGETS)
def test_a_flag_has_an_effect_or_is_named(tmp_path, problem, format):
    instance = instance_of(problem)
    plain = reread(tmp_path, instance, problem, format)
    silent = []
    for name, value in FLAGS.items():
        try:
            result = reread(tmp_path, instance, problem, format, **{name: value})
        except InputError:
            continue
        news = " ".join(set(result.notices) - set(plain.notices))
        if result.instance == plain.instance and f"--{name.replace('_', '-')}" not in news:
            silent.append(name)
    assert silent == []


@pytest.mark.parametrize("format", ["travis", "toptw", "solomon", "csv", "xlsx"])
def test_rpt_sets_the_rate(tmp_path, format):
    instance = instance_of("perishable", [(0, 0), (30, 40), (60, 80)])
    assert reread(tmp_path, instance, "perishable", format, rpt=0.5).instance.rate == 10
    assert "--rpt gives way" in said(
        reread(tmp_path, instance, "perishable", format, rpt=0.5, rate="4")
    )


@pytest.mark.parametrize(("problem", "format"), TARGETS)
def test_rounding_that_distorts_only_the_short_legs_is_noted(tmp_path, problem, format):
    far_apart_in_the_file = [
        (i + 900 * (side % 2), i + 900 * (side // 2)) for i in range(3) for side in range(4)
    ]
    clusters = [(x + dx, y) for dx in (0, 2) for x, y in far_apart_in_the_file]
    dense = reread(tmp_path, instance_of(problem, clusters), problem, format, distance_rule="ceil")
    assert "(the rule ceil): the rounding distorts" in said(dense)
    assert "distorts" not in said(reread(tmp_path, instance_of(problem), problem, format))


def test_given_times_are_not_rounded(tmp_path):
    small = instance_of("perishable", [(0, 0), (Decimal("0.3"), 0)])
    assert "distorts" in said(reread(tmp_path, small, "perishable", "travis"))
    assert not reread(
        tmp_path, replace(small, travel_times={(0, 1): 5}), "perishable", "travis"
    ).notices


@pytest.mark.parametrize("huge", ["1e20", "1E+30", "1.7976931348623157e308", "9223372036854775807"])
@pytest.mark.parametrize("problem", list(catalogue.OWN))
def test_a_huge_limit_is_no_limit(tmp_path, problem, huge):
    instance = instance_of(problem)
    instance = replace(instance, capacity=INF) if problem == "loading" else instance
    text = catalogue.dumps(instance)
    result = reading(tmp_path, text.replace(" inf", f" {huge}"))
    assert result.instance == instance
    assert "was read as inf" in said(result)


def test_a_huge_end_of_a_window_is_the_largest_but_a_huge_demand_is_a_fault(tmp_path):
    text = catalogue.dumps(instance_of("perishable"))
    assert (
        reading(tmp_path, text.replace("1 0 900", "1 0 1e20")).instance.sites[1].closes == LARGEST
    )
    with pytest.raises(InputError, match="the demand is above the limit"):
        reading(tmp_path, text.replace("1 0 900", "1e20 0 900"))


@pytest.mark.parametrize(
    ("names", "encoding", "telling"),
    [
        ("Café du Port,Sacré-Cœur", "cp1252", "Cœur"),
        ("Œufs frais,L’Étoile,Kœnig", "cp1252", "Œufs"),
        ("Müller,José,Søren,5 m³,12 €,£5", "cp1252", "Søren"),
        ("Kraków,Leśna", "cp1250", "Leśna"),
        ("Śrem", "cp1250", "Śrem"),
        ("Michał", "cp1250", "Michał"),
        ("Dvořák", "cp1250", "Dvořák"),
        ("Beşiktaş,Doğan", "cp1254", "Beşiktaş"),
        ("Müller,Café", "cp850", "Müller"),
        ("Müller,Café,Hôtel", "mac_roman", "Müller"),
    ],
)
def test_the_code_page_is_the_one_whose_words_make_sense(names, encoding, telling):
    text, notice = decode(names.encode(encoding))
    assert text == names
    assert f"read as {encoding}; if '{telling}'" in notice


CONTROLS = [*map(chr, range(32)), *map(chr, range(127, 160)), "\u2028", "\u2029"]
PIECES = [
    *CONTROLS,
    "\r\n",
    "a",
    "=",
    "'",
    '"',
    ",",
    "_x000D_",
    "\n# a",
    "\n```\n",
    "\x1b[0m",
    "\nDIMENSION : 3",
]
NAMED = [(problem, format) for problem, format in TARGETS if format not in ("toptw", "solomon")]


@pytest.mark.parametrize(("problem", "format"), NAMED)
def test_each_control_character_survives_in_a_name(tmp_path, problem, format):
    names = [f"{sign}a{sign}b{sign}" for sign in CONTROLS]
    instance = instance_of(problem, [(100 * i, 0) for i in range(len(names))])
    sites = tuple(
        site._replace(name=name) for site, name in zip(instance.sites, names, strict=True)
    )
    result = reread(tmp_path, replace(instance, sites=sites), problem, format)
    assert [site.name for site in result.instance.sites] == names


def test_a_line_separator_that_another_program_left_unquoted_stays_in_its_cell(tmp_path):
    text = "name,x,y,demand\nDepot,0,0,0\nFern\u2028Cafe,30,40,2\n"
    assert reading(tmp_path, text).instance.sites[1].name == "Fern\u2028Cafe"
    assert reading(tmp_path, text.replace("\u2028", " ").replace("\n", "\u2028")).instance.n == 1


@given(
    target=st.sampled_from(NAMED), name=st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
)
def test_any_mixture_of_them_survives(tmp_path, target, name):
    result = reread(tmp_path, instance_of(target[0], name=name), *target)
    assert [site.name for site in result.instance.sites] == [name] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "3 3 120 2\n0 10 20 300 90 0.03\n1 40 60 20 60 0 20 0.02\n2 70 10 30 90 0 30 0.03\n",
            "DIMACS",
        ),
        ("2 4 3 2\n0 80\n0 80\n1 37 52 0 7 1 2 1 2\n", "assumed to be a TOPTW file"),
        ("n 2\nm 2\ntmax 25\n1 2 0\n", "assumed to be a Travis instance file"),
        ("25 200 1\n0 40 50 0 0 1236 0 0 0\n", "assumed to be a customer table"),
        (
            "NODE_COORD_SECTION\n1 0 0\nDEMAND_SECTION\n1 0\nCAPACITY_SECTION\n1 6\n",
            "CAPACITY_SECTION is not read",
        ),
        (
            "CAPACITY : 5\nNODE_COORD_SECTION\n1 0 0\nLINEHAUL_SECTION\n1 0\n",
            "LINEHAUL_SECTION is unknown",
        ),
    ],
)
def test_a_refusal_says_what_was_assumed_or_not_read(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        reading(tmp_path, text)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('[generate]\ncount = "2"', 'count must be a whole number, not "2", which is text'),
        ('seeds = [1, "2"]', '"2", which is text'),
        ("[generate]\nn =\xa010", r"line 3.*no-break space \(U\+00A0\)"),
        ("\u200bseeds = 1", "zero width space"),
        ("model = “svesp”", 'left double quotation mark.*type "'),
        ('model = "svesp\xa0"', "no-break space"),
        (r'files = "C:\Users\a.txt"', "write a path with /"),
    ],
)
def test_a_plan_names_what_the_eye_misses(line, message):
    with pytest.raises(InputError, match=message):
        parse_plan(f'solvers = ["api"]\n{line}\n', Path("plan.toml"))
