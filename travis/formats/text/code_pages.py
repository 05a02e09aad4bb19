"""Which code page a text in Latin letters is in, by whether its words could be of any language."""

import re
from collections.abc import Iterator
from itertools import pairwise

CANDIDATES = ("cp1252", "cp1250", "cp1254", "cp850", "mac_roman")
"""In order of preference, where the words fit several."""

_ALPHABETS = [
    set(letters)
    for letters in (
        "àâæçéèêëîïôœùûüÿ",  # French
        "äöüßé",  # German
        "áéíñóúüºª",  # Spanish
        "áàâãçéêíóôõúºª",  # Portuguese
        "àçèéìíïòóùúü",  # Italian, Catalan
        "åäæøöéü",  # Danish, Norwegian, Swedish
        "áæðéíóöúýþ",  # Icelandic
        "äöõüšž",  # Estonian, Finnish
        "ąćęłńóśźż",  # Polish
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíĺľňóôŕšťúýž",  # Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
        "âçğıİîöşûü",  # Turkish
    )
]
# The same byte is œ in one code page and ś in another; its neighbours tell them apart.
_UNUSUAL = re.compile(
    r"[aeiouy]œ|^œ[^uidn]|ś[aeiouy]|[^\W\daeiouyąęó]ś|\wþ|^[ðğ]|[^e]ð[^\Waiur]|ÿ\w*ÿ"
)
_PUNCTUATION = re.compile(r"[’‘“”«»–—…´·°®™©€\xa0]|(?<=\bm)[²³]|„(?=[A-Z])|µ(?=[a-z]\b)")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_MOST_WORDS = 2000


def latin_code_page(data: bytes) -> str:
    words = list(dict.fromkeys(_words(data)))[:_MOST_WORDS]

    def doubt(page: str) -> tuple[int, bool]:
        texts = [word.decode(page, "replace") for word in words]
        # Western names often come from several languages; the other pages serve one at a time.
        mixed = page != CANDIDATES[0] and not _fits_a_language("".join(filter(str.isalpha, texts)))
        return sum(map(_is_odd, texts)), mixed

    return min(CANDIDATES, key=doubt)


def telling_word(data: bytes, encoding: str) -> str | None:
    """A word by which the user can judge the guess: one that the likeliest other pages read
    differently.
    """
    if encoding not in CANDIDATES:
        return None
    for rival in CANDIDATES:
        for word in _words(data):
            text = word.decode(encoding, "replace")
            if text != word.decode(rival, "replace") and any(map(str.isalpha, text)):
                return text[:40]
    return None


def _words(data: bytes) -> Iterator[bytes]:
    return (match[0] for match in _WORD.finditer(data) if not match[0].isascii())


def _is_odd(word: str) -> bool:
    if "\ufffd" in word:
        return True
    if not any(map(str.isalpha, word)):
        return False
    return any(map(_is_odd_spelling, _PUNCTUATION.split(word)))


def _is_odd_spelling(word: str) -> bool:
    pairs = pairwise(word)
    if any(
        first.islower() and second.isupper() and not second.isascii() for first, second in pairs
    ):
        return True
    return bool(_UNUSUAL.search(word.lower())) or not _fits_a_language(word)


def _fits_a_language(text: str) -> bool:
    letters = {sign if sign == "İ" else sign.lower() for sign in text if not sign.isascii()}
    return any(letters <= alphabet for alphabet in _ALPHABETS)
