"""A broken file is refused with the line and the cause; an oversized one,
before it costs anything.
"""

import gzip
import io
import random
import time
import tracemalloc
import zipfile

import pytest

from tests.formats.samples import CSV, SAMPLES, SOLOMON, TOPTW, TRAVIS, reading, workbook
from travis.core.errors import InputError
from travis.formats import catalogue, limits, solution_file
from travis.formats.perishable import clipboard
from travis.formats.preview import preview


def without(text, start):
    return "".join(line for line in text.splitlines(True) if not line.lstrip().startswith(start))


def doubled(text, start):
    return "".join(line * (1 + line.lstrip().startswith(start)) for line in text.splitlines(True))


BROKEN = [
    ("", "the file is empty"),
    ("\ufeff \r\n\x1a", "the file is empty"),
    (TRAVIS[: TRAVIS.index("c 2")], "line 7: customers 2 to 3 are missing: the file is cut short"),
    (TRAVIS[: TRAVIS.index(" 56 87")], "line 8: a c line has 6 or 7 numbers"),
    ("n 3\n", "the lifespan B is missing"),
    (without(TRAVIS, "c 2"), "line 8: customer 2 is missing before customer 3"),
    (doubled(TRAVIS, "c 2"), "line 9: customer 2 is given twice, first on line 8"),
    (doubled(TRAVIS, "B"), "line 5: the lifespan B is given twice"),
    (doubled(TRAVIS, "t 0"), "line 11: the travel time from 0 to 1 is given twice"),
    (TRAVIS.replace("n 3", "n 2"), "line 9: there is no customer 3"),
    (TRAVIS.replace("n 3", "n 2.5"), "line 1: the number of customers n must be a whole number"),
    (TRAVIS.replace("V 2", "V 3"), "line 3: V is 3, but the count of capacities in s is 2"),
    (TRAVIS.replace("45.5", "nan"), "line 7: the demand is not a number: 'nan'"),
    (TRAVIS.replace("45.5", "4_5"), "line 7: the demand is not a number"),
    (TRAVIS.replace("45.5", "4²"), "line 7: the demand is not a number"),
    (TRAVIS.replace("45.5", "inf"), "line 7: the demand must be finite"),
    (TRAVIS.replace("45.5", "-4"), "line 7: customer 1: the demand is negative"),
    (TRAVIS.replace("45.5", "1e13"), "line 7: the demand is above the limit"),
    (TRAVIS.replace("45.5", "1e999999999"), "line 7: the demand has too large an exponent"),
    (TRAVIS.replace("45.5", "1e-99"), "line 7: the demand has more than 60 decimal places"),
    (TRAVIS.replace("45.5", "9" * 5000), "line 7: the demand has too many digits"),
    (
        TRAVIS.replace("77 96", "96 77"),
        "line 8: customer 2: the window closes at 77, before it opens at 96",
    ),
    (TRAVIS.replace("R 20.5", "R 0"), "line 5: the production rate R must be above 0"),
    (TRAVIS.replace("R 20.5", "R 1e-20"), "line 5: the production rate R is so low"),
    (TRAVIS.replace("t 0 1 4", "t 0 7 4"), "line 10: there is no customer 7"),
    (TRAVIS.replace("t 0 1 4", "t 0 1 -4"), "line 10: the travel time is negative"),
    (TRAVIS + "shifts 2\n", "line 12: unknown key 'shifts'.*newer release"),
    (TRAVIS + "distance manhattan\n", "line 12: the distance rule is one of"),
    ("version 3\nsomething new\n", "line 1: the file is from a newer release of Travis"),
    (TRAVIS + "#: version 3\n", "line 12: the file is from a newer release of Travis"),
    (TOPTW[: TOPTW.rindex(" 146")], "line 6: the row has 9 numbers instead of 10"),
    (without(TOPTW, "3 42"), "customer 3 is missing: the file is cut short"),
    (doubled(TOPTW, "1 45"), "line 5: customer 1 is given twice"),
    (without(SOLOMON, "2      30"), "line 12: customer 2 is missing"),
    (without(SOLOMON, "0      0"), "line 10: customer 0 is missing"),
    (SOLOMON.replace("146         9", "146"), "line 13: a row has 7 numbers"),
    (
        SOLOMON.replace("  2         70", "  2"),
        "line 5: expected the number of vehicles and their capacity",
    ),
    (SOLOMON[: SOLOMON.index("CUSTOMER")], "no customer rows"),
    (without(CSV, "2,"), "line 4: customer 2 is missing before customer 3.*--columns number=none"),
    (doubled(CSV, "2,"), "line 5: customer '2' is given twice, first on line 4"),
    (CSV[: CSV.rindex(",80")], "line 5: the row is cut short"),
    (
        CSV.replace("12.5", "12,5"),
        "line 3: the row has 8 cells, but the header has 7; a decimal comma",
    ),
    (CSV.replace("12.5", ""), "line 3: the demand is empty"),
    (CSV.replace("12.5", "-1"), "line 3: the demand is negative"),
    (CSV.replace("20,90", "90,20"), "line 4: the window closes at 20, before it opens at 90"),
    (CSV.replace("North", '"North'), "line 4: a quotation mark is never closed"),
    (CSV.replace("name", "demand"), "line 1: several columns are headed 'demand'"),
    (CSV.replace("demand", "wants"), "line 1: a column for demand is missing.*--columns demand="),
    (CSV.splitlines()[0], "line 1: the table has a header but no rows"),
    ("1,2,3\n4,5,6\n", "the table has no header"),
    ("Dear all,\nlunch is at noon.\n", "line 1: this is in no format that Travis reads"),
    ('{"format": "travis-solution/1", "model": "mvmtp"}', "this is a solution, not an instance"),
    ("Route #1: 2 3\nCost 4\n", "this is a solution, not an instance"),
    ("<html>\n<body>Not found</body></html>", "HTML or XML"),
    (b"%PDF-1.7\n", "a PDF document"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
    (gzip.compress(TRAVIS.encode()), "unpack it first"),
    (random.Random(1).randbytes(3000), "a binary file"),
    (workbook(a=[["demand", "x", "y"]])[:900], "the workbook is damaged or cut short"),
    (
        workbook(a=[["demand", "x", "y"], [0, 0, 0], [], ["#N/A", 1, 1]]),
        "row 4: the demand is not a number",
    ),
]


@pytest.mark.parametrize(
    ("content", "message"), BROKEN, ids=[message[:50] for _, message in BROKEN]
)
def test_a_broken_file_names_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        reading(tmp_path, content)
    assert str(refusal.value).startswith(str(tmp_path / "file"))


def test_several_faults_are_reported_at_once_in_the_order_of_their_lines(tmp_path):
    with pytest.raises(InputError) as refusal:
        reading(
            tmp_path,
            TRAVIS.replace("R 20.5", "R 0").replace("45.5", "x").replace("c 3 12", "c 3 -12"),
        )
    assert [line.split(":")[0].strip() for line in str(refusal.value).split("\n")[1:]] == [
        "line 5",
        "line 7",
        "line 9",
    ]


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        catalogue.read(tmp_path / "absent.txt")
    with pytest.raises(InputError, match="it is a folder"):
        catalogue.read(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        TRAVIS.replace("n 3", "n 4000000000"),
        TRAVIS.replace("V 2", "V 4000000000"),
        TOPTW.replace("10 3 1", "10 4000000000 1"),
        SOLOMON.replace("  2         70", "4000000000 70"),
    ],
)
def test_a_huge_count_costs_no_memory(tmp_path, content):
    reading(tmp_path, SAMPLES["travis"])
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="is 4,000,000,000, above the limit"):
            reading(tmp_path, content)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_oversized_files_are_refused_within_a_second(tmp_path):
    with (sparse := tmp_path / "sparse").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    (rows := tmp_path / "rows").write_text(
        "demand,x,y\n" + "1,2,3\n" * (limits.MOST_CUSTOMERS + 200)
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.getinfo("xl/workbook.xml").file_size = limits.MOST_BYTES + 1
    (bomb := tmp_path / "bomb").write_bytes(packed.getvalue())
    for path in (sparse, rows, bomb):
        start = time.process_time()
        with pytest.raises(InputError, match="limit"):
            catalogue.read(path)
        assert time.process_time() - start < 1


PIECES = [
    *(bytes([code]) for code in b'\n\r\t ,;|"#:-.0e\x00\x1a\xff\xa0{}[]'),
    *(
        word.encode()
        for word in [
            "nan",
            "inf",
            "-inf",
            "1e99",
            "1,234",
            "99999999999",
            "24:61",
            "null",
            "٣",
            "²",
            "\\ud800",
        ]
    ),
]
SOLUTION = """{"format": "travis-solution/1", "model": "mvmtp", "status": "feasible",
 "objective": 49, "bound": null,
"seed": 1, "seconds": 0.5, "options": {}, "vehicles": 2, "distance_rule": "ceil",
"weights": {"travel": 0, "tardiness": 1},
"production": [{"customer": 2, "start": 0, "end": 3}],
"tours": [{"vehicle": 1, "departure": 3, "stops": [{"customer": 2, "time": 77}]}]}"""
CLOCKED = """name;qty;date;window;lat;lon;service (min);type
Works;0;01/03/2025;22:00-06:00;52,5;13,4;0;depot
A;3;01/03/2025;8:30 pm - 2025-03-02 01:00+01:00;52.6° N;13,5;0:05;
"""
MATRIX = ",0,1,2,3\n0,0,4,inf,2\n1,5,0,1,1\n2,3,3,0,1.5\n3,1,1,1,0\n"
EXTENDED = (
    TRAVIS + 'distance exact\nweight fleet 0.5\npriority 1 2\n#: name 1 "A b"\n#: title "T"\n'
)


def mutated(rng, data):
    for _ in range(rng.randint(1, 4)):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        k, end = rng.randrange(len(lines)), at + rng.choice([0, 1, 1, 2, 8])
        data = rng.choice(
            [
                *[data[:at] + rng.choice(PIECES) + data[end:]] * 5,
                *[data[:at] + data[end:]] * 2,
                data[:at],
                b"\n".join(lines[:k] + lines[k + 1 :]),
                b"\n".join([*lines[:k], rng.choice(lines), *lines[k:]]),
            ]
        )
    return data


def readers():
    instance = catalogue.loads(TRAVIS)

    def round_trip(path):
        read = catalogue.read(path).instance
        assert catalogue.loads(catalogue.dumps(read)) == read

    def previewed(path):
        if (shown := preview(path, catalogue.ImportOptions())).reading is None:
            raise InputError(shown.error)

    return {
        **{
            name: (text, round_trip)
            for name, text in {**SAMPLES, "travis": EXTENDED, "clocked": CLOCKED}.items()
        },
        "preview": (CLOCKED, previewed),
        "solution": (SOLUTION, lambda path: solution_file.read(path, instance)),
        "matrix": (MATRIX, lambda path: catalogue.with_matrix(instance, path)),
        "clipboard": (
            CSV,
            lambda path: clipboard.sites_from_text(path.read_text(errors="replace")),
        ),
    }


@pytest.mark.parametrize("name", readers())
def test_a_mutated_file_gives_a_result_or_our_own_error(tmp_path, name, rounds=250):
    (text, read), rng, path, refused = readers()[name], random.Random(name), tmp_path / "file", 0
    for _ in range(rounds):
        path.write_bytes(mutated(rng, text.encode()))
        try:
            read(path)
        except InputError:
            refused += 1
    assert 0 < refused < rounds


def test_a_workbook_with_a_mutated_part_gives_an_instance_or_our_own_error(tmp_path):
    rng, refused = random.Random(2), 0
    with zipfile.ZipFile(
        io.BytesIO(workbook(a=[["demand", "x", "y"], [0, 0, 0], [2.5, 30, 40]]))
    ) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(40):
        damaged, content = rng.choice(list(parts)), io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, data in parts.items():
                archive.writestr(name, mutated(rng, data) if name == damaged else data)
        try:
            assert reading(tmp_path, content.getvalue()).instance.n <= 1
        except InputError:
            refused += 1
    assert 0 < refused < 40
