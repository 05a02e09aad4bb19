"""A workbook's stored values as the text that a CSV file would hold, going by their styles."""

import datetime
import math
import re
import unicodedata
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, from_ISO8601, to_excel

from travis.formats.tables.escapes import escape_separators, unescape
from travis.formats.text import units
from travis.formats.text.decoding import tidy
from travis.formats.text.numerals import Formatted, Stored

TRUE = ("1", "true")
"""How the XML of a workbook says yes."""

_SECONDS_A_DAY = 86_400
_LONGEST_TIME = 366  # days; a smaller serial number is a time past midnight, not a day of 1900
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd hh:mm")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_NO_CODE = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
_LOCALE = re.compile(r"\[\$-[^\]]*\]")
_DIGIT_MASK = re.compile(r"(?=.*0.*[0#])[0# ()+/A-Za-z-]+")
_TYPED_CLOCK = re.compile(r"[0#]{1,2}:00")


class Style(NamedTuple):
    """What a cell's look says about its value."""

    dated: bool = False  # the number counts days
    elapsed: bool = False  # as [h]:mm, so it is never a date
    shows_time: bool = False
    typed_clock: bool = False  # 830 is shown as 08:30
    unit: str = ""  # shown after the number, and neither minutes nor kilometres
    struck: bool = False
    code: str = ""  # the number format, if it has a currency or is a mask such as 0000 000 0000


def styles_in(stylesheet: Element) -> dict[str, Style]:
    """The styles that say anything, by the index that a cell gives."""
    codes = _EAST_ASIAN_DATES | BUILTIN_FORMATS
    for custom in stylesheet.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(custom.get("numFmtId", 0))] = custom.get("formatCode", "")
    struck = {
        str(index)
        for index, font in enumerate(stylesheet.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in TRUE for strike in font.iterfind("{*}strike"))
    }
    styles = {}
    for index, entry in enumerate(stylesheet.iterfind("{*}cellXfs/{*}xf")):
        style = _style(codes.get(int(entry.get("numFmtId", 0)), ""))
        style = style._replace(struck=entry.get("fontId") in struck)
        if any(style):
            styles[str(index)] = style
    return styles


def string_text(string: Element) -> str:
    """The text of a string, which may come in runs. Its phonetic guide is left out."""
    parts = []
    for child in string:
        if child.tag.endswith("}t"):
            parts.append(child.text or "")
        elif child.tag.endswith("}r"):
            parts.append(child.findtext("{*}t") or "")
    return trimmed("".join(parts))


def trimmed(text: str) -> str:
    if text.isascii() and text.isprintable():
        return unescape(text.strip())
    return unescape(tidy(escape_separators(text.strip())).strip())


def number_text(stored: str, style: Style | None, epoch: datetime.datetime) -> str:
    """Fifteen digits are what a spreadsheet shows of a number."""
    if style is None and stored.isdigit():
        return Stored(stored)
    value = float(stored)
    if not math.isfinite(value):
        return str(value)
    if style and style.dated:
        return _moment_text(value, style, epoch)
    if style and style.typed_clock and value.is_integer() and value >= 0:
        return "{:02}:{:02}".format(*divmod(int(value), 100))
    short = f"{value:.15g}"
    text = stored if stored.isdigit() else short if len(short) < 12 else repr(value)
    return _formatted(text, style.code) if style and style.code else Stored(text)


def _formatted(text: str, code: str) -> Formatted:
    cell = Formatted(text)
    cell.code = code
    cell.shown = _masked(text, code) if text.isdigit() and _is_mask(code) else text
    return cell


def _is_mask(code: str) -> bool:
    """Whether the format only pads a whole number, and sets marks between its digits."""
    return bool(_DIGIT_MASK.fullmatch(_NO_CODE.sub("", code))) and "E+" not in code


def _masked(digits: str, code: str) -> str:
    """The digits fill the mask from the right. The first place takes all that are left."""
    parts = re.findall(r'"[^"]*"|\\.|\[[^\]]*\]|.', code)
    first = next(k for k, part in enumerate(parts) if part in ("0", "#"))
    shown = []
    for index, part in reversed(list(enumerate(parts))):
        if part in ("0", "#"):
            cut = 0 if index == first else max(len(digits) - 1, 0)
            shown.append(digits[cut:] or part.strip("#"))
            digits = digits[:cut]
        elif not part.startswith("["):
            shown.append(_LITERAL.sub(lambda match: match[1] or match[2] or "", part))
    return "".join(reversed(shown)).strip()


def _names_currency(code: str) -> bool:
    code = _LOCALE.sub("", code)
    return any(unicodedata.category(sign) == "Sc" for sign in code) or '"CHF' in code


def iso_text(stored: str, style: Style | None, epoch: datetime.datetime) -> str:
    """A date or a time that is stored as ISO 8601 text instead of a count of days."""
    return _moment_text(to_excel(from_ISO8601(stored), epoch), style or Style(), epoch)


def _style(code: str) -> Style:
    code = code.partition(";")[0]
    if is_date_format(code):
        shows_time = re.search("[hs]", _NO_CODE.sub("", code).lower()) is not None
        return Style(dated=True, elapsed=is_timedelta_format(code), shows_time=shows_time)
    shown = _LITERAL.sub(lambda match: match[1] or match[2] or "", code)
    word = "".join(quoted or sign for quoted, sign in _LITERAL.findall(code)).strip()
    named = {units.unit_named(word, "time"), units.unit_named(word, "length")}
    foreign = named - {None, units.MINUTES, units.KILOMETRES}
    return Style(
        typed_clock=bool(_TYPED_CLOCK.fullmatch(shown)),
        unit=word if foreign else "",
        code=code if _is_mask(code) or _names_currency(code) else "",
    )


def _moment_text(days: float, style: Style, epoch: datetime.datetime) -> str:
    if style.elapsed or days < _LONGEST_TIME:
        minutes, seconds = divmod(round(abs(days) * _SECONDS_A_DAY), 60)
        sign = "-" if days < 0 else ""
        text = f"{sign}{minutes // 60:02}:{minutes % 60:02}"
        return f"{text}:{seconds:02}" if seconds else text
    try:
        moment: datetime.datetime = from_excel(days, epoch) + datetime.timedelta(milliseconds=500)
    except (OverflowError, ValueError):
        return "#VALUE!"
    if days % 1 or style.shows_time:
        return moment.isoformat(" ", "seconds")
    return moment.date().isoformat()
