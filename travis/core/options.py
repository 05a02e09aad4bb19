"""Self-describing settings.

One dataclass gives the window its form and the command line its flags.
"""

import dataclasses
import types
import typing
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, Self, TypeVar

from travis.core.errors import InputError, place
from travis.core.numbers import exact

T = TypeVar("T")
_TRUTH = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


def option(
    default: T,
    help: str,
    *,
    label: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
) -> T:
    """Declare a field of an `Options` class. `help` says what it does, in a sentence."""
    metadata = {"help": help, "label": label, "minimum": minimum, "maximum": maximum}
    return dataclasses.field(default=default, metadata=metadata)


def truth(value: object, what: str) -> bool:
    """A truth value, which may be given as text such as "yes"."""
    word = str(value).strip().lower()
    if word not in _TRUTH:
        raise InputError(f"{what} must be true or false, not '{value}'")
    return _TRUTH[word]


@dataclasses.dataclass(frozen=True)
class Field:
    """One option, as a form or a flag needs it."""

    name: str
    label: str
    help: str
    kind: type
    default: Any
    choices: tuple[str, ...] = ()
    optional: bool = False
    minimum: float | None = None
    maximum: float | None = None

    def parse(self, value: object) -> Any:
        """Return `value`, which may be text, as this option's type, or say why
        it is not allowed.
        """
        if self.optional and (value is None or str(value).strip().lower() in ("", "none")):
            return None
        if self.choices and value not in self.choices:
            raise InputError(
                f"{self.label} must be one of {', '.join(self.choices)}, not '{value}'"
            )
        if self.kind is bool:
            return truth(value, self.label)
        return self._number(value) if self.kind in (int, float) else str(value)

    def _number(self, value: object) -> int | float:
        with place(self.label):
            number = exact(value)
        if not -(2**63) < number < 2**63:
            raise InputError(f"{self.label} is too large")
        if self.kind is int and not isinstance(number, int):
            raise InputError(f"{self.label} must be a whole number, not {value}")
        parsed: int | float = self.kind(number)
        if self.minimum is not None and parsed < self.minimum:
            raise InputError(f"{self.label} must be at least {self.minimum:,}, not {value}")
        if self.maximum is not None and parsed > self.maximum:
            raise InputError(f"{self.label} must be at most {self.maximum:,}, not {value}")
        return parsed


@dataclasses.dataclass(frozen=True)
class Options:
    """Base of frozen dataclasses whose fields are `bool`, `int`, `float`, `str` or a `Literal`, or
    one of them or None.

    Values are parsed and checked on construction. Extend `__post_init__` for rules that span
    fields.
    """

    def __post_init__(self) -> None:
        for field in self.fields():
            object.__setattr__(self, field.name, field.parse(getattr(self, field.name)))

    @classmethod
    def fields(cls) -> tuple[Field, ...]:
        return _fields(cls)  # type: ignore[arg-type]

    @classmethod
    def build(cls, values: Mapping[str, object]) -> Self:
        """Construct from names and values as a user gives them."""
        named = {name.replace("-", "_"): value for name, value in values.items()}
        known = [field.name for field in cls.fields()]
        for name in named:
            if name not in known:
                offer = (
                    f"the options are {', '.join(known)}" if known else "there are no options here"
                )
                raise InputError(f"unknown option '{name}'; {offer}")
        return cls(**named)

    def as_dict(self) -> dict[str, Any]:
        return dataclasses.asdict(self)


@cache
def _fields(cls: type) -> tuple[Field, ...]:
    hints = typing.get_type_hints(cls)
    return tuple(_describe(field, hints[field.name]) for field in dataclasses.fields(cls))


def _describe(field: dataclasses.Field[Any], hint: Any) -> Field:
    optional = typing.get_origin(hint) in (typing.Union, types.UnionType)
    if optional:
        hint = next(part for part in typing.get_args(hint) if part is not type(None))
    choices = typing.get_args(hint) if typing.get_origin(hint) is Literal else ()
    about = field.metadata
    label = about.get("label") or field.name.replace("_", " ").capitalize()
    kind = str if choices else hint
    limits = about.get("minimum"), about.get("maximum")
    return Field(
        field.name, label, about.get("help", ""), kind, field.default, choices, optional, *limits
    )
