"""How an instance was generated, as the one line that its `generated` field holds:
`n=50 dv=0.2 seed=1`.
"""

import shlex
from collections.abc import Collection
from pathlib import PureWindowsPath

from travis.core.errors import InputError
from travis.core.numbers import exact, plain
from travis.core.options import Options


def stated(options: Options, always: Collection[str] = ("n", "seed")) -> dict[str, str]:
    """The options in `always` and those off their default, as text.

    So a new option changes no older record.
    """
    values = ((field, getattr(options, field.name)) for field in options.fields())
    return {
        field.name: _text(value)
        for field, value in values
        if field.name in always or value != field.default
    }


def record(options: Options, always: Collection[str] = ("n", "seed")) -> str:
    values = _without_folders(stated(options, always))
    return " ".join(f"{name}={shlex.quote(text)}" for name, text in values.items())


def recorded(text: str) -> dict[str, str]:
    """The values in a record, ready to generate the instance again."""
    try:
        pairs = [word.partition("=") for word in shlex.split(text)]
    except ValueError as error:
        raise InputError(f"the generator's record cannot be read: {str(error).lower()}") from None
    for name, sign, _ in pairs:
        if not sign:
            raise InputError(f"the generator's record must consist of name=value, not '{name}'")
    return _without_folders({name: value for name, _, value in pairs})


def _without_folders(values: dict[str, str]) -> dict[str, str]:
    """A file is the same wherever its extract lay, and names no place on another machine."""
    if "roads" not in values:
        return values
    return values | {"roads": PureWindowsPath(values["roads"]).name}  # which knows both slashes


def _text(value: object) -> str:
    if isinstance(value, float):
        return plain(exact(value))
    return " ".join(value.split()) if isinstance(value, str) else str(value).lower()
