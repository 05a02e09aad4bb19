"""Names and notes in the problems' own text formats, written so that they read back unchanged."""

import json
from collections.abc import Iterator
from typing import Any

from travis.core.words import encodable
from travis.formats.text.decoding import tidy
from travis.formats.text.source import Source

TEXTS = {"title": "name", "generated": "generated", "notes": "notes"}
"""The keys of the `#:` lines that describe a whole instance, and the field that each one holds."""


def literal(text: str) -> str:
    """In quotes, and escaped wherever reading would otherwise tidy it."""
    return json.dumps(text, ensure_ascii=not text.isprintable() or tidy(text) != text)


def unquoted(text: str) -> str:
    """The inverse of `literal`. Anything else raises a ValueError."""
    if not text.startswith('"'):
        raise ValueError(text)
    return encodable(json.loads(text, strict=False))


def read_literal(source: Source, text: str, line: int) -> str:
    """As `unquoted`, but what follows the closing quote is ignored.

    A fault is recorded, and gives no text.
    """
    try:
        value: str = json.JSONDecoder(strict=False).raw_decode(text)[0]
    except ValueError:
        source.fault(line, "the text in quotation marks is not closed, or has a stray backslash")
        return ""
    return encodable(value)


def description(instance: Any, plain_notes: bool = True) -> Iterator[str]:
    """The comments that open a file: the notes, as they are if they can be, then the title and the
    record.
    """
    notes = instance.notes.split("\n") if instance.notes else []
    if plain_notes and all(note.isprintable() and note == tidy(note).rstrip() for note in notes):
        yield from (f"# {note}".rstrip() for note in notes)
    else:
        yield f"#: notes {literal(instance.notes)}"
    for key in ("title", "generated"):
        if text := getattr(instance, TEXTS[key]):
            yield f"#: {key} {literal(text)}"
