"""Recognising customers in a later version of an instance, where their numbers may have changed."""

import re
import zlib
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from travis.core.numbers import Number

DIGITS = 10
"""Significant digits that count. A number keeps these on its way through any file."""

_ORDER_NUMBER = re.compile(
    r"((sales|purchase)?order|job|booking|ticket|po|so)(no|nr|num|number|id|ref|reference|code)"
    r"|order|ref|reference|(auftrags?|bestell)(nr|nummer)|auftrag|(no?|numéro)?(de)?commande"
    r"|(no?|número)?(de)?pedido|订单号"
)
"""Headers, in lower case and without spaces or punctuation."""


class Identity(NamedTuple):
    """What tells a customer from the others. Any one part may be edited, and it is still known."""

    place: str  # its position, or without one its distance from the plant
    order: str  # a checksum of what it wants
    name: str = ""
    number: str = ""  # the user's own for the order. Orders with different ones are never the same


def order_number(details: Iterable[tuple[str, str]]) -> str:
    """The text in the user's column of order numbers, if there is such a column."""
    return next((text.strip() for header, text in details if _numbers_orders(header)), "")


@lru_cache(maxsize=256)
def _numbers_orders(header: str) -> bool:
    return bool(_ORDER_NUMBER.fullmatch("".join(filter(str.isalnum, header.casefold()))))


def identity(place: str, order: Iterable[Number], name: str, number: str = "") -> Identity:
    checksum = zlib.crc32(" ".join(map(_figure, order)).encode())
    return Identity(place, f"{checksum:08x}", name, number)


def at(x: Number, y: Number) -> str:
    return f"at {_figure(x)}, {_figure(y)}"


def away(distance: Number) -> str:
    return f"{_figure(distance)} away"


def match(before: Sequence[Identity], now: Sequence[Identity]) -> dict[int, int]:
    """The present number of each earlier customer that is still there. Both count from 1.

    The strongest evidence goes first. Among customers that are alike, each keeps its number if it
    can.
    """
    pairing = _Pairing(before, now)
    pairing.pair_by(lambda who: who)
    pairing.pair_by(lambda who: (who.number, who.name, who.place) if who.number else None)
    pairing.pair_by(lambda who: who.number or None)
    pairing.pair_by(lambda who: (who.name, who.place, who.order))
    pairing.pair_by(lambda who: (who.name, who.place) if who.name else None)
    pairing.pair_by(lambda who: (who.place, who.order))
    pairing.pair_by(lambda who: who.name or None)
    pairing.pair_by(lambda who: who.place, unless_named=True)
    pairing.pair_moved()
    return dict(sorted(pairing.numbers.items()))


class _Pairing:
    """The pairs so far, and those on either side who have no partner yet."""

    def __init__(self, before: Sequence[Identity], now: Sequence[Identity]) -> None:
        self.numbers: dict[int, int] = {}
        self._before = dict(enumerate(before, 1))
        self._now = dict(enumerate(now, 1))
        self._orders = Counter(who.order for who in now)

    def pair_by(self, key: Callable[[Identity], Hashable], unless_named: bool = False) -> None:
        """Pair those with the same key. A key of None is no evidence."""
        for number, who in list(self._before.items()):
            if number in self._now and key(who) is not None and key(who) == key(self._now[number]):
                self._pair(number, number, unless_named)
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for number, who in self._now.items():
            waiting[key(who)].append(number)
        for number, who in list(self._before.items()):
            alike = waiting[key(who)] if key(who) is not None else deque()
            partner = next((new for new in alike if not self._differ(number, new)), None)
            if partner is not None:
                alike.remove(partner)
                self._pair(number, partner, unless_named)

    def pair_moved(self) -> None:
        """A customer that kept its number and an order like nobody else's has only moved."""
        for number, who in list(self._before.items()):
            present = self._now.get(number)
            if present and present.order == who.order and self._orders[who.order] == 1:
                self._pair(number, number, unless_named=True)

    def _differ(self, old: int, new: int) -> bool:
        numbers = self._before[old].number, self._now[new].number
        return all(numbers) and numbers[0] != numbers[1]

    def _pair(self, old: int, new: int, unless_named: bool) -> None:
        if unless_named and self._before[old].name and self._now[new].name:
            return
        if self._differ(old, new):
            return
        self.numbers[old] = new
        del self._before[old]
        del self._now[new]


def _figure(value: Number) -> str:
    return f"{float(value) or 0:.{DIGITS}g}"
