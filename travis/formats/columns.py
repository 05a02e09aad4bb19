"""Which column of a customer table holds what, from the headers that people write."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from travis.core.errors import InputError
from travis.formats.numerals import is_numeric, quoted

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
    "latitude": "Latitude",
    "longitude": "Longitude",
    "service": "Service time",
    "priority": "Priority",
}
# Without case, accents, punctuation and units; an earlier word wins over a later one.
_WORDS = {
    "number": "number no nr id custno customerno customernumber customernr customerid custid custnr nodeid node "
    "siteid stopid locationid clientid orderno ordernumber orderid num index i nummer kundennummer kundennr numero",
    "name": "name customername clientname sitename storename locationname stopname company customer cust client "
    "kunde kundenname firma nom nombre nome cliente naam nazwa store shop site location stop label",
    "kind": "kind type role nodetype sitetype typ isdepot depot",
    "demand": "demand demands qty quantity orderqty orderquantity ordersize amount units load profit menge bedarf "
    "nachfrage demande quantite demanda cantidad quantidade quantita domanda pallets boxes crates cases weight "
    "gewicht volume size kg score prize p q",
    "opens": "opens open opening opentime openingtime readytime ready earliest earliesttime earliestarrival "
    "earliestdelivery earlieststart windowstart windowopens windowopen windowfrom timewindowstart twstart twopen twa "
    "starttw twearly twfrom start starttime timefrom deliveryfrom deliverfrom deliverystart openfrom from early "
    "notbefore release releasetime begin von ab beginn fruhestens debut ouverture desde inicio a",
    "closes": "closes close closing closetime closingtime duedate duetime due deadline latest latesttime "
    "latestarrival latestdelivery lateststart windowend windowcloses windowclose windowto timewindowend twend twclose "
    "twb endtw twlate twto end endtime timeto deliveryto deliverto deliveryend deliveryuntil deliverby openuntil "
    "to until till late notafter bis ende spatestens fin fermeture hasta b",
    "window": "window timewindow deliverywindow tw slot timeslot openinghours zeitfenster creneau",
    "date": "date deliverydate datum lieferdatum fecha",
    "x": "x xcoord xcoordinate coordx coordinatex xpos posx xposition positionx locationx xkoordinate easting east",
    "y": "y ycoord ycoordinate coordy coordinatey ypos posy yposition positiony locationy ykoordinate northing north",
    "latitude": "latitude lat gpslat breite breitengrad latitud latitudine",
    "longitude": "longitude lon lng long gpslon gpslng lange langengrad laenge longitud longitudine",
    "service": "service servicetime serviceduration servicezeit unloadingtime unloading unloadtime stoptime dwelltime "
    "handlingtime duration dauer",
    "priority": "priority prio prioritat priorite prioridad",
}
_KNOWN = {word: (role, rank) for role, words in _WORDS.items() for rank, word in enumerate(words.split())}
_UNIT = r"kg|g|t|l|km|m|min|mins|minutes|h|hr|hrs|hours|s|sec|seconds|pcs|units|deg|degrees|hh:?mm"
_UNIT_SUFFIX = re.compile(rf"\s*[(\[]([^()\[\]]*)[)\]]\s*$|(?:[\s_/,]+in)?[\s_/,]+({_UNIT})\.?$", re.IGNORECASE)
Mapping = dict[str, int]
"""Role -> column, counted from 0."""


def is_header(cells: Sequence[str]) -> bool:
    return header_score(cells) >= 2


def header_score(cells: Sequence[str]) -> int:
    """How many roles these cells name. A row with more numbers than roles names none."""
    roles = {known[0] for cell in cells[:200] if (known := _recognise(cell.strip()[:80]))}
    numbers = sum(is_numeric(cell.strip()) for cell in cells[:200]) if roles else 0
    return len(roles) if len(roles) > numbers else 0


def unit_of(header: str) -> str:
    match = _UNIT_SUFFIX.search(unicodedata.normalize("NFKC", header[:80]))
    return (match[1] or match[2] or "").strip().lower() if match else ""


def guess(header: Sequence[str]) -> Mapping:
    """The best column for each role. Degrees are used only where plane coordinates are incomplete."""
    claims = sorted((known[::-1], k) for k, cell in enumerate(header) if (known := _recognise(cell[:80])))
    mapping: Mapping = {}
    for (_, role), column in claims:
        mapping.setdefault(role, column)
    for role in ("latitude", "longitude") if "x" in mapping and "y" in mapping else ():
        mapping.pop(role, None)
    for role in ("window",) if "opens" in mapping and "closes" in mapping else ():
        mapping.pop(role, None)
    return mapping


def twins(header: Sequence[str], column: int) -> list[int]:
    """The other columns with this one's header."""
    return [k for k, cell in enumerate(header) if k != column and cell.casefold() == header[column].casefold()]


def parse(text: str, header: Sequence[str]) -> dict[str, int | None]:
    """Read 'demand=Pallets,x=3,service=none'. A column is a header or else a position; #3 is always a position."""
    chosen: dict[str, int | None] = {}
    for entry in filter(str.strip, re.split(r"[,;](?=\s*[\w ]+=)", text)):
        key, sign, column = (part.strip() for part in entry.partition("="))
        role = key.lower() if key.lower() in ROLES else (_recognise(key) or ("", 0))[0]
        if not sign or not role:
            raise InputError(f"--columns takes ROLE=COLUMN, not {quoted(entry)}; the roles are {', '.join(ROLES)}")
        chosen[role] = _column(column, header)
    return chosen


def spell(chosen: dict[str, int | None]) -> str:
    """The inverse of `parse`."""
    return ",".join(f"{role}={'none' if column is None else f'#{column + 1}'}" for role, column in chosen.items())


def corrected(guessed: Mapping, chosen: dict[str, int | None]) -> Mapping:
    """The guess, but for the roles and columns that the user has spoken for."""
    taken = {role: column for role, column in chosen.items() if column is not None}
    displaced = set(chosen)
    for one, other in ((("x", "y"), ("latitude", "longitude")), (("opens", "closes"), ("window",))):
        displaced |= {*(other if taken.keys() & one else ()), *(one if taken.keys() & other else ())}
    return {role: k for role, k in guessed.items() if role not in displaced and k not in taken.values()} | taken


def _column(text: str, header: Sequence[str]) -> int | None:
    names = [cell.casefold() for cell in header]
    position = re.fullmatch(r"(#?)([0-9]{1,6})", text)
    if text.lower() in ("none", ""):
        return None
    if text.casefold() in names and not (position and position[1]):
        return names.index(text.casefold())
    if position and 1 <= int(position[2]) <= len(header):
        return int(position[2]) - 1
    offer = ", ".join(quoted(cell) for cell in header[:30] if cell) or f"1 to {len(header)}"
    raise InputError(f"there is no column {quoted(text)}; the columns are {offer}")


@lru_cache(maxsize=4096)
def _recognise(cell: str) -> tuple[str, int] | None:
    if cell in ("#", "№"):
        return "number", 1
    cell = unicodedata.normalize("NFKC", cell)
    for text in (cell, _UNIT_SUFFIX.sub("", cell)):
        if known := _KNOWN.get(re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).lower())):
            return known
    return None
