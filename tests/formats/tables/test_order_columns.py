"""Products, release times, prizes and required orders in customer tables."""

from dataclasses import replace

import pytest

import travis
from tests.formats.samples import reading
from tests.formats.tables.typed_tables import table, warned
from travis import Product
from travis.formats import solution_file
from travis.formats.catalogue import read, write
from travis.formats.perishable.clipboard import orders_from_text, sites_to_text


def column(result, name):
    return [getattr(site, name) for site in result.instance.sites[1:]]


@pytest.mark.parametrize("header", ["Product", "product name", "Produkt", "PRODUCT_TYPE"])
def test_products_by_name(tmp_path, header):
    result = table(tmp_path, header, "Soup", "Salad", "ｓoup.", "")
    assert column(result, "product") == [1, 2, 1, 0]
    assert result.instance.products == (Product(name="Soup"), Product(name="Salad"))
    assert any("2 products" in note and "product=none" in note for note in result.notices)


def test_products_by_number_and_by_code(tmp_path):
    assert column(table(tmp_path, "product", "3", "1", "0"), "product") == [3, 1, 0]
    coded = table(tmp_path, "product", "40012", "7", "40012")
    assert column(coded, "product") == [1, 2, 1]
    assert coded.instance.products[0].name == "40012"


def test_a_released_solver_still_runs_on_a_table_with_products(tmp_path):
    instance = table(tmp_path, "Product", "Soup", "Salad").instance
    assert travis.solve(instance, "fixed", "deletion").objective == 4


@pytest.mark.parametrize(
    ("header", "cells", "name", "values"),
    [
        ("Prize", ["7", "", "0"], "prize", [7, None, 0]),
        ("Reward (€)", ["7.5", "2"], "prize", [7.5, 2]),
        ("Required", ["yes", "", "X", "No"], "required", [True, False, True, False]),
        ("Must serve?", ["1", "0"], "required", [True, False]),
        ("Earliest production (h)", ["2", "45 min", "-"], "release", [120, 45, 0]),
        ("ready|due|Release time", ["5|90|30", "5|90|"], "release", [30, 0]),
        ("window|Release", ["9:00-10:00|8:30", "9:00-10:00|7 am"], "release", [510, 420]),
        ("from|to|Release", ["22:00|02:00|01:00", "22:00|02:00|20:00"], "release", [1500, 1200]),
        ("from (h)|to (h)|Release", ["8|9|7", "8|9|6"], "release", [420, 360]),
        (
            "date|from|to|Release date",
            [
                "2025-03-02|8:00|9:00|2025-02-20",
                "2025-03-03|8:00|9:00|2025-03-02 23:00",
                "2025-03-03|8:00|9:00|6:00",
            ],
            "release",
            [0, 1380, 1800],
        ),
    ],
)
def test_a_column_under_a_header_that_people_write(tmp_path, header, cells, name, values):
    result = table(tmp_path, header, *cells)
    assert column(result, name) == values
    assert any(f"--columns {name}=none" in note for note in result.notices)
    assert not warned(result)


@pytest.mark.parametrize(
    ("header", "cells", "warning"),
    [
        ("Price", ["7", "8"], ""),
        ("Value", ["7", "8"], ""),
        ("Product weight", ["7", "8"], ""),
        ("Product", ["7.5", "8"], "line 3 holds '7.5'"),
        ("Required", ["1", "12"], "line 4 holds '12'"),
        ("Required", ["yes", "2025-03-01"], "line 4 holds '2025-03-01'"),
        ("Released", ["yes", "no"], "line 3 holds 'yes'"),
        ("Prize", ["gold", "2"], "line 3 holds 'gold'"),
    ],
)
def test_a_column_that_is_not_clearly_one_changes_nothing(tmp_path, header, cells, warning):
    result = table(tmp_path, header, *cells)
    assert result.instance == table(tmp_path, "remark", "", "").instance
    assert warning in warned(result)


def test_words_of_the_first_release_keep_their_meaning_where_nothing_else_has_it(tmp_path):
    alone = reading(tmp_path, "id,x,y,prize,release,due\n0,0,0,0,0,99\n1,3,4,7,5,50\n")
    assert alone.instance.sites[1] == travis.Site(7, 5, 50, 3, 4)
    assert table(tmp_path, "ready|due", "5|50").instance.sites[1] == travis.Site(
        2, 5, 50, 10, 0, name="C1"
    )


def test_a_release_time_on_another_axis_than_the_windows_is_not_guessed_at(tmp_path):
    result = table(tmp_path, "from|to|Release", "8:00|9:00|7")
    assert column(result, "release") == [0]
    assert "on line 3, the release time is a number" in warned(result)


def test_columns_can_be_chosen_and_switched_off(tmp_path):
    result = table(tmp_path, "Price|Product", "7|Soup", columns="prize=Price,product=none")
    assert (column(result, "prize"), result.instance.products) == ([7], ())
    with pytest.raises(travis.InputError, match=r"line 3: .* must be yes or no, not 'maybe'"):
        table(tmp_path, "Key", "maybe", columns="required=Key")


def test_a_loading_cost_table_ignores_them(tmp_path):
    result = table(tmp_path, "Product|Prize", "Soup|9", problem="loading")
    assert column(result, "demand") == [2]
    assert "columns ignored: 'Product', 'Prize' (--columns)" in result.notices


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("names", [("=Soup", "Salad, green"), ("", "")])
def test_an_export_reads_back(tmp_path, ending, names):
    rows = ("5|50|1|3|0|yes", "5|50|2|0||no", "5|50|0|2.5|9|no")
    instance = table(tmp_path, "opens|closes|product|release|prize|required", *rows).instance
    instance = replace(instance, products=[Product(name=name) for name in names])
    assert not any("product" in note for note in write(instance, tmp_path / f"out.{ending}"))
    assert read(tmp_path / f"out.{ending}").instance == instance


def test_pasted_orders_find_their_products_by_name():
    soup, salad = Product(60, "Soup"), Product(name="Salad")
    sites = [travis.Site(1, 0, 9, 1, 1, product=k, required=True) for k in (1, 2)]
    pasted = orders_from_text(sites_to_text(sites, (soup, salad)), (Product(), soup))
    assert pasted.products == (Product(), soup, salad)
    assert pasted.sites == [sites[0]._replace(product=2), sites[1]._replace(product=3)]


def test_the_plan_table_has_each_order_s_product_line_and_lifespan(tmp_path):
    instance = table(tmp_path, "due|product", "50|Soup").instance
    lines = (travis.Line(), travis.Line(name="Oven"))
    instance = replace(instance, products=(Product(25, "Soup"),), lines=lines)
    plan = travis.Plan((travis.Tour(1, (1,)),), (1,), lines=(2,))
    solution_file.write(travis.Solution("mvmtp", plan, 2), tmp_path / "plan.csv", instance)
    header, first, _ = (row.split(",") for row in (tmp_path / "plan.csv").read_text().splitlines())
    cells = dict(zip(header, first, strict=True))
    assert (cells["product"], cells["line"], cells["lifespan left"]) == ("Soup", "Oven", "15")
