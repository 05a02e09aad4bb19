"""Headers, titles and names as plain words, and what kitchens call their sheets."""

import re
import unicodedata
from collections.abc import Iterable

from travis.formats.text import units
from travis.formats.text.numerals import label_number

VEHICLES = (
    r"vehicles?|vans?|trucks?|lorry|lorries|fleet|cars?|\w*bikes?|bicycles?|scooters?|mixers?"
    r"|couriers?|\w*fahrzeuge?|fuhrpark|flotte|lkw|\w*wagen|transporter|vehicules?|camion\w*"
    r"|fourgon\w*|vehiculos?|furgon\w*|flota|veicol[oi]|veiculos?|voertuig(en)?|bussen|pojazdy?"
)
LINES = (
    r"lines?|ovens?|kettles?|cookers?|machines?|stations?|combis?|equipment|production"
    r"|\w*ofen|\w*oefen|\w*linien?|\w*kessel|anlagen?|maschinen?|produktion|fours?|lignes?"
    r"|hornos?|lineas?|forn[oi]|linee|lijn(en)?"
)
PRODUCTS = (
    r"products?|dish(es)?|menu|recipes?|items?|articles?|goods|foods?|meal( type)?|produkte?"
    r"|artikel|gerichte?|speisen?|produits?|plats?|productos?|platos?|prodott[oi]|producten"
    r"|mix(es)?"
)
PLANT = (
    r"plant|depot|kitchen|bakery|factory|base|site|settings?|parameters?|setup|general|werk"
    r"|kuche|backerei|standort|einstellungen|cuisine|usine|cocina|obrador"
)
LIFESPAN = (
    r"shelf ?(life|lives)|life ?span|life ?time|life|keeps?|keeping|hold(ing)? time|max\w* hold\w*"
    r"|fresh(ness)?|good for|within|max\w* age|haltbar\w*|warmhalte\w*|conservation|duree de vie"
    r"|dlc|vida util|caducidad|durata|houdbaar\w*|workab\w+|expir\w+ (after|in)|best before"
    r"|time to (live|deliver)"
)

_CODES = r"GBP|EUR|USD|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|JPY|CNY|INR|ZAR|BRL|MXN"
_CODE = re.compile(rf"(?<![A-Za-z])({_CODES})(?![A-Za-z])|(?i:\b(euro)s?\b)")
_LOCALE = re.compile(r"\[\$([^\]-]*)[^\]]*\]")
_LONGEST = 200


def plain_words(text: str) -> str:
    """'costPer_km (£)' as 'cost per km £': no case, accents or punctuation, and 'per' for '/'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST]).replace("/", " per ")
    signs = unicodedata.normalize("NFKD", text).casefold()
    spaced = "".join(map(_spaced, signs))
    return re.sub(r"\b(pro|par|por|je)\b", "per", " ".join(spaced.split()))


def _spaced(sign: str) -> str:
    category = unicodedata.category(sign)
    if category == "Sc":
        return f" {sign} "
    if category == "Mn":
        return ""
    return sign if sign.isalnum() else " "


def says(pattern: str, text: str) -> bool:
    """Whether whole words of the text match the pattern."""
    return re.search(rf"(?<!\S)(?:{pattern})(?!\S)", plain_words(text)) is not None


def stems(name: str) -> tuple[str, ...]:
    """The words of a name, so that 'Hot meals' and 'hot meal' are the same."""
    return tuple(
        word.removesuffix("s").removesuffix("e") if len(word) > 3 else word
        for word in plain_words(name).split()
    )


def key_of(name: str, noun: str) -> str:
    """What stays of a product's or a line's name however it is typed. '2' is 'Line 2'."""
    number = label_number(name)
    words = stems(name if number is None else f"{noun} {number}")
    return "".join(filter(str.isalnum, "".join(words))) or name


def names(header: str, name: str) -> bool:
    """Whether the header holds the name, as 'Hot meals per hour' does."""
    wanted = " ".join(stems(name))
    return bool(wanted) and f" {wanted} " in f" {' '.join(stems(header))} "


def time_unit(header: str) -> units.Unit | None:
    """The unit of time among a header's words, as in 'Hours fresh'. The last one counts."""
    named = (units.unit_named(word, "time") for word in reversed(plain_words(header).split()))
    return next(filter(None, named), None)


def currency_in(texts: Iterable[str]) -> str:
    """The first currency that these headers, cells or number formats name."""
    for text in texts:
        text = _LOCALE.sub(r"\1", text[:_LONGEST])
        if code := _CODE.search(text):
            return code[1] or "€"
        for sign in text:
            if unicodedata.category(sign) == "Sc" and sign != "¢":
                return sign
    return ""


def is_load_unit(word: str) -> bool:
    """Whether the word is a mass, a volume or a thing that is counted."""
    is_other = units.unit_named(word, "time") or units.unit_named(word, "length")
    is_notation = word in (*units.CLOCK_NOTATIONS, *units.DEGREE_NOTATIONS)
    return units.is_unit(word) and not is_other and not is_notation
