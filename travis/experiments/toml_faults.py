"""Why a plan's text is refused, where the cause is a character that the eye does not catch."""

import re
import unicodedata

_PLACE = re.compile(r"at line (\d+), column (\d+)")
_LOOKALIKES = {"“”„«»＂": '"', "‘’‚": "'", "–—−": "-", "＝": "=", "，": ",", "［": "[", "］": "]"}
_REPLACEMENTS = {sign: plain for signs, plain in _LOOKALIKES.items() for sign in signs}


def syntax_fault(text: str, message: str) -> str:
    """The parser's message, with the character at fault if a word processor or
    a web page left it.
    """
    lines = text.split("\n")
    if place := _PLACE.search(message):
        line = lines[int(place[1]) - 1]
        column = int(place[2]) - 1
    else:
        line = lines[-1]
        column = 0
    for sign in line[column:].partition("#")[0]:
        if sign in _REPLACEMENTS:
            return f"{message}: the line has {_name(sign)}; type {_REPLACEMENTS[sign]} in its place"
        if _is_invisible(sign):
            return f"{message}: the line has {_described(sign)}"
    if "\\" in line[: column + 1] and re.search("(?i)escape|hex|unicode", message):
        return f"{message}: write a path with / or between single quotation marks"
    return message


def with_invisibles(message: str) -> str:
    """A complaint about a word that looks right, with the invisible character in it named."""
    sign = next(filter(_is_invisible, message), None)
    return message if sign is None else f"{message}; the text has {_described(sign)}"


def _is_invisible(sign: str) -> bool:
    return not sign.isprintable() and sign not in "\t\n"


def _described(sign: str) -> str:
    return f"{_name(sign)}; {'type a plain space in its place' if sign.isspace() else 'delete it'}"


def _name(sign: str) -> str:
    return f"a {unicodedata.name(sign, 'control character').lower()} (U+{ord(sign):04X})"
