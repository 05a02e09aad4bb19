"""The roles that a customer table's columns can have, and the headers that
people write for them.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from travis.formats.text import units
from travis.problems.attributes import attributes_of, later_attributes
from travis.problems.perishable.site import Site

LATER_ROLES = {each.name: each for each in later_attributes(Site)}
"""Those that the first release lacked. They take no header from a role that it had."""
ROLES = {
    "number": "Number",
    "name": "Name",
    "kind": "Plant or customer",
    "demand": "Demand",
    "opens": "Window opens",
    "closes": "Window closes",
    "window": "Whole window",
    "date": "Date",
    "x": "x",
    "y": "y",
    "xy": "x, y",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "latlong": "Latitude, longitude",
    "longlat": "Longitude, latitude",
    "service": "Service time",
    "priority": "Priority",
    **{name: each.label for name, each in LATER_ROLES.items()},
    "lifespan": "Shelf life",
}
WINDOW_ROLES = ("opens", "closes", "window")
PAIR_ROLES = {
    "xy": ("x", "y"),
    "latlong": ("latitude", "longitude"),
    "longlat": ("longitude", "latitude"),
}
"""The roles of a column that has both coordinates in each cell, with the coordinates' order."""

# For the roles that are no attribute of a site. An earlier word wins over a later one.
_WORDS = {
    "number": (
        "number no nr id custno customerno customernumber customernr customerid custid custnr "
        "nodeid node siteid stopid locationid clientid orderno ordernumber orderid num index i "
        "nummer kundennummer kundennr numero 编号 序号 客户编号 番号 номер"
    ),
    "kind": "kind type role nodetype sitetype typ isdepot depot 类型 тип",
    "window": (
        "window timewindow deliverywindow tw slot timeslot openinghours zeitfenster creneau "
        "timewindows lieferfenster öffnungszeiten 时间窗"
    ),
    "date": "date deliverydate datum lieferdatum fecha 日期 дата",
    "lifespan": "",  # only in a planner's day, which has words of its own for it
    "xy": "xy",
    "latitude": "latitude lat gpslat breite breitengrad latitud latitudine 纬度 緯度 широта 위도",
    "longitude": (
        "longitude lon lng long gpslon gpslng lange langengrad laenge longitud longitudine 经度"
        " 経度 долгота 경도"
    ),
    "latlong": "latlong latlon latlng latitudelongitude",
    "longlat": "longlat lonlat lnglat longitudelatitude",
}
_AROUND_A_TIME = (
    "available availability avail delivery deliveries deliver delivered time times window tw slot "
    "receiving accepts visit arrival arrive needed required must be drop off dropoff at of hours "
    "customer preferred requested allowed service lieferung anlieferung zeitfenster uhrzeit 1"
)
_AROUND_A_PLACE = "gps geo customer site stop location delivery address coord coordinate position"
_QUALIFIERS = {
    "opens": _AROUND_A_TIME,
    "closes": _AROUND_A_TIME,
    "window": "delivery time receiving arrival visit service drop off preferred requested 1",
    "service": "time duration stop visit delivery drop off at per estimated est avg average",
    "demand": "order ordered delivery deliver to total daily number no nr of customer required hot",
    "latitude": _AROUND_A_PLACE,
    "longitude": _AROUND_A_PLACE,
    "latlong": _AROUND_A_PLACE,
}
"""Words that may stand around a role's word without changing what it means."""

POSITION_IF_PAIRS = re.compile(
    r"(gps|geo|map)?(co?ord(inate)?s?|position|pos|location|point|pin)|gps|geo|geometry|wkt"
    r"|koordinaten|coordonnees|coordenadas|坐标|координаты"
)
"""Folded headers of a column that holds positions if its cells are pairs of numbers."""

_LONGEST = 80
_QUALIFIED_RANK = 1000
_TIME_PER_STOP = {"stop", "drop", "dropoff", "visit"}
_WINDOW_WORD = re.compile(r"(?i)\b(earliest|latest|deadline|window|tw|opens|closes)\b")
_RATE = re.compile(r"(?i)/|\b(per|pro|par|price|cost|max|preis|prix)\b")
_LEADING_UNIT = re.compile(r"(?i)(minutes|mins|seconds|secs|hours|hrs)[\s_]+(.+)")


class Claim(NamedTuple):
    """A header's claim to a role. Of two claims, the one of lower rank is the better."""

    rank: int
    role: str


def folded(text: str) -> str:
    """The text without case, accents and punctuation.

    Every script counts, and so does a currency.
    """
    signs = unicodedata.normalize("NFKD", text).casefold()
    return "".join(sign for sign in signs if sign.isalnum() or unicodedata.category(sign) == "Sc")


def _words(role: str) -> Sequence[str]:
    return _WORDS[role].split() if role in _WORDS else attributes_of(Site)[role].headers


def _claims(roles: Iterable[str]) -> dict[str, Claim]:
    return {
        folded(word): Claim(rank, role) for role in roles for rank, word in enumerate(_words(role))
    }


_LATER = _claims(LATER_ROLES)
_KNOWN = _LATER | _claims(role for role in ROLES if role not in LATER_ROLES)


def title_and_unit(header: str) -> tuple[str, str]:
    """As `units.split_header`, and also for a unit that comes first, as in 'Minutes on site'."""
    title, unit = units.split_header(header)
    if not unit and (match := _LEADING_UNIT.fullmatch(title)):
        return match[2], match[1].lower()
    return title, unit


@lru_cache(maxsize=4096)
def claim_of(header: str) -> Claim | None:
    if header in ("#", "№"):
        return Claim(1, "number")
    text = unicodedata.normalize("NFKC", header[:_LONGEST]).strip()
    if claim := _KNOWN.get(folded(text)):
        return claim
    title, unit = title_and_unit(text)
    if units.unit_named(unit, "time") and folded(title) in _TIME_PER_STOP:
        return Claim(_QUALIFIED_RANK, "service")
    claim = _KNOWN.get(folded(title)) or _qualified(title) or _bilingual(title)
    if claim and (not unit or text.rstrip(" *:").endswith((")", "]")) or _suits(unit, claim.role)):
        return claim
    return _qualified(text) or _bilingual(text)


def later_role(header: str) -> str | None:
    """The later role that a header names, even if it also names an earlier one, as 'Prize' does."""
    title = folded(title_and_unit(header[:_LONGEST])[0])
    claim = _LATER.get("".join(filter(str.isalnum, title)))
    return claim.role if claim else None


def share_a_demand_word(header: str, other: str) -> bool:
    """Whether both count the same thing, as 'Hot meals' and 'Cold meals' do, and not its price."""
    own, others = (re.findall(r"[^\W\d_]{3,}", each[:_LONGEST]) for each in (header, other))
    shared = set(map(folded, own)) & set(map(folded, others))
    claims = [_KNOWN[word] for word in shared if word in _KNOWN]
    return any(claim.role == "demand" for claim in claims) and not _RATE.search(header[:_LONGEST])


def mentions_window(header: str) -> bool:
    """Whether a word of the header speaks of a time window, as in 'Latest pickup' or 'tw_end2'."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_0-9]", " ", header[:_LONGEST])
    return _WINDOW_WORD.search(words) is not None


def _suits(unit: str, role: str) -> bool:
    """'Service mins' is a service time, but 'Customer boxes' is no name."""
    if role in (*WINDOW_ROLES, "service", "release"):
        return bool(units.unit_named(unit, "time")) or unit in units.CLOCK_NOTATIONS
    if role == "demand":
        return not units.unit_named(unit, "time")
    is_position = role in ("x", "y", "latitude", "longitude", *PAIR_ROLES)
    return is_position and (
        bool(units.unit_named(unit, "length")) or unit in units.DEGREE_NOTATIONS
    )


def _qualified(title: str) -> Claim | None:
    """The claim of 'availableFrom' or 'Number of meals'."""
    words = re.findall(r"[^\s_./#:,()-]+", re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", title).lower())
    for role, qualifiers in _QUALIFIERS.items():
        rest = folded("".join(word for word in words if word not in qualifiers.split()))
        claim = _KNOWN.get(rest)
        if claim and claim.role == role and len(rest) > 1:
            return Claim(_QUALIFIED_RANK + claim.rank, role)
    return None


def _bilingual(title: str) -> Claim | None:
    """The claim of either half of '需求量 Demand'. A unit or a stray letter is no translation."""
    key = folded(title)
    latin = "".join(sign for sign in key if sign.isascii())
    other = "".join(sign for sign in key if not sign.isascii())
    if not other.isalpha() or latin.isdigit():
        return None
    is_word = latin in ("x", "y") or (len(latin) > 1 and not units.is_unit(latin))
    if is_word:
        return _KNOWN.get(latin)
    return _KNOWN.get(other)
