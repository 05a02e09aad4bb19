"""Which site a matrix means by a label, or by a place in its order."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

from travis.core.numbers import Number
from travis.formats.tables import sheets
from travis.formats.text.numerals import label_number, quoted
from travis.formats.text.source import Source

_PLANT = {"plant": 0, "depot": 0}


class Place(Protocol):
    """A site of any problem."""

    @property
    def name(self) -> str: ...
    @property
    def x(self) -> Number: ...
    @property
    def y(self) -> Number: ...


class Labels(NamedTuple):
    """Each of `namings` has a label for every site. Without labels, site i comes at `ranks[i]`."""

    namings: Sequence[Sequence[str]]
    ranks: Sequence[int]
    points: Sequence[tuple[Number, Number]] = ()

    def known(self) -> set[str]:
        """The keys of all labels, under any naming."""
        return {
            key_of(label) for naming in self.namings for label in naming if label
        } | _PLANT.keys()


def labels_of(
    sites: Sequence[Place], keys: Sequence[str] = (), ranks: Sequence[int] = ()
) -> Labels:
    ranks = ranks or range(len(sites))
    counted = [[str(rank + first) for rank in ranks] for first in (0, 1)]
    points = [(site.x, site.y) for site in sites]
    return Labels([keys, [site.name for site in sites], *counted], ranks, points)


def sites_named(
    source: Source, cells: list[tuple[int, str]], labels: Labels, each: int = 0
) -> list[int]:
    """The site of each label, under the naming that fits best.

    With `each`, that many different ones.
    """
    wanted = [key_of(cell) for _, cell in cells]
    namings = [_sites_by_key(naming) for naming in labels.namings]
    naming = max(namings, key=lambda naming: sum(key in naming for key in wanted))
    naming = {**{key: [site] for key, site in _PLANT.items()}, **naming}
    seen: set[int] = set()
    for (line, cell), key in zip(cells, wanted, strict=True):
        if key not in naming:
            size = f"; without labels, the matrix must be {each} by {each}" if each else ""
            source.refuse(
                f"the label {quoted(cell)} is not the number or the name of one site{size}", line
            )
        if len(naming[key]) > 1:
            source.refuse(
                f"several sites are called {quoted(cell)}; label the matrix by numbers", line
            )
        if each and naming[key][0] in seen:
            source.refuse(f"the label {quoted(cell)} is given twice", line)
        seen.add(naming[key][0])
    return [naming[key][0] for key in wanted]


@lru_cache(maxsize=4096)
def key_of(label: str) -> str:
    """What two spellings of a label have in common."""
    number = label_number(label)
    return " ".join(sheets.as_text(label).casefold().split()) if number is None else str(number)


def _sites_by_key(naming: Sequence[str]) -> dict[str, list[int]]:
    sites: dict[str, list[int]] = {}
    for i, label in enumerate(naming):
        if label:
            sites.setdefault(key_of(label), []).append(i)
    return sites
