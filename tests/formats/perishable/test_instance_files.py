"""The Travis, TOPTW and Solomon files, and what survives a trip through each format."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.samples import CSV, SOLOMON, TOPTW, TRAVIS, reading, said
from tests.support import EXAMPLE_1, SHARED, needs_shared, random_instance
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats import catalogue
from travis.problems.geometry.distances import RULES
from travis.problems.perishable.instance import Instance, Site, Weights

amounts = st.integers(0, 10**6) | st.decimals(0, 10**6, places=3)
places = st.integers(-(10**6), 10**6) | st.decimals(-1000, 1000, places=2)


@st.composite
def instances(draw, texts):
    sites = []
    for _ in range(draw(st.integers(1, 5))):
        demand, opens, length, service, priority = (draw(amounts) for _ in range(5))
        sites.append(
            Site(
                demand,
                opens,
                opens + length,
                draw(places),
                draw(places),
                service,
                priority,
                draw(texts),
            )
        )
    site = st.integers(0, len(sites) - 1)
    return Instance(
        tuple(sites),
        tuple(draw(st.lists(amounts, min_size=1, max_size=3))),
        draw(amounts | st.just(INF)),
        draw(amounts.filter(bool) | st.just(INF)),
        draw(st.sampled_from(list(RULES))),
        draw(st.dictionaries(st.tuples(site, site), amounts | st.just(INF), max_size=4)),
        Weights(draw(amounts), draw(amounts), draw(st.none() | amounts)),
        *(draw(texts) for _ in range(3)),
    )


tricky = st.sampled_from(
    [
        "",
        "# c 1",
        ": name 1 x",
        '"',
        "```",
        "version 9",
        "DIMENSION : 3",
        "x,y\n1,2",
        "a\n\nb",
        "\n",
    ]
)


@given(instances(st.text(max_size=8) | tricky))
def test_the_travis_file_loses_nothing(instance):
    assert catalogue.loads(catalogue.dumps(instance)) == instance


names = st.sampled_from(
    ["", "=1+1", "'=x", "<b>x</b>", 'a, "b"; c', "-5", "Müller", "# 7", "12", "two\nlines", "Total"]
)


@pytest.mark.parametrize("format", ["csv", "tsv", "xlsx"])
@given(instance=instances(names))
def test_a_table_keeps_the_sites(tmp_path, format, instance):
    result = reading(tmp_path, catalogue.render(instance, format).content)
    assert (result.format, result.instance.sites) == (format, instance.sites)


def test_our_own_table_opens_even_if_its_windows_look_like_serial_dates(tmp_path):
    instance = Instance((Site(0, 45000, 45100, 0, 0), Site(3, 45010, Decimal("45020.5"), 1, 1)))
    assert (
        reading(tmp_path, catalogue.render(instance, "csv").content).instance.sites
        == instance.sites
    )


@pytest.mark.parametrize("format", ["toptw", "solomon"])
@given(instance=instances(st.just("")))
def test_the_public_formats_keep_the_sites_numbers(format, instance):
    read = catalogue.loads(catalogue.render(instance, format).content)
    assert [site[:6] for site in read.sites] == [site[:6] for site in instance.sites]


def test_a_plain_instance_has_five_header_lines_and_then_only_c_lines():
    instance = Instance(
        (Site(0, 0, 1000, 50, 50), Site(45, 20, 47, 79, 61)), (200, 250), 310, Decimal("20.5")
    )
    plain = "n 1\nV 2\ns 200 250\nB 310\nR 20.5\nc 0 0 0 1000 50 50\nc 1 45 20 47 79 61\n"
    assert catalogue.dumps(instance) == plain
    described = replace(
        instance,
        name="A",
        notes="b",
        generated="n=1",
        sites=[instance.sites[0], Site(45, 20, 47, 79, 61, name="c")],
    )
    assert [
        line for line in catalogue.dumps(described).splitlines() if line[0] != "#"
    ] == plain.splitlines()


def test_the_travis_file_is_read_exactly(tmp_path):
    instance = reading(tmp_path, "# Monday\n" + TRAVIS + "name 2 Corner shop # new\n").instance
    assert instance.sites[1] == Site(Decimal("45.5"), 20, 47, -79, 61)
    assert (instance.capacities, instance.lifespan, instance.rate) == (
        (200, 250),
        310,
        Decimal("20.5"),
    )
    assert (instance.travel(0, 1), instance.travel(1, 0)) == (4, INF)
    assert (instance.notes, instance.sites[2].name) == ("Monday", "Corner shop")


def test_a_lone_seventh_number_is_pointed_out(tmp_path):
    assert "first line 6" in said(reading(tmp_path, TRAVIS.replace("1000", "1\xa0000")))


def test_toptw_is_orienteering_under_the_published_rounding(tmp_path):
    instance = reading(tmp_path, TOPTW).instance
    assert instance.sites[2] == Site(30, 25, 870, 15, 70, Decimal("9.5"))
    assert (instance.capacities, instance.lifespan, instance.rate, instance.closing_time) == (
        (INF,),
        INF,
        INF,
        900,
    )
    assert instance.travel(0, 1) == Decimal("18.6")
    assert reading(tmp_path, TOPTW.replace("15.00", "15.25")).instance.travel(0, 1) == Decimal(
        "18.68"
    )
    assert reading(tmp_path, TOPTW, vehicles=3).instance.capacities == (INF,) * 3


def test_solomon_is_adapted_and_says_so(tmp_path):
    result = reading(tmp_path, SOLOMON)
    instance = result.instance
    assert instance.sites[1] == Site(Decimal("10.5"), 12, 167, 30, 40, 9)
    assert (instance.name, instance.capacities, instance.lifespan) == ("SMALL", (70, 70), 500)
    assert instance.rate == Decimal("92.5926")  # 1000 / (0.06 × (50 + 40 + 50 + 40))
    assert all(part in said(result) for part in ("500 (--lifespan)", "92.5926 (--rate"))


def test_the_user_changes_solomons_assumptions(tmp_path):
    instance = reading(
        tmp_path, SOLOMON, lifespan="90", rpt=0.5, capacity="inf", vehicles=3, service="0"
    ).instance
    assert (instance.lifespan, instance.rate, instance.capacities) == (
        90,
        Decimal("11.1111"),
        (INF,) * 3,
    )
    assert instance.sites[1].service == 0


@pytest.mark.parametrize(
    ("format", "kept"),
    [("csv", {"names", "priorities"}), ("toptw", set()), ("solomon", {"instance's name"})],
)
def test_what_a_format_cannot_hold_is_named(format, kept):
    plant, *customers = EXAMPLE_1.sites
    sites = (plant, *(site._replace(name="x", priority=2) for site in customers))
    changes = {
        "capacities": (5, 6),
        "distance_rule": "exact",
        "weights": Weights(1),
        "generated": "n=5",
    }
    (notice,) = catalogue.render(
        replace(EXAMPLE_1, sites=sites, name="a", notes="b", **changes), format
    ).notices
    parts = (
        "lifespan,rate,fleet,distance rule,matrix,weights,priorities,names,instance's"
        " name,notes,generator"
    )
    assert {part for part in parts.split(",") if part not in notice} == kept


def test_nothing_is_named_when_nothing_is_lost(tmp_path):
    assert catalogue.render(reading(tmp_path, CSV).instance, "csv").notices == ()
    assert catalogue.render(reading(tmp_path, TOPTW).instance, "toptw").notices == ()


def test_the_ending_chooses_the_format_to_write(tmp_path):
    instance = random_instance(1, 4)
    for name, format in {
        "a.TSV": "tsv",
        "a.xlsx": "xlsx",
        "a.txt": "travis",
        "a": "travis",
    }.items():
        catalogue.write(instance, tmp_path / name)
        assert catalogue.read(tmp_path / name).format == format
        assert catalogue.needs_preview(tmp_path / name) == (format != "travis")
    for name, message in {
        "a.vrp": "cannot hold perishable",
        "a.json": "cannot be written as .json",
    }.items():
        with pytest.raises(InputError, match=message):
            catalogue.write(instance, tmp_path / name)
        assert not (tmp_path / name).exists()


@needs_shared
@pytest.mark.parametrize(
    ("folder", "format"), [("perishable", "travis"), ("toptw", "toptw"), ("solomon", "solomon")]
)
def test_every_public_file_opens(folder, format):
    readings = [catalogue.read(path) for path in (SHARED / "data" / folder).glob("*.txt")]
    assert {result.format for result in readings} == {format}
    assert all(
        catalogue.loads(catalogue.dumps(result.instance)) == result.instance for result in readings
    )


@needs_shared
def test_solomons_c101_as_a_table_has_the_same_sites():
    table = catalogue.read(SHARED / "data" / "odd" / "C101.csv")
    assert (
        table.instance.sites
        == catalogue.read(SHARED / "data" / "solomon" / "C101.txt").instance.sites
    )
    assert "capacity is unlimited" in said(table)
