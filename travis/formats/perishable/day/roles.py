"""What the columns of the sheets beside the orders can hold, and the guess at which holds what."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from travis.formats.perishable.day import words
from travis.formats.perishable.day.words import key_of, plain_words, says
from travis.formats.tables import column_values, headers, order_cells
from travis.formats.tables.columns import Mapping
from travis.formats.tables.rows import Row
from travis.formats.tables.windows import window_cells
from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, label_number
from travis.formats.text.rates import pace_of

FOR_PRODUCT = "for_"
ON_LINE = "on_"
"""With a product's or a line's key, these are the roles of its own column of rates."""


class Known(NamedTuple):
    """What the other sheets have shown."""

    load: str = ""  # what the orders count, such as "trays"
    products: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()


class Role(NamedTuple):
    title: str
    header: str  # a pattern of plain words
    fits: Callable[[Sequence[str]], bool]  # the column's cells
    unless: str = ""  # a pattern of words that rule it out


def _any_cells(cells: Sequence[str]) -> bool:
    return True


def _amounts(cells: Sequence[str]) -> bool:
    """One cell will do: a slip in another is then reported, and does not hide the column."""
    return not cells or any(re.match(r"(\W{1,3}|[A-Z]{3} ?)?[0-9]", cell) for cell in cells)


def _times(cells: Sequence[str]) -> bool:
    def is_time(cell: str) -> bool:
        is_date = clock.looks_timed(cell) and not window_cells.has_clock(cell) and len(cell) > 7
        return cell[0].isdigit() and not is_date

    return not cells or any(map(is_time, cells))


def _ranges(cells: Sequence[str]) -> bool:
    return any(map(window_cells.is_range, cells))


def _counts(cells: Sequence[str]) -> bool:
    return all(label_number(cell) is not None for cell in cells)


def _marks(cells: Sequence[str]) -> bool:
    return any(order_cells.spelling(cell) in order_cells.YES | order_cells.NO for cell in cells)


_BREAK = r"breaks?|lunch|pause|rest|repos|descanso"
_KM = r"km|kms|kilomet\w+"
_HOUR = r"h|hr|hour|std|stunde|heure|hora|ora|uur"
_NO_MONEY = r"co2e?|l|litres?|liters?|kwh|g|kg|emissions?|consumption|verbrauch"
_MONEY = (
    r"costs?|price|fee|charge|hire|rent(al)?|day rate|daily rate|fixed|\w*kosten|\w*preis"
    r"|\w*pauschale|tagessatz|couts?|prix|forfait|cost[eo]s?|precio|[£€$¥]|gbp|eur|euros?|usd|chf"
)
_LOADING = (
    r"(re)?loading|load(ing)? (time|min\w*|h|hours)|to load|load ?up|turn ?around|dock time"
    r"|(be)?lade(zeit|dauer)|belad\w+|chargement|tiempo de carga|carga min\w*|carico|laadtijd|laden"
)
_HOURS = {
    "hours": Role(
        "Hours, from and to",
        r"shift|hours|times?|open|available|availability|duty|\w*schicht|\w*zeit(en)?|horaires?"
        r"|works|working|day|window|from to|horario|turno|orario|dienst",
        _ranges,
        _BREAK,
    ),
    "opens": Role(
        "Starts",
        r"starts?|starting|from|begins?|opens?|opening|earliest|first|on|on duty|on at|clock in"
        r"|ready|von|ab|\w*beginn|\w*start|debut|ouverture|inicio|desde|apertura|inizio|dalle"
        r"|vanaf",
        _times,
        rf"{_BREAK}|up|off|until|back",
    ),
    "closes": Role(
        "Ends",
        r"ends?|ending|until|till|to|finish\w*|back|return\w*|closes?|closing|latest|last|off"
        r"|clock out|stop|bis|\w*ende|\w*schluss|fin|fermeture|retour|hasta|cierre|fine|alle|tot"
        r"|einde?",
        _times,
        _BREAK,
    ),
}
_COUNT = Role(
    "How many",
    rf"count|how many|quantity|qty|(number|no|nr) (of )?({words.VEHICLES}|{words.LINES})"
    r"|(number|no) available|anzahl|nombre de \w+|cantidad|aantal",
    _counts,
    r"max\w*|per",
)
_IN_USE = Role(
    "In use", r"available|in use|in service|active|working|today|verfugbar|aktiv|disponible", _marks
)
_NAME = r"name|id|no|nr|number|reg\w*|plate|type|\w*bezeichnung|kennzeichen|nom|nombre|nome|naam"
_RATE = Role(
    "Rate",
    r"rate|output|throughput|speed|capacity|makes|produces|\w*leistung|durchsatz|kapazitat"
    r"|cadence|debit|rendement|capacite|ritmo|capacidad|produccion|capaciteit",
    _amounts,
    rf"{_MONEY}|kwh?|per (day|shift|batch|week|tag|jour)",
)
_LIFESPAN = Role("Shelf life", words.LIFESPAN, _amounts)
_SPEED = Role(
    "Speed", rf"speed|({_KM}) per ({_HOUR})|mph|kph|kmh|\w*geschwindigkeit|vitesse", _amounts
)
_LINES = {
    "changeover": Role(
        "Changeover",
        r"change ?over|set ?up|clean\w*|switch\w*|\w*rust\w*|umstell\w*|changement|cambio",
        _amounts,
    ),
    "count": _COUNT,
    "rate": _RATE,
    **_HOURS,
    "in_use": _IN_USE,
    "product": Role("Products it makes", rf"{words.PRODUCTS}|makes|can make|used for", _any_cells),
    "name": Role("Name", rf"{words.LINES}|{_NAME}", _any_cells),
}
ROLES: dict[str, dict[str, Role]] = {
    "vehicles": {
        "speed": _SPEED,
        "cost_per_km": Role(
            "Cost per km", rf"per ({_KM})|({_KM}) ?({_MONEY}|rate|satz)", _amounts, _NO_MONEY
        ),
        "cost_per_mile": Role(
            "Cost per mile", r"per (mile|mi)|mileage (cost|rate)", _amounts, _NO_MONEY
        ),
        "cost_per_hour": Role(
            "Cost per hour",
            rf"({_MONEY}|rate|wage|pay|lohn)( \S+)* per ({_HOUR})|hourly|stunden(satz|lohn)",
            _amounts,
        ),
        "cost_per_minute": Role(
            "Cost per minute", rf"^travel cost$|({_MONEY})( \S+)* per min(ute)?", _amounts
        ),
        "loading": Role("Loading time", _LOADING, _amounts, r"capacity|volume|max\w*"),
        "tours": Role("Most tours", r"trips|tours|runs|rounds|touren|tournees|viajes", _counts),
        "cost": Role(
            "Cost per day",
            rf"{_MONEY}|per day",
            _amounts,
            rf"per (?!day|shift|tag|jour|dia|{words.VEHICLES})\w+|purchase|utile|max\w*"
            rf"|{_KM}|hours",
        ),
        "count": _COUNT,
        "capacity": Role(
            "Capacity",
            r"capacity|cap|payload|load|holds|carries|space|size|volume|\w*kapazitat|nutzlast"
            r"|zuladung|capacite|charge utile|capacidad|capacita|portata|capaciteit|laadvermogen",
            _amounts,
            "battery|engine|tank|fuel",
        ),
        **_HOURS,
        "in_use": _IN_USE,
        "name": Role("Name", rf"{words.VEHICLES}|{_NAME}", _any_cells, "driver|phone|fahrer"),
    },
    "lines": _LINES,
    "rates": _LINES,
    "products": {
        "lifespan": _LIFESPAN._replace(header=rf"{words.LIFESPAN}|^(mins?|minutes|hours|days)$"),
        "rate": _RATE,
        "name": Role("Product", rf"{words.PRODUCTS}|{_NAME}|code", _any_cells),
    },
    "plant": {
        "latitude": Role("Latitude", r"lat|latitude?|breite\w*", _any_cells),
        "longitude": Role("Longitude", r"lon|lng|long|longitude?|lange\w*", _any_cells),
        "x": Role("x", "x|easting", _amounts),
        "y": Role("y", "y|northing", _amounts),
        "speed": _SPEED,
        "lifespan": _LIFESPAN,
        "loading": Role("Loading time", rf"{_LOADING}|service( time)?", _amounts),
        **_HOURS,
        "name": Role("Name", rf"{words.PLANT}|name|nom|nombre", _any_cells, "settings?|address"),
    },
    "customers": {},
}
"""By the kind of sheet. A header goes to the first role that it fits."""


def titles(kind: str, known: Known) -> dict[str, str]:
    """The roles that a column of such a sheet can have, with their titles."""
    fixed = {role: each.title for role, each in reversed(ROLES.get(kind, {}).items())}
    return fixed | {role: f"Rate: {name}" for role, name in _rate_roles(kind, known).items()}


def _rate_roles(kind: str, known: Known) -> dict[str, str]:
    if kind == "products":
        return {ON_LINE + key_of(name, "line"): name for name in known.lines}
    if kind in ("lines", "rates"):
        return {FOR_PRODUCT + key_of(name, "product"): name for name in known.products}
    return {}


def guess(kind: str, header: Sequence[str], rows: Sequence[Row], known: Known) -> Mapping:
    claims: dict[str, list[int]] = {}
    for column, title in enumerate(header):
        cells = column_values.sample(rows, column)
        if role := _role_of(kind, title, cells, known):
            claims.setdefault(role, []).append(column)
    if kind != "plant" and ROLES[kind]:
        claims["name"] = _name_columns(kind, header, rows, known, claims)
    if "count" in ROLES[kind] and claims["name"] and says("type|class", header[claims["name"][0]]):
        numbers = [k for k in claims["name"] if says("^(number|no)$", header[k])]
        counts = [k for k in numbers if _counts(column_values.sample(rows, k))]
        claims.setdefault("count", counts)  # beside a type, a number counts
    if "capacity" in claims:
        claims["capacity"].sort(key=lambda k: not words.names(header[k], known.load))
    if "rate" in claims:
        claims["rate"] = _general_rates(header, claims, known)
    if "opens" in claims and "closes" in claims:
        claims.pop("hours", None)
    return {role: found[0] for role, found in claims.items() if found}


def _role_of(kind: str, title: str, cells: Sequence[str], known: Known) -> str | None:
    roles = ROLES[kind]
    fitting = (
        role
        for role, each in roles.items()
        if says(each.header, title)
        and not (each.unless and says(each.unless, title))
        and each.fits(cells)
    )
    role = next(fitting, None)
    if role in ("changeover", "lifespan") or not title:
        return role
    if "rate" in roles and not says(_RATE.unless, title):
        if own := _own_rate(kind, title, known):
            return own
        has_pace = pace_of(title) or any(pace_of(cell) for cell in cells if cell[0].isdigit())
        if has_pace and _amounts(cells):
            return "rate"
    has_unit = any(map(words.is_load_unit, plain_words(title).split()))
    counts = (has_unit or words.names(title, known.load)) and not pace_of(title)
    is_a_load = counts and cells and _amounts(cells)
    return "capacity" if "capacity" in roles and role in (None, "name") and is_a_load else role


def _own_rate(kind: str, title: str, known: Known) -> str | None:
    """The role of a column that is headed by a product or a line. The longest name wins."""
    named = [
        (len(spelling), role)
        for role, name in _rate_roles(kind, known).items()
        for spelling in (name, re.sub(r"\s*\(.*\)", "", name))
        if words.names(title, spelling) and words.stems(spelling) != words.stems(known.load)
    ]
    return max(named)[1] if named else None


def _general_rates(header: Sequence[str], claims: dict[str, list[int]], known: Known) -> list[int]:
    """Beside 'Soup per hour', 'Pies per hour' is the rate of a product that nobody has ordered."""
    columns = sorted(claims["rate"], key=lambda k: pace_of(header[k]) is None)
    if len(columns) == 1 and not any(role.startswith((FOR_PRODUCT, ON_LINE)) for role in claims):
        return columns

    def is_general(title: str) -> bool:
        others = (word for word in words.stems(title) if word not in words.stems(known.load))
        common = rf"{_RATE.header}|rat|per|time?|default|standard|other|all|general|hourly"
        return all(says(common, word) or units.is_unit(word) for word in others)

    general = [k for k in columns if is_general(header[k])]
    by_product = any(role.startswith((FOR_PRODUCT, ON_LINE)) for role in claims)
    return general or ([] if by_product else columns)


def _name_columns(
    kind: str,
    header: Sequence[str],
    rows: Sequence[Row],
    known: Known,
    claims: dict[str, list[int]],
) -> list[int]:
    """The best first: one with names that other sheets use, then by its header, then any text."""
    noun = "product" if kind == "products" else "line"
    used = {"products": known.products, "rates": known.lines}.get(kind, ())
    keys = {key_of(name, noun) for name in used}
    taken = {k for role, found in claims.items() if role != "name" for k in found}
    own_noun = {"vehicles": words.VEHICLES, "products": words.PRODUCTS}.get(kind, words.LINES)

    def rank(column: int) -> tuple[int, bool, bool, bool]:
        cells = column_values.sample(rows, column)
        matches = len(keys.intersection(key_of(cell, noun) for cell in cells)) if keys else 0
        is_headed = column in claims.get("name", ())
        is_own = re.fullmatch(rf"({own_noun})( name)?|name", plain_words(header[column]))
        return matches, is_headed and not all(map(is_numeric, cells)), bool(is_own), is_headed

    def is_text(column: int) -> bool:
        cells = column_values.sample(rows, column)
        return column == 0 and not all(map(is_numeric, cells))

    free = [k for k in range(len(header)) if k not in taken]
    return sorted((k for k in free if any(rank(k)) or is_text(k)), key=rank, reverse=True)


def holds_positions(header: Sequence[str]) -> bool:
    claimed = {claim.role for cell in header if (claim := headers.claim_of(cell))}
    pairs = ({"x", "y"}, {"latitude", "longitude"})
    return any(claimed >= pair for pair in pairs) or bool(claimed & headers.PAIR_ROLES.keys())
