"""The vehicle, line or product that a user's word means."""

from collections.abc import Sequence

from travis.core.errors import InputError
from travis.core.words import first_few
from travis.formats.tables.order_cells import spelling
from travis.formats.text.numerals import quoted

_MOST_OFFERED = 10


def number_among(titles: Sequence[str], text: str, noun: str) -> int:
    """By its very title, by that in any spelling, or else by its number from 1."""
    numbered = list(enumerate(titles, 1))
    found = (
        [k for k, title in numbered if title == text]
        or [k for k, title in numbered if spelling(title) == spelling(text)]
        or [k for k, _ in numbered if str(k) == text.strip()]
    )
    if len(found) > 1:
        raise InputError(f"several {noun}s are called {quoted(text)}; give the number")
    if not found:
        offer = f"; choose from {first_few(titles, _MOST_OFFERED)}" if titles else ""
        raise InputError(f"there is no {noun} {quoted(text)}{offer}")
    return found[0]
