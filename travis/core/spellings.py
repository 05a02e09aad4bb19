"""The ways to spell a number, which files, flags and the window's fields all share."""

import re
import unicodedata

SIMPLE = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
"""12, 12.5, 12,5 or 1e3."""

EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
"""1,234 or 1.234, whose mark may group thousands or start the decimals."""

GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
"""1,234.5 or 1 234. The groups are the thousands mark and the decimal mark."""

INFINITE = ("inf", "+inf", "infinity", "+infinity", "∞")


def as_ascii(word: str) -> str:
    """Full-width digits, typographic minus signs and narrow spaces as their
    plain forms. 5² stays.
    """
    if word.isascii():
        return word
    signs = (
        unicodedata.normalize("NFKC", sign) if sign >= "！" or sign.isspace() else sign
        for sign in word
    )
    return "".join(signs).replace("−", "-").replace("–", "-")
