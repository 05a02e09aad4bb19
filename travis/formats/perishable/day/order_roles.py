"""The columns of a planner's orders that a plain customer table leaves unread."""

import re
from collections.abc import Collection, Sequence

from travis.formats.perishable.day import words
from travis.formats.perishable.day.side_tables import SideTable
from travis.formats.perishable.day.words import key_of, plain_words, says
from travis.formats.tables import column_values, headers, order_cells
from travis.formats.tables.layout import Layout
from travis.formats.text import clock
from travis.formats.text.numerals import is_numeric, is_placeholder, label_number

_NAME = (
    r"(deliver(y|ed)?|ship) to|account|destination|drop|place|consignee|einrichtung|empfanger"
    r"|etablissement|destinataire|destinatario|centro"
)
_SERVICE = (
    r"(un|off) ?load\w*|(drop|stop|door)( off)? (time|min\w*)|hand ?over|(ent|ab)lade\w*"
    r"|discharge|dechargement|descarga|scarico|lossen"
)
_OPENS = r"from|earliest|not before|ab|von|fruhestens|debut|des|a partir de|au plus tot|desde"
_CLOSES = r"by|until|latest|not after|no later|due|bis|spatestens|fin|avant|au plus tard|hasta"
_NO_DELIVERY = r"ordered|placed|entered|created|use|pay\w*|cook\w*|ready|bestellt"
_NO_UNIT = r"demands?|qty|quantit\w+|amount|orders?|ordered|size|load|total|number|no|nr|of|menge"


def lifespan_column(layout: Layout) -> int | None:
    for column in _free(layout):
        cells = column_values.sample(layout.rows, column)
        spans = [cell for cell in cells if (cell[0].isdigit() and len(cell) < 8) or _is_span(cell)]
        if spans and says(words.LIFESPAN, layout.header[column]):
            return column
    return None


def _is_span(cell: str) -> bool:
    """A date under 'Shelf life' is a use-by date."""
    return cell[0].isdigit() and (not clock.looks_timed(cell) or cell.count(":") > len(cell) // 5)


def further_roles(layout: Layout, tables: Sequence[SideTable]) -> dict[str, int | None]:
    """What to change in the guess at a plain table. The user's own choices stand."""
    found: dict[str, int | None] = {}

    def claim(role: str, column: int | None) -> None:
        is_open = role not in {*layout.roles(), *layout.chosen, *found}
        if is_open and column is not None and column not in found.values():
            found[role] = column

    claim("lifespan", lifespan_column(layout))
    claim("demand", _counted_like(layout, tables))
    claim("product", _listed_products(layout, tables))
    for column in _free(layout):
        title = layout.header[column]
        cells = column_values.sample(layout.rows, column)
        is_text = bool(cells) and not any(map(is_numeric, cells))
        if column_values.holds_clock_times(cells) and not says(_SERVICE, title):
            if not says(_NO_DELIVERY, title):
                claim("opens", column if says(_OPENS, title) else None)
                claim("closes", column if says(_CLOSES, title) else None)
        elif says(_SERVICE, title) and cells and all(cell[0].isdigit() for cell in cells):
            claim("service", column)
        elif is_text and says(words.PRODUCTS, title) and not order_cells.misfit("product", cells):
            claim("product", column)
        elif is_text and re.fullmatch(rf"({_NAME})( name)?", plain_words(title)):
            claim("name", column)
    if "number" not in layout.chosen and not _numbers_customers(layout.cells("number")):
        found["number"] = None
    return found


def _free(layout: Layout) -> list[int]:
    return [k for k in range(min(len(layout.header), 200)) if k not in layout.mapping.values()]


def _counted_like(layout: Layout, tables: Sequence[SideTable]) -> int | None:
    """The column headed 'Tubs', if the vans' capacity or the lines' rate is in tubs."""
    counting = [
        table.layout.header[table.layout.mapping[role]]
        for table in tables
        for role in ("capacity", "rate")
        if role in table.layout.mapping
    ]
    for column in _free(layout):
        unit = _without(_NO_UNIT, layout.header[column])
        is_counted = any(words.names(title, unit) for title in counting)
        if is_counted and column_values.has_amounts(layout.rows, column):
            return column
    return None


def _listed_products(layout: Layout, tables: Sequence[SideTable]) -> int | None:
    """The column whose texts are the products of another sheet."""
    listed = [
        name
        for table in tables
        for name in table.names("name" if table.kind == "products" else "product")
    ]
    keys = {key_of(name, "product") for name in listed if not is_numeric(name)}
    for column in _free(layout) if keys else ():
        cells = column_values.sample(layout.rows, column)
        if 2 * sum(key_of(cell, "product") in keys for cell in cells) > len(cells):
            return column
    return None


def _numbers_customers(keys: Collection[str]) -> bool:
    """Whether these can be the customers' own numbers. Order numbers repeat, and have gaps."""
    given = [key if (number := label_number(key)) is None else number for key in keys if key]
    numbers = [each for each in given if isinstance(each, int)]
    has_gaps = bool(numbers) and min(numbers) <= 1 and max(numbers) - min(numbers) >= len(numbers)
    return len(set(given)) == len(given) and not has_gaps


def product_names(layout: Layout) -> list[str]:
    cells = dict.fromkeys(map(str, layout.cells("product")))
    named = [cell for cell in cells if not is_placeholder(cell)][: order_cells.MOST_NAMES]
    return [cell if label_number(cell) is None else f"Product {cell}" for cell in named]


def load_unit(layout: Layout, tables: Sequence[SideTable] = ()) -> str:
    """What the orders count: by their header or their cells, or else by the vehicles' header."""
    if (column := layout.mapping.get("demand")) is None:
        return ""
    title, unit = headers.title_and_unit(layout.header[column])
    suffixes = (re.sub(r"^[0-9.,' ]+", "", cell) for cell in layout.cells("demand")[:50])
    texts = [layout.units[column], unit, title, *suffixes]
    texts += [
        table.layout.header[table.layout.mapping["capacity"]]
        for table in tables
        if "capacity" in table.layout.mapping
        and not says("kg|t|l|m3", " ".join(table.layout.header))
    ]
    for text in texts:
        for word in re.findall(r"[^\W_]+", text):
            if words.is_load_unit(word.lower()):
                return word.lower()
    own = _without(_NO_UNIT, layout.units[column] or title)
    is_noun = " " not in own and own.endswith("s") and not headers.claim_of(own)
    return own if is_noun or own in ("loaves", "repas") else ""


def _without(pattern: str, title: str) -> str:
    return " ".join(word for word in plain_words(title).split() if not re.fullmatch(pattern, word))
