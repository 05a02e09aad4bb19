"""The reading layer under every format: a file as clean text, its numbers, and the faults found in
it.

A reader walks `source.lines()`, turns words into values with `number`, `whole` and `count`, records
what is wrong with `fault`, and calls `check()` before it builds anything. So one message lists
several faults, each with its line.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TypeVar

from travis.core.errors import InputError
from travis.core.notices import WarningText
from travis.core.numbers import INF, LARGEST, Number
from travis.core.words import and_more
from travis.formats.base import DEFAULTS, ImportOptions
from travis.formats.limits import MOST_BYTES, MOST_CUSTOMERS, MOST_FAULTS, is_huge
from travis.formats.tables.escapes import has_separators
from travis.formats.text.decoding import decode, tidy
from travis.formats.text.numerals import Numerals, Stored, quoted

T = TypeVar("T")
File = str | os.PathLike[str]
_BLOCK = 1 << 16


class FileError(InputError):
    """A file cannot be read. The message names it, and lists the faults with their lines."""


class Line(NamedTuple):
    """A line that is not blank.

    Any white space parts its `words`, which leave out the comment; `text` is all of it.
    """

    number: int
    words: list[str]
    text: str


class Source:
    """A file being read. A workbook has `packed` and no `text`."""

    def __init__(
        self, text: str, name: str = "the text", options: ImportOptions = DEFAULTS
    ) -> None:
        self.text = tidy(text)
        self.name = name
        self.options = options
        self.untidy = text if has_separators(text) else None  # a quoted cell may hold them
        self.packed: bytes | None = None
        self.sheet: str | None = None  # the title of the workbook's sheet that is read
        self.sheet_advice = "choose another sheet with --sheet"
        self.sheet_notice = ""  # the notice that says which sheet was chosen
        self.book: Any = None  # the workbook, once its reader has opened it
        self.place_word = ""  # what a fault's number counts, if not lines or rows
        self.epilogue = ""  # ends a refusal, where the wrong sheet or format may have been assumed
        self.rows: list[Any] | None = None  # a table's, once `tables.read_rows` has split it
        self.notices: list[str] = []
        self.progress: Callable[[float, str], None] | None = None  # hears of the work on roads
        self.is_driven = False  # whether --roads or --osrm has been applied
        self.numerals = Numerals(self._words, options.decimal_mark)
        self._faults: list[tuple[int, str]] = []
        self._suspects: list[str] = []

    @classmethod
    def open(cls, path: File, options: ImportOptions = DEFAULTS) -> "Source":
        data = read_bytes(path)
        name = os.fspath(path)
        if data.startswith(b"PK\x03\x04"):
            source = cls("", name, options)
            source.packed = data
            return source
        try:
            text, notice = decode(data, options.encoding)
        except InputError as error:
            raise FileError(f"{name}: {error}") from None
        source = cls(text, name, options)
        if notice:
            source.notice(notice)
        return source

    def beside(self, sheet: str) -> "Source":
        """Another sheet of the same workbook, with faults and notices of its own."""
        other = Source("", self.name, replace(self.options, sheet=sheet))
        other.packed = self.packed
        other.book = self.book
        other.sheet = sheet
        return other

    def again(self) -> "Source":
        """The same sheet, for a second table on it."""
        other = self.beside(self.sheet or "")
        other.numerals = self.numerals
        return other

    def turn_to(self, other: "Source") -> None:
        """Go on with a sheet that was read `beside` this one."""
        self.sheet = other.sheet
        self.rows = other.rows
        self.numerals = other.numerals
        self.notices = list(other.notices)
        self._suspects = list(other._suspects)

    def raw_lines(self) -> Iterator[str]:
        """Every line, split a block at a time so that an early refusal costs nothing."""
        text = self.text
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK)
            end = len(text) if end < 0 else end
            yield from text[start:end].split("\n")
            start = end + 1

    def lines(self, comment: str | None = "#", comments: bool = False) -> Iterator[Line]:
        """The lines that have words; with `comments`, also those that hold only a comment."""
        for number, text in enumerate(self.raw_lines(), 1):
            words = (text.partition(comment)[0] if comment and comment in text else text).split()
            if words or (comments and text.strip()):
                yield Line(number, words, text)

    def number(
        self,
        word: str,
        line: int,
        what: str,
        *,
        minimum: Number | None = None,
        infinite: bool = False,
    ) -> Number:
        """The word's value.

        If it has none, or too low a one, the fault is recorded and a stand-in returned.
        """
        try:
            special = isinstance(word, Stored) or (infinite and not word[-1:].isdigit())
            value = self.numerals.parse(word, infinite) if special else self.numerals[word]
        except InputError as error:
            if infinite and is_huge(word):
                self.notice(f"{what} of {quoted(word)} is above {LARGEST:,}, and was read as inf")
                return INF
            self.fault(line, f"{what} {error}")
            return minimum or 0
        if minimum is not None and value < minimum:
            cause = "is negative" if minimum == 0 else f"must be at least {minimum}"
            self.fault(line, f"{what} {cause}: {quoted(word)}")
            return minimum
        return value

    def numbers(self, words: Sequence[str], line: int, whats: Sequence[str]) -> list[Number] | None:
        """A row of finite numbers, or None after recording its faults.

        The last of `whats` names any further words.
        """
        if self.packed is None:
            try:
                return list(map(self.numerals.__getitem__, words))
            except InputError:
                pass
        before = self.faults
        values = [
            self.number(word, line, whats[min(k, len(whats) - 1)]) for k, word in enumerate(words)
        ]
        return values if self.faults == before else None

    def whole(self, word: str, line: int, what: str, *, minimum: int = 0) -> int:
        value = self.number(word, line, what, minimum=minimum)
        if not isinstance(value, int):
            self.fault(line, f"{what} must be a whole number, not {quoted(word)}")
        return int(value)

    def count(
        self, word: str, line: int, what: str, *, most: int = MOST_CUSTOMERS, minimum: int = 0
    ) -> int:
        """A declared size. Past `most`, reading ends here."""
        value = self.whole(word, line, what, minimum=minimum)
        if value > most:
            self.refuse(f"{what} is {value:,}, above the limit of {most:,}", line)
        return value

    def in_order(
        self, rows: Iterable[tuple[int, int, T]], first: int, last: int | None, what: str
    ) -> list[T]:
        """Sort (line, number, item) by number.

        Each of first..last must be there once; None ends at the highest.
        """
        found: dict[int, tuple[int, T]] = {}
        for line, number, item in rows:
            if number in found:
                self.fault(
                    line, f"{what} {number} is given twice, first on line {found[number][0]}"
                )
            elif number < first or (last is not None and number > last):
                span = (
                    f"start at {first}"
                    if last is None
                    else f"run from {first} to {last}, by the declared count"
                )
                self.fault(line, f"there is no {what} {number}: the numbers {span}")
            else:
                found[number] = line, item
        numbers = sorted(found)
        expected = first
        for number in numbers:
            if number > expected:
                self.fault(
                    found[number][0],
                    f"{_missing(what, expected, number - 1)} before {what} {number}",
                )
            expected = number + 1
        if last is not None and expected <= last:
            end = found[numbers[-1]][0] if numbers else None
            self.fault(
                end,
                f"{_missing(what, expected, last)}: the file is cut short, or its count does not"
                " match",
            )
        return [found[number][1] for number in numbers]

    def notice(self, text: str) -> None:
        """Tell the user what was assumed or skipped."""
        if text not in self.notices:
            self.notices.append(text)

    def warn(self, text: str) -> None:
        """Tell the user that the reading is probably not what they meant, and what to change."""
        self.notice(WarningText(text))

    def suspect(self, text: str) -> None:
        """A warning that may be the cause of faults, and so is part of a refusal too."""
        self._suspects.append(text)
        self.warn(text if self.sheet is None else f"sheet {quoted(self.sheet)}: {text}")

    def skip_title(self, lines: Sequence[Line]) -> None:
        if lines:
            more = and_more(len(lines) - 1)
            self.notice(
                f"line {lines[0].number}{more} skipped as a title: {quoted(lines[0].text.strip())}"
            )

    @property
    def faults(self) -> int:
        return len(self._faults)

    def faulty_lines(self) -> set[int]:
        return {line for line, _ in self._faults}

    def fault(self, line: int | None, cause: str) -> None:
        """Record a fault and carry on, unless there are too many already."""
        if self.faults >= MOST_FAULTS:
            raise self._error(more=True)
        self._faults.append((line or 0, cause))

    def refuse(self, cause: str, line: int | None = None) -> NoReturn:
        """Give up, with this fault and those before it."""
        self.fault(line, cause)
        raise self._error()

    def check(self) -> None:
        if self._faults:
            raise self._error()
        if self.numerals.remark:
            self.notice(self.numerals.remark)

    def _error(self, more: bool = False) -> FileError:
        unit = self.place_word or ("line" if self.packed is None else "row")
        ordered = sorted(dict.fromkeys(self._faults), key=lambda fault: (not fault[0], fault[0]))
        faults = [f"{unit} {line}: {cause}" if line else cause for line, cause in ordered]
        place = self.name if self.sheet is None else f"{self.name}: sheet {quoted(self.sheet)}"
        count = f"the first {len(faults)}" if more else len(faults)
        lines = faults if len(faults) == 1 else [f"{count} faults", *faults]
        lines = [*lines, *self._suspects, self.epilogue]
        return FileError(f"{place}: " + "\n  ".join(filter(None, lines)))

    def _words(self) -> Iterator[str]:
        """The numbers with a mark in them, from lines that are mostly numbers: a title proves
        nothing.
        """
        for _, words, text in self.lines():
            if ("." in text or "," in text) and sum(
                word[-1].isdigit() for word in words
            ) * 2 >= len(words):
                yield from words


class Seen(dict[object, int]):
    """What a file may give only once, with the line that gives it."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def once(self, line: Line, key: object, what: str) -> bool:
        """Whether this is the first line to give `key`. A second is a fault."""
        if (first := self.setdefault(key, line.number)) != line.number:
            self._source.fault(line.number, f"{what} is given twice, first on line {first}")
        return first == line.number


def read_bytes(path: File) -> bytes:
    too_large = f"{path}: the file is larger than the limit of {MOST_BYTES // 10**6} MB"
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MOST_BYTES:
                raise FileError(too_large)
            data = file.read(size or MOST_BYTES + 1)  # a pipe or a device has no size
    except FileError:
        raise
    except (OSError, ValueError) as error:
        is_folder = os.path.isdir(path)  # noqa: PTH112
        cause = "it is a folder" if is_folder else getattr(error, "strerror", None) or error
        raise FileError(f"{path}: cannot be read: {cause}") from None
    if len(data) > MOST_BYTES:
        raise FileError(too_large)
    return data


def is_blank(text: str) -> bool:
    return re.search(r"\S", text) is None


def _missing(what: str, first: int, last: int) -> str:
    return (
        f"{what} {first} is missing" if first == last else f"{what}s {first} to {last} are missing"
    )
