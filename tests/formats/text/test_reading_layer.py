"""However a file was saved or typed, it gives the instance of the clean one, or says what is
ambiguous.
"""

import re
import unicodedata
from decimal import Decimal

import pytest

from tests.formats.samples import CSV, SAMPLES, TRAVIS, reading, said
from travis.core.errors import InputError


def reversed_rows(text):
    lines = text.splitlines()
    rows = [
        k
        for k, line in enumerate(lines)
        if re.match(r"(c | *)\d[ ,]", line) and len(re.split("[ ,]+", line)) > 6
    ]
    assert len(rows) == 4
    for k, line in zip(rows, [lines[k] for k in reversed(rows)], strict=True):
        lines[k] = line
    return "\n".join(lines) + "\n"


WAYS = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "utf-16 little-endian, unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "ctrl-z on the last line": lambda text: text.rstrip() + "\x1a",
    "ctrl-z after utf-16": lambda text: text.encode("utf-16") + b"\x1a",
    "tabs": lambda text: text.replace(",", "\t") if "," in text else re.sub(" +", "\t", text),
    "no-break spaces": lambda text: text.replace(",", ", ").replace(" ", "\xa0"),
    "no-break spaces in cp1252": lambda text: text.replace("\n", "\xa0\n").encode("cp1252"),
    "letter case": lambda text: re.sub(
        r"(?m)^(?!SMALL|\d,).*", lambda line: line[0].swapcase(), text
    ),
    "empty rows": lambda text: "\n \n" + text.replace("\n", "\n\n \t\n"),
    "title": lambda text: "Deliveries, week 12\n\n" + text,
    "title that starts like data": lambda text: "B shift 2.5 on Monday\n2025 plan\n" + text,
    "decimal commas": lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";")),
    "rows out of order": reversed_rows,
    "code fence": lambda text: f"```text\n{text}```\n",
    "typographic minus": lambda text: text.replace("-", "−"),
    "full-width digits": lambda text: text.replace("50", "５０"),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("format", SAMPLES)
def test_every_way_of_saving_gives_the_same_instance(tmp_path, format, way):
    clean = reading(tmp_path, SAMPLES[format])
    assert (clean.format, clean.instance.n) == (format, 3)
    assert reading(tmp_path, WAYS[way](SAMPLES[format])).instance == clean.instance


TABLE_WAYS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "bars": lambda text: text.replace(",", "|"),
    "markdown": lambda text: re.sub(r"(?m)^(.+)$", r"| \1 |", text.replace(",", " | ")).replace(
        "\n", "\n|---|---|\n", 1
    ),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "quoted decimal commas": lambda text: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', text),
    "trailing separators": lambda text: text.replace("\n", ",,\n") + ",,,,,,,,\n",
    "empty first column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
    "units": lambda text: text.replace("\n", "\n,,kg,min,min,km,km\n", 1),
    "units in headers": lambda text: text.replace("demand", "Demand（kg）").replace(
        ",x,y", ",x [km],y_km"
    ),
    "totals": lambda text: text + ",Total,34.5,,,,\n",
    "group headers": lambda text: "Customer,,Order,Window,,Position,\n" + text,
    "columns reversed": lambda text: "\n".join(
        ",".join(line.split(",")[::-1]) for line in text.splitlines()
    ),
    "numbers with a point": lambda text: re.sub(r"(?m)^(\d),", r"\1.0,", text),
    "comments": lambda text: "# exported, by hand\n" + text + "# end\n",
    "stray byte": lambda text: text.encode().replace("ü".encode(), b"\xfc"),
}


@pytest.mark.parametrize("way", TABLE_WAYS)
def test_every_layout_of_a_table_gives_the_same_instance(tmp_path, way):
    assert reading(tmp_path, TABLE_WAYS[way](CSV)).instance == reading(tmp_path, CSV).instance


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Пекарня на углу", "cp1251"),
        ("Хлеб", "cp1251"),
        ("Piekarnia Białystok", "cp1250"),
        ("Größe Bäckerei", "cp1252"),
        ("東京のパン屋さん", "cp932"),
        ("北京面包店", "gbk"),
        ("서울 빵집", "cp949"),
    ],
)
def test_a_code_page_is_guessed_and_named(tmp_path, name, encoding):
    result = reading(tmp_path, CSV.replace("Café Müller", name).encode(encoding))
    assert result.instance.sites[1].name == name
    assert "--encoding" in said(result)


def test_the_user_can_name_the_code_page(tmp_path):
    content = CSV.replace("Café Müller", "Pekař").encode("cp1250")
    assert reading(tmp_path, content, encoding="cp1250").instance.sites[1].name == "Pekař"
    with pytest.raises(InputError, match="line 3 is not in the encoding ascii"):
        reading(tmp_path, content, encoding="ascii")
    with pytest.raises(InputError, match="unknown encoding"):
        reading(tmp_path, content, encoding="hex")


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"),
    [
        (TRAVIS.replace("c 1 45.5", "c 1 1,234"), 1234, Decimal("1.234")),
        ('demand,x,y\n0,0,0\n"1,234",30,40\n', 1234, Decimal("1.234")),
        ("demand;x;y\n0;0;0\n1,234;30;40\n", 1234, Decimal("1.234")),
        ("demand;x;y\n0;0;0\n1.234;30;40\n", Decimal("1.234"), 1234),
    ],
)
def test_an_ambiguous_number_is_refused_until_the_user_settles_it(
    tmp_path, content, as_point, as_comma
):
    with pytest.raises(
        InputError, match=r"line \d: the demand is ambiguous: '1.234'.*--decimal-mark"
    ):
        reading(tmp_path, content)
    assert reading(tmp_path, content, decimal_mark="point").instance.sites[1].demand == as_point
    assert reading(tmp_path, content, decimal_mark="comma").instance.sites[1].demand == as_comma


@pytest.mark.parametrize(
    ("demand", "x", "value"),
    [
        ("1,234", "2,5", "1.234"),
        ("1.234", "2,5", "1234"),
        ("1,234", "2.5", "1234"),
        ("1.234", "0.125", "1.234"),
        ("1.234,5", "2", "1234.5"),
        ("1,234,567", "2", "1234567"),
        ("1\u202f234,5", "2", "1234.5"),
        ("1'234.5", "2", "1234.5"),
        ("1,5E+02", "2", "150"),
    ],
)
def test_a_tables_other_numbers_show_its_decimal_mark(tmp_path, demand, x, value):
    assert reading(tmp_path, f"demand;x;y\n0;0;0\n{demand};{x};40\n").instance.sites[
        1
    ].demand == Decimal(value)


def test_a_header_typed_with_equals_signs_and_comments(tmp_path):
    typed = TRAVIS.replace("n 3", "n = 3  # customers").replace("s 200 250", "s: 200, 250")
    assert reading(tmp_path, typed).instance == reading(tmp_path, TRAVIS).instance
