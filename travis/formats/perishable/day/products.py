"""The orders' shelf lives: from their own column, or from a sheet of products."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from travis.core.numbers import INF, Number
from travis.core.words import and_more
from travis.formats.perishable.day import words
from travis.formats.perishable.day.cells import Cells, duration
from travis.formats.perishable.day.words import key_of
from travis.formats.tables.site_table import SiteTable
from travis.formats.text.numerals import is_numeric, label_number, quoted
from travis.formats.text.source import Source
from travis.problems.perishable.resources import Product
from travis.problems.speech import spoken_duration

_WHAT = "the shelf life"
_SHORTEST_LIKELY = 15
"""Minutes. Bare numbers that are all below this are more likely hours or days."""


class Goods(NamedTuple):
    """`keys[k]` is the key of the user's product behind product k + 1.

    It is shared where orders of one product keep for different times.
    """

    products: list[Product]
    keys: list[str]
    of_orders: list[int]  # for each site, the plant included
    lifespan: Number  # of product 0


def title_of(product: Product, number: int) -> str:
    return product.name or f"Product {number}"


def read_goods(source: Source, table: SiteTable, sheet: Cells | None, usual: Number) -> Goods:
    """An order's own cell wins over its product's row, and that over the `usual` shelf life."""
    products = list(table.products)
    keys = [key_of(title_of(each, k), "product") for k, each in enumerate(products, 1)]
    listed = _listed(sheet) if sheet else {}
    for key, product in listed.items():
        if key in keys:
            index = keys.index(key)
            products[index] = products[index]._replace(lifespan=product.lifespan)
        else:
            products.append(product)
            keys.append(key)
    goods = Goods(products, keys, [site.product for site in table.sites], usual)
    if source.options.lifespan is not None:
        return goods._replace(products=[each._replace(lifespan=None) for each in products])
    goods = _with_own_lifespans(goods, _own_lifespans(source, table))
    if sheet or "lifespan" in table.layout.mapping:
        _warn_of_everlasting(source, goods, table)
    return goods


def _listed(cells: Cells) -> dict[str, Product]:
    listed: dict[str, Product] = {}
    first: dict[str, str] = {}
    for row in cells.rows():
        name = " ".join(cells.text(row, "name").split())
        lifespan = cells.duration(row, "lifespan", _WHAT)
        key = key_of(name, "product")
        if not name:
            cells.source.fault(row.line, "the product's name is missing")
        elif key in listed and listed[key].lifespan != lifespan:
            cells.source.fault(row.line, f"{quoted(name)} is given twice, first in {first[key]}")
        listed[key] = Product(lifespan, name if label_number(name) is None else f"Product {name}")
        first.setdefault(key, cells.place(row))
    _doubt_unit(cells.source, cells.header("lifespan"), cells.layout.cells("lifespan"))
    return listed


def _own_lifespans(source: Source, table: SiteTable) -> list[Number | None]:
    layout = table.layout
    if (column := layout.mapping.get("lifespan")) is None:
        return [None] * len(table.sites)
    header = f"{layout.header[column]} {layout.units[column]}"
    _doubt_unit(source, header.strip(), layout.cells("lifespan"))
    orders = table.rows[1:]
    return [None, *(duration(source, row.at(column), row.line, _WHAT, header) for row in orders)]


def _doubt_unit(source: Source, header: str, cells: Sequence[str]) -> None:
    bare = [float(cell.replace(",", ".")) for cell in cells if _is_short_number(cell)]
    stated = sum(map(is_numeric, cells))
    if (
        bare
        and len(bare) == stated
        and max(bare) < _SHORTEST_LIKELY
        and not words.time_unit(header)
    ):
        source.warn(
            f"by {quoted(header)}, nothing keeps longer than {max(bare):g} minutes; if the column"
            " is in another unit, add (h) or (days) to its header"
        )


def _is_short_number(cell: str) -> bool:
    return cell.isascii() and cell.replace(",", ".").replace(".", "", 1).isdigit()


def _with_own_lifespans(goods: Goods, own: Sequence[Number | None]) -> Goods:
    """A product whose orders keep for different times becomes a product for each time."""
    stated: dict[int, dict[Number, None]] = defaultdict(dict)
    for product, lifespan in zip(goods.of_orders, own, strict=True):
        if lifespan is not None:
            stated[product][lifespan] = None
    products = list(goods.products)
    keys = list(goods.keys)
    usual = goods.lifespan
    numbers: dict[tuple[int, Number | None], int] = {}
    for number, lifespans in stated.items():
        base = products[number - 1] if number else Product(None if usual == INF else usual)
        # An order with an empty cell gets the shortest, which is the safe one.
        default = min(lifespans) if base.lifespan is None else base.lifespan
        if number:
            products[number - 1] = base._replace(lifespan=default)
        else:
            usual = default
        for lifespan in sorted(lifespans.keys() - {default}):
            span = "no limit" if lifespan == INF else spoken_duration(lifespan)
            name = f"{title_of(base, number)} ({span})" if number else f"Shelf life {span}"
            products.append(Product(lifespan, name))
            keys.append(keys[number - 1] if number else "")
            numbers[number, lifespan] = len(products)
    of_orders = [numbers.get(pair, pair[0]) for pair in zip(goods.of_orders, own, strict=True)]
    return Goods(products, keys, of_orders, usual)


def _warn_of_everlasting(source: Source, goods: Goods, table: SiteTable) -> None:
    if goods.lifespan != INF:
        return
    lines: dict[int, int] = {}
    for number, row in zip(goods.of_orders[1:], table.rows[1:], strict=True):
        if not number or goods.products[number - 1].lifespan is None:
            lines.setdefault(number, row.line)
    if lines:
        number, line = next(iter(lines.items()))
        name = quoted(title_of(goods.products[number - 1], number)) if number else "the order"
        source.warn(
            f"no shelf life is given for {name} on line {line}{and_more(len(lines) - 1)}, so it"
            " keeps for ever"
        )
