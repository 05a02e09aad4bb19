"""Typed access to the fields of a parsed solution file, with errors that name the place."""

from collections.abc import Iterator, Mapping
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import LARGEST, Number, exact
from travis.core.words import encodable


class Node:
    """A value in parsed JSON, and the path that leads to it: `tours[2].stops[1].time`."""

    def __init__(self, value: Any, path: str = "") -> None:
        self.value = value
        self.path = path

    def __getitem__(self, key: str) -> "Node":
        path = f"{self.path}.{key}" if self.path else key
        if key not in self:
            raise InputError(f"{path} is missing")
        return Node(self.value[key], path)

    def __contains__(self, key: str) -> bool:
        if not isinstance(self.value, Mapping):
            raise InputError(f"{self.path or 'the file'} must be an object in braces")
        return key in self.value

    def __iter__(self) -> Iterator["Node"]:
        if not isinstance(self.value, list):
            raise InputError(f"{self.path} must be a list")
        return (Node(item, f"{self.path}[{index}]") for index, item in enumerate(self.value, 1))

    def number(self, largest: int = LARGEST**2) -> Number:
        try:
            number = exact(self.value)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        if not -largest <= number <= largest:
            raise InputError(f"{self.path} is too large")
        return number

    def whole(self) -> int:
        if not isinstance(number := self.number(), int):
            raise InputError(f"{self.path} must be a whole number, not {self.value}")
        return number

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise InputError(f"{self.path} must be text in quotes")
        return encodable(self.value)
