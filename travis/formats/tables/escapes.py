"""Control characters and line separators in a table's cells, so that names read back unchanged.

Workbooks write such a character as `_x000D_` (ECMA-376, type ST_Xstring). Text tables do the same,
but only where the character itself would not survive.
"""

import re

_FRAGILE = re.compile(
    r"[\x00-\x08\x0b-\x1f\ufffe\uffff]"
    r"|_(?=x[0-9A-Fa-f]{4})"  # would pass for an escape
    r"|\n(?=#|[ \t]*```)"  # would start a comment or a code fence
)
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff]|0085|202[89]|FFF[EF])_")
_SEPARATOR = re.compile("[\x85\u2028]")
_WITHIN_WORDS = re.compile(r"(?<![\r\n])[\x85\u2028](?![\r\n,;\t]|$)")
_AT_EDGE = re.compile("[\t\n\x85\u2028\u2029]")
_QUOTED = re.compile(r'"[^"]*"')


def escape(text: str) -> str:
    text = _FRAGILE.sub(_code, text)
    if text == (core := text.strip()):
        return text
    before, _, after = text.partition(core) if core else (text, "", "")
    return _AT_EDGE.sub(_code, before) + core + _AT_EDGE.sub(_code, after)


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def escape_separators(text: str) -> str:
    """Keep Unicode's line separators from being tidied into line feeds."""
    return _SEPARATOR.sub(_code, text)


def has_separators(text: str) -> bool:
    return "\u2028" in text or "\x85" in text


def escape_inner_separators(table: str) -> str:
    """A line separator belongs to its cell if it is quoted, or if the table's
    lines end otherwise.
    """
    table = _QUOTED.sub(lambda match: escape_separators(match[0]), table)
    if re.search(r"[\r\n]", _QUOTED.sub("", table).strip()):
        return _WITHIN_WORDS.sub(_code, table)
    return table


def _code(match: re.Match[str]) -> str:
    return f"_x{ord(match[0]):04X}_"
