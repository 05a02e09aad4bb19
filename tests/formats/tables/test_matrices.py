"""Matrices as routing services, GIS programs and spreadsheets save them."""

import datetime

import pytest

from tests.formats.samples import reading, said, workbook
from tests.formats.tables.test_workbooks import book, warnings
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats import catalogue

SITES = (
    "name,x,y,demand,from,to\nDepot,0,0,0,06:00,18:00\n"
    "Fern,30,40,2,08:00,10:00\nOak,60,80,1,09:00,11:00\n"
)
EVEN = [[0, 10, 15], [10, 0, 7], [15, 7, 0]]
NAMES = ["Depot", "Fern", "Oak"]
SQUARE = [[None, *NAMES], *([name, *row] for name, row in zip(NAMES, EVEN, strict=True))]
FAR = [SQUARE[0], *([name, *(99 * time for time in row)] for name, *row in SQUARE[1:])]
SECONDS = "Depot,0,600,900\nFern,600,0,420\nOak,900,420,0\n"


def with_matrix(folder, content, sites=SITES, **options):
    path = folder / "matrix"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return reading(folder, sites, matrix=str(path), **options)


def times(result):
    return [[result.instance.travel(i, j) for j in range(3)] for i in range(3)]


def listed(header, row="{0},{1},{2}"):
    ways = [("Depot", "Fern", 10), ("Depot", "Oak", 15), ("Fern", "Oak", 7)]
    return "\n".join(
        [header, *(row.format(a, b, time, time * 60, time * 500) for a, b, time in ways)]
    )


FORMS = {
    "seconds": listed("from,to,duration (s)", "{0},{1},{3}"),
    "suffix": listed("origin,destination,travel_time_seconds", "{0},{1},{3}"),
    "unit alone": listed("from,to,secs", "{0},{1},{3}"),
    "row of units": listed("from,to,time\n,,s", "{0},{1},{3}"),
    "title": listed("Driving times in seconds\nfrom,to,time", "{0},{1},{3}"),
    "ids": listed("from_id,to_id,time"),
    "gis": listed(
        "OBJECTID,OriginID,DestinationID,Total_Length,Total_TravelTime", "9,{0},{1},{4},{2}"
    ),
    "time, not distance": listed("source,target,distance (m),duration [min]", "{0},{1},{4},{2}"),
    "other order": listed("minutes;To;From", "{2};{1};{0}"),
    "unknown headers": listed("Abfahrt,Ankunft,Wert"),
    "no header": "0,1,10\n0,2,15\n1,0,10\n1,2,7\n2,0,15\n2,1,7\n",
    "units in cells": listed("from,to,time", "{0},{1},{3} s"),
    "clock": listed("from,to,time", "{0},{1},0:{2:02}:00"),
    "corner": "time (s),Depot,Fern,Oak\n" + SECONDS,
    "title of a square": "Travel time (seconds)\n,Depot,Fern,Oak\n" + SECONDS,
    "unit in labels": ",Depot (s),Fern (s),Oak (s)\n" + SECONDS,
    "units below labels": ",Depot,Fern,Oak\n,s,s,s\n" + SECONDS,
    "captioned units": "time,Depot,Fern,Oak\nunit,(s),(s),(s)\n" + SECONDS,
    "remarks beside units": listed("from,to,time\n(name),(name),(s)", "{0},{1},{3}"),
    "hours and minutes": listed("from,to,time", "{0},{1},0h{2:02}"),
    "zeros below": "0,10,15\n0,0,7\n0,0,0\n",
    "zeros above": "0,0,0\n10,0,0\n15,7,0\n",
    "zeros in a list": "from,to,time\n0,1,10\n0,2,15\n1,0,0\n1,2,7\n2,0,0\n2,1,0\n",
    "NA above": "NA,NA,NA\n10,NA,NA\n15,7,NA\n",
    "dashes below": "-,10,15\n-,-,7\n-,-,-\n",
    "margin": book([[], *([None, None, *row] for row in SQUARE)]),
    "captions": book(
        [[None, None, "To"], [None, *SQUARE[0]], *(["From", *row] for row in SQUARE[1:])],
        "C1:E1 A3:A5",
    ),
    "merged corner": book(
        [["Minutes", None, "To"], [None, *SQUARE[0]], *(["From", *row] for row in SQUARE[1:])],
        "A1:B2 C1:E1 A3:A5",
    ),
    "merged origin": book([["from", "to", "time"], [0, 1, 10], [None, 2, 15], [1, 2, 7]], "A2:A3"),
    "durations": book([[datetime.timedelta(minutes=time) for time in row] for row in EVEN]),
    "second sheet": workbook(Sites=[line.split(",") for line in SITES.split()], Roads=SQUARE),
    "sheet of times": workbook(Distances=FAR, Times=SQUARE),
    "unit in the sheet's name": workbook(Seconds=[[time * 60 for time in row] for row in EVEN]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_minutes(tmp_path, form):
    result = with_matrix(tmp_path, FORMS[form])
    assert times(result) == EVEN
    assert not warnings(result)


@pytest.mark.parametrize("word", ["null", "NA", "N/A", "NaN", "None", "-", "#N/A"])
def test_a_missing_value_is_no_road(tmp_path, word):
    result = with_matrix(tmp_path, f"0,10,{word}\n10,0,7\n16,{word},0\n")
    assert times(result) == [[0, 10, INF], [10, 0, 7], [16, INF, 0]]
    assert f"'{word}' on line 1 were read as no road" in said(result)


def test_inf_in_one_half_is_a_set_of_one_way_roads(tmp_path):
    assert times(with_matrix(tmp_path, "0,10,15\ninf,0,7\ninf,inf,0\n"))[2] == [INF, INF, 0]


def test_distances_become_minutes_at_a_speed(tmp_path):
    metres = listed("from,to,distance (m)", "{0},{1},{4}")
    assert times(with_matrix(tmp_path, metres, speed=30)) == EVEN
    assert "give --speed" in warnings(with_matrix(tmp_path, metres))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("0,10,15\n0,0,7\n15,7,0\n", "from site 1 to site 0"),
        (listed("from,to,time (ticks)"), "'ticks' is unknown"),
        (listed("from,to,time by van,time by bike", "{0},{1},{2},{3}"), "not 'time by bike'"),
    ],
)
def test_doubts_are_warnings(tmp_path, content, warning):
    assert warning in warnings(with_matrix(tmp_path, content))


def test_a_label_that_two_sites_share_is_refused(tmp_path):
    with pytest.raises(InputError, match="several sites are called 'Fern'"):
        with_matrix(tmp_path, "from,to,time\nDepot,Fern,3\n", SITES.replace("Oak", "Fern"))


def test_the_sheet_flag_reaches_the_matrix_beside_a_text_file(tmp_path):
    assert times(with_matrix(tmp_path, workbook(One=FAR, Two=SQUARE), sheet="Two")) == EVEN


def test_a_loading_instance_takes_an_explicit_matrix(tmp_path):
    expected = ((0, 10, 15), (11, 0, 7), (16, 8, 0))
    text = "0,10,15\n11,0,7\n16,8,0\n"
    plain = catalogue.dumps(reading(tmp_path, SITES, problem="loading").instance)
    for sites in (SITES, plain, "name,demand\nDepot,0\nFern,2\nOak,1\n"):
        instance = with_matrix(tmp_path, text, sites, problem="loading").instance
        assert instance.matrix == expected
        assert instance.laid_out == (sites not in (SITES, plain))
        assert catalogue.loads(catalogue.dumps(instance)) == instance


def test_a_loading_instance_takes_the_distance_and_keeps_the_map_for_gaps(tmp_path):
    result = with_matrix(tmp_path, "from,to,time,distance (m)\n0,1,9,52000\n", problem="loading")
    assert result.instance.matrix == ((0, 52, 100), (52, 0, 50), (100, 50, 0))


def test_a_row_of_several_units_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match="line 2: the row of units names several"):
        with_matrix(tmp_path, ",Depot,Fern,Oak\n,s,min,s\n" + SECONDS)
