"""Units of measure as people write them: in a header, in a row of units, or after a number.

`split_header` and `split_cell` part the unit's text from the rest, `unit_named` says which unit
that text means for a kind of quantity, and `convert` changes a value from one unit to another.
"""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from travis.core.numbers import INF, Number, exact

Kind = Literal["time", "length", "mass", "volume"]


class Unit(NamedTuple):
    name: str  # for messages, in the plural
    kind: Kind
    size: Fraction  # in minutes, kilometres, kilograms or litres


MILLISECONDS = Unit("milliseconds", "time", Fraction(1, 60_000))
SECONDS = Unit("seconds", "time", Fraction(1, 60))
MINUTES = Unit("minutes", "time", Fraction(1))
HOURS = Unit("hours", "time", Fraction(60))
DAYS = Unit("days", "time", Fraction(1440))
METRES = Unit("metres", "length", Fraction(1, 1000))
KILOMETRES = Unit("kilometres", "length", Fraction(1))

_SPELLINGS = {
    MILLISECONDS: "ms msec msecs millis millisecond milliseconds",
    SECONDS: (
        "s sec secs second seconds sek sekunde sekunden seconde secondes secondi seg segundos с"
        " сек 秒"
    ),
    MINUTES: (
        "m mn min mins minute minutes minuten minuto minutos minuti minut minuter мин 分 分钟 分鐘"
    ),
    HOURS: (
        "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz "
        "ч час 小时 小時"
    ),
    DAYS: "d day days tage jours dias días",
    METRES: "m mtr metre metres meter meters mètres metros metri м 米",
    KILOMETRES: (
        "km kms kilometre kilometres kilometer kilometers kilomètres kilómetros км 公里 千米"
    ),
    Unit("centimetres", "length", Fraction(1, 100_000)): "cm centimetres centimeters",
    Unit("millimetres", "length", Fraction(1, 1_000_000)): "mm millimetres millimeters",
    Unit("miles", "length", Fraction("1.609344")): "mi mile miles meilen",
    Unit("nautical miles", "length", Fraction("1.852")): "nm nmi",
    Unit("yards", "length", Fraction("0.0009144")): "yd yds yard yards",
    Unit("feet", "length", Fraction("0.0003048")): "ft foot feet",
    Unit("grams", "mass", Fraction(1, 1000)): "g gr gram grams gramm grammes г",
    Unit("kilograms", "mass", Fraction(1)): "kg kgs kilo kilos kilogram kilograms кг 千克 公斤",
    Unit("tonnes", "mass", Fraction(1000)): "t tonne tonnes tonnen т 吨",
    Unit("pounds", "mass", Fraction("0.45359237")): "lb lbs pound pounds",
    Unit("ounces", "mass", Fraction("0.028349523125")): "oz ounce ounces",
    Unit("millilitres", "volume", Fraction(1, 1000)): "ml",
    Unit("litres", "volume", Fraction(1)): "l ltr litre litres liter liters л",
    Unit("hectolitres", "volume", Fraction(100)): "hl",
    Unit("cubic metres", "volume", Fraction(1000)): "m3 cbm",
}
_UNITS = {(unit.kind, word): unit for unit, words in _SPELLINGS.items() for word in words.split()}
_COUNTS = (
    "pc pcs piece pieces stk stück unit units item items ea each pallet pallets box boxes crate"
    " crates case cases tray trays portion portions meal meals loaf loaves bag bags parcel parcels"
    " cover covers carton cartons package packages pack packs bottle bottles portionen kisten"
)
CLOCK_NOTATIONS = (
    "hhmm",
    "hh:mm",
    "h:mm",
    "hh:mm:ss",
    "h:mm:ss",
    "mm:ss",
    "hh.mm",
    "24h",
    "uhr",
    "am/pm",
)
DEGREE_NOTATIONS = ("°", "deg", "degree", "degrees", "decimal degrees", "wgs84", "°n", "°e", "grad")
_WORDS = {word for _, word in _UNITS} | {*_COUNTS.split(), *CLOCK_NOTATIONS, *DEGREE_NOTATIONS}
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]][\s*:]*$")
_LAST_WORD = re.compile(r"(?:[\s_/,-]+(?:in|en))?[\s_/,-]+([^\s_/,-]+)$", re.IGNORECASE)
_LAST_CAPITAL = re.compile(r"(?<=[a-z])(?:In)?([A-Z][a-z]+)$")
_AFTER_NUMBER = re.compile(r"(.*[0-9])\s*(?![eE][0-9])([^\W\d_]+[23]?)\.?")
_LONGEST = 80
_PLACES = {"time": 3, "length": 6, "mass": 6, "volume": 6}


def unit_named(text: str, kind: Kind) -> Unit | None:
    """The unit of this kind that the text spells. 'm' is minutes as a time, and
    metres as a length.
    """
    return _UNITS.get((kind, _word(text)))


def is_unit(text: str) -> bool:
    """Whether the text is a unit of any kind, a thing that is counted, or a
    notation such as hh:mm.
    """
    return _word(text) in _WORDS


def measure_of(text: str) -> Unit | str:
    """What a demand is measured in: a mass, a volume, or else the singular of what is counted."""
    singular = re.sub(r"(?<=x)es$|s$", "", _word(text).replace("loaves", "loaf"))
    if singular in ("pc", "piece", "stk", "stück", "unit", "item", "ea", "each"):
        return "piece"
    return unit_named(text, "mass") or unit_named(text, "volume") or singular


def split_header(header: str) -> tuple[str, str]:
    """The title and the unit's text of 'Service (secs)', 'time in min' or 'durationSeconds'.

    Whatever stands in closing brackets counts, so that the caller can report an unknown unit.
    """
    text = unicodedata.normalize("NFKC", header[:_LONGEST]).strip()
    if match := _BRACKETED.search(text):
        return text[: match.start()], _word(match[1])
    for pattern in (_LAST_WORD, _LAST_CAPITAL):
        if (match := pattern.search(text)) and is_unit(match[1]):
            return text[: match.start()], _word(match[1])
    return text, ""


def split_cell(cell: str) -> tuple[str, str]:
    """The number and the unit's text of '12 kg' or '90s'. Without a unit, the
    cell itself and ''.
    """
    if len(cell) <= _LONGEST and (
        match := _AFTER_NUMBER.fullmatch(unicodedata.normalize("NFKC", cell))
    ):
        return match[1], _word(match[2])
    return cell, ""


def convert(value: Number, unit: Unit, target: Unit) -> Number:
    """The value in another unit of its kind. Times keep three decimals, and the others six."""
    if unit == target or value == INF:
        return value
    places = _PLACES[unit.kind]
    scaled = round(Fraction(value) * unit.size / target.size * 10**places)
    return exact(Decimal(scaled).scaleb(-places))


@lru_cache(maxsize=4096)
def _word(text: str) -> str:
    """'In Mins.' as 'mins'."""
    word = unicodedata.normalize("NFKC", text[:_LONGEST]).lower().strip(" ()[].")
    return re.sub(r"^(?:in|en)\s+", "", word)
