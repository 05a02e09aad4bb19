"""The columns that all sheets share, and the place of the user's own among them."""

import enum
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from travis.core.numbers import INF, Number, pretty
from travis.formats.text import clock
from travis.planner.sheets.contents import Cell, Column, Filled
from travis.problems.details import detail_headers
from travis.problems.speech import Speech, capitalised

MOST_ABREAST = 2
"""Any further own columns that are no address go under the row on paper."""


class Kind(enum.Enum):
    """What a column of the user's holds, going by its header."""

    ALERT = enum.auto()
    NOTE = enum.auto()
    CONTACT = enum.auto()
    PRICE = enum.auto()
    REFERENCE = enum.auto()
    OTHER = enum.auto()


# The first kind that has a word of the header wins, so an "Address note" reaches the cook too.
_WORDS = {
    Kind.ALERT: (
        "allergen allergens allergy allergies allergic diet dietary allergene allergenes alergenos"
    ),
    Kind.NOTE: (
        "note notes comment comments remark remarks instruction instructions bemerkung hinweis"
        " notiz remarque remarques nota notas observaciones opmerking uwagi 备注 примечание"
    ),
    Kind.CONTACT: (
        "address street road postcode postal zip city town phone telephone tel mobile email"
        " adresse anschrift strasse plz ort telefon rue ville direccion telefono indirizzo adres"
        " 地址 电话 адрес телефон"
    ),
    Kind.PRICE: "price revenue preis prix precio prezzo prijs cena 价格 цена",
    Kind.REFERENCE: (
        "no nr number id ref reference invoice ticket auftrag auftragsnummer bestellnummer nummer"
        " numero commande pedido 订单号 编号 номер"
    ),
}


def kind_of(header: str) -> Kind:
    letters = unicodedata.normalize("NFKD", header.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = set(re.findall(r"\w+", bare))
    return next((kind for kind, known in _WORDS.items() if words & set(known.split())), Kind.OTHER)


def is_alert(note: str) -> bool:
    """Whether it has a word in capitals, as "NUT FREE" has, or speaks of allergies."""
    words = re.findall(r"[^\W\d_]{3,}", note)
    return any(word.isupper() for word in words) or kind_of(note) is Kind.ALERT


def speech_of(instance: Any) -> Speech:
    """With clock times also for a plain table that had them."""
    speech = Speech(instance)
    speech.clock = speech.clock or clock.NOTE in instance.notes
    return speech


def own_headers(instance: Any) -> list[str]:
    """The user's own columns of the orders."""
    return detail_headers(site for site in instance.sites[1:] if hasattr(site, "details"))


class Columns:
    """Makes the columns of one instance. The own columns in `left_out` are in none of them."""

    def __init__(self, instance: Any, left_out: Collection[str] = ()) -> None:
        self.speech = speech_of(instance)
        self._kinds = {
            header: kind_of(header) for header in own_headers(instance) if header not in left_out
        }

    def times(self, title: str, times: Iterable[Number | None], strong: bool = False) -> Filled:
        cells = [
            Cell() if time in (None, INF) else self._moment(time)  # type: ignore[arg-type]
            for time in times
        ]
        return Column(title, strong, figure=True), cells

    def quantities(self, sites: Sequence[Any]) -> Filled:
        title = capitalised(self.speech.load_unit) or "Quantity"
        return figures(title, (site.demand for site in sites), strong=True)

    def for_driver(self, customers: Filled, sites: Sequence[Any]) -> Iterator[Filled]:
        """The customers' names, with where they are and which order it is."""
        yield customers
        for header in self._headers(Kind.CONTACT):
            yield Column(header, under=True), _own(header, sites)
        yield from self._references(sites)

    def for_loader(self, customers: Filled, sites: Sequence[Any]) -> Iterator[Filled]:
        """The same without addresses, and with only the notes that stand out."""
        yield customers
        yield from islice(self._references(sites), 1)
        for column, cells in self._side_by_side(sites, Kind.ALERT, Kind.NOTE):
            yield column, [cell if column.strong or cell.strong else Cell() for cell in cells]

    def for_cook(self, customers: Filled, sites: Sequence[Any]) -> Iterator[Filled]:
        """The same with all but addresses and prices."""
        yield customers
        yield from self._references(sites)
        yield from self._side_by_side(sites, Kind.ALERT, Kind.NOTE, Kind.OTHER)

    def remaining(self, sites: Sequence[Any]) -> Iterator[Filled]:
        """The own columns that `for_driver` lacks."""
        return self._side_by_side(sites, Kind.ALERT, Kind.NOTE, Kind.OTHER, Kind.PRICE)

    def _references(self, sites: Sequence[Any]) -> Iterator[Filled]:
        for index, header in enumerate(self._filled(sites, Kind.REFERENCE)):
            yield Column(header, across=index > 0), _own(header, sites)

    def _side_by_side(self, sites: Sequence[Any], *kinds: Kind) -> Iterator[Filled]:
        for index, header in enumerate(self._filled(sites, *kinds)):
            kind = self._kinds[header]
            cells = _own(header, sites)
            if kind is Kind.NOTE:
                cells = [cell._replace(strong=is_alert(cell.text)) for cell in cells]
            across = index >= MOST_ABREAST
            yield Column(header, kind is Kind.ALERT, across=across, is_remark=True), cells

    def _headers(self, *kinds: Kind) -> list[str]:
        return [header for kind in kinds for header, own in self._kinds.items() if own is kind]

    def _filled(self, sites: Sequence[Any], *kinds: Kind) -> list[str]:
        present = {header for site in sites for header, _ in getattr(site, "details", ())}
        return [header for header in self._headers(*kinds) if header in present]

    def _moment(self, time: Number) -> Cell:
        return Cell(self.speech.moment(time), time, self.speech.clock)


def texts(title: str, cells: Iterable[str], strong: bool = False, under: bool = False) -> Filled:
    return Column(title, strong, under=under), list(map(Cell, cells))


def figures(title: str, numbers: Iterable[Number], strong: bool = False) -> Filled:
    return Column(title, strong, figure=True), [Cell(pretty(each, 3), each) for each in numbers]


def _own(header: str, sites: Sequence[Any]) -> list[Cell]:
    return [Cell(dict(getattr(site, "details", ())).get(header, "")) for site in sites]
