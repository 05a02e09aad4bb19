"""From a file's bytes to clean text, whatever saved it."""

import codecs
import re
import unicodedata

from travis.core.errors import InputError
from travis.formats.text.code_pages import latin_code_page, telling_word

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"{\\rtf": "a rich text document; save it as plain text",
    b"\xd0\xcf\x11\xe0": (
        "an old or password-protected Office file; save it as .xlsx or .csv, with no password"
    ),
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "cp949",
    "gbk",
    "big5",
]
_ESCAPED = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00\ufeff\u200b]")
_FENCE = re.compile(r"^[ \t]*```\w*[ \t]*$", re.MULTILINE)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a notice if its code page had to be guessed.

    A byte-order mark wins over `encoding`.
    """
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    notice = None
    stated = "utf-8" if data.startswith(codecs.BOM_UTF8) else marked
    if stated and encoding and not codecs.lookup(encoding).name.startswith(stated):
        notice = f"--encoding was ignored: the file's byte-order mark says that it is in {stated}"
    if data.startswith(codecs.BOM_UTF8):
        data = data[3:]
        encoding = None
    if known := marked or encoding or _unmarked_utf16(data):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text, notice = _guess(data)
    start_of_text = text[:4096].rstrip("\x00\x1a")
    if len(_CONTROL.findall(start_of_text)) > 2 + len(start_of_text) // 20:
        raise InputError("this is a binary file, not text or a workbook")
    return text, notice


def tidy(text: str) -> str:
    """One kind of line end, space and accent; no Ctrl-Z, invisible marks or code fences.

    Lines keep their numbers.
    """
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text:
        text = text.rstrip("\x1a\x00\n \t") + "\n"
    if not text.isascii() or "\x00" in text or "\x1b" in text:
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = (
            text.replace("\u2028", "\n")
            .replace("\x85", "\n")
            .replace("\xa0", " ")
            .replace("\u202f", " ")
        )
    return _FENCE.sub("", text) if "```" in text else text


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    wide = codecs.lookup(encoding).name.startswith("utf-16")
    try:
        return (data.removesuffix(b"\x1a") if wide and len(data) % 2 else data).decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = (
            "the file is cut short"
            if error.end >= len(data)
            else "name the right one with --encoding"
        )
        raise InputError(f"line {line} is not in the encoding {encoding}; {cause}") from None
    except UnicodeError:
        raise InputError(f"the file is not in the encoding {encoding}") from None


def _guess(data: bytes) -> tuple[str, str | None]:
    text = data.decode(errors="surrogateescape")
    strays = len(_ESCAPED.findall(text[:1_000_000]))
    sound = len(re.findall("[^\x00-\x7f]", text[:1_000_000])) - strays
    if sound >= strays:
        text = _ESCAPED.sub(
            lambda match: bytes([ord(match[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
        return (
            text,
            "the file is in UTF-8 but for some bytes, which were read as cp1252; check the names",
        )
    encoding = _code_page(data[:1_000_000])
    text = data.decode(encoding, "replace")
    example = re.search(r"\w{0,20}[^\x00-\x7f\xa0]\w{0,20}", text[:1_000_000])
    if example is None:
        return text, None
    word = telling_word(data[:1_000_000], encoding) or example[0]
    return (
        text,
        (
            f"the file is not in UTF-8 and was read as {encoding}; if '{word}' is wrong, use"
            " --encoding"
        ),
    )


def _code_page(data: bytes) -> str:
    """A few names are too little for the detector, so the plain cases come first: lone accents, and
    Cyrillic words.
    """
    runs = re.findall(rb"[\x80-\x9f\xa1-\xff]+", data)
    if sum(len(run) for run in runs if len(run) > 2) * 3 <= sum(map(len, runs)):
        return latin_code_page(data)
    cyrillic = [run.decode("cp1251", "replace") for run in runs[:500]]
    if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*", word) for word in cyrillic) and any(
        map(str.istitle, cyrillic)
    ):
        return "cp1251"
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb"[\x00-\x1f,;\"]", data) if not word.isascii()]
    match = from_bytes(b" ".join(words[:500]), cp_isolation=_CODE_PAGES).best()
    if match is None:
        return "cp1252"
    return "gbk" if match.encoding == "cp949" and not _is_korean(str(match)) else match.encoding


def _is_korean(text: str) -> bool:
    """Chinese bytes read as Korean too, but then many syllables end in a consonant that Korean
    seldom uses.
    """
    finals = [
        (ord(sign) - 0xAC00) % 28 if "가" <= sign <= "힣" else -1
        for sign in text
        if not sign.isascii()
    ]
    return sum(final not in (0, 1, 4, 8, 16, 17, 21) for final in finals) * 5 <= len(finals)
