"""The outside of a project file: its version, and its instance and solution, for any reader.

The file is one JSON object. `travis.planner.project.file` knows the rest of it.
"""

import json
import re
from pathlib import Path
from typing import Any

from travis.core.errors import InputError
from travis.formats.text.source import File, Source
from travis.problems.fields import Node

ENDING = ".travis"
VERSION = 1
_HEAD_BYTES = 1000
FORMAT = f"travis-project/{VERSION}"
_MARK = re.compile(r'\s*\{.*?"format"\s*:\s*"travis-project/([0-9]{1,6})[0-9.]*"', re.DOTALL)


def has_ending(path: File | None) -> bool:
    """Whether a file of this name is to be written as a project."""
    return path is not None and Path(path).suffix.lower() == ENDING


def holds_project(source: Source) -> bool:
    return _MARK.match(source.text) is not None


def is_project(path: File) -> bool:
    """Whether the file is meant as a project, sound or not."""
    if has_ending(path):
        return True
    try:
        with Path(path).open("rb") as file:
            return _MARK.match(file.read(_HEAD_BYTES).decode("utf-8-sig", "replace")) is not None
    except (OSError, ValueError):
        return False


def parse(source: Source) -> Node:
    """The content of a project that this release can read."""
    if (mark := _MARK.match(source.text)) is None:
        source.refuse("this is not a Travis project")
    if int(mark[1]) > VERSION:
        source.refuse(
            f"the project is from a newer release of Travis (format travis-project/{mark[1]};"
            f" this release reads {FORMAT}); update Travis to open it"
        )
    try:
        return Node(json.loads(source.text, parse_constant=str))
    except json.JSONDecodeError as error:
        whole = source.text.rstrip().endswith("\n}")
        cause = error.msg.removesuffix(" at").lower() if whole else "it is cut short"
        source.refuse(f"the project is damaged: {cause}", error.lineno)
    except (RecursionError, ValueError):
        source.refuse("the project is nested too deeply, or has a number of thousands of digits")


def instance_source(source: Source) -> Source:
    """The project's instance, to be read like a file of its own under the same options."""
    root = parse(source)
    try:
        text = joined(root["instance"])
    except InputError as error:
        source.refuse(str(error))
    return Source(text, f"{source.name}: instance", source.options)


def solution_data(source: Source) -> Any:
    """The project's plan, as a solution file holds it."""
    return parse(source)["solution"].value


def joined(lines: Node) -> str:
    """A text that is stored as a list of lines, so that people and `diff` can read it."""
    for line in lines:
        if not isinstance(line.value, str):
            raise InputError(f"{line.path} must be text in quotes")
    return "".join(f"{line}\n" for line in lines.value)
