"""Mutable records for kernels, declared as classes with one commented field a line.

    class Stop(Struct):
        load: float  # delivered up to here
        next: int  # the following customer, or 0

    stops = Stop.array(n + 1)  # stops[3].load in a kernel and in Python; stops["load"] is a column
    stop = Stop.one(load=2.5)

An array of records is one argument and one stretch of memory, where parallel arrays would be many.
"""

import typing
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

S = TypeVar("S", covariant=True)
_STORED_AS = {float: np.float64, int: np.int64, bool: np.bool_}


class Structs(Generic[S]):
    """The type of an array of records, for annotations. At run time it is a numpy array."""

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int | np.integer | tuple[int, int]) -> S: ...
        @overload
        def __getitem__(self, index: str) -> np.ndarray: ...
        @overload
        def __getitem__(self, index: slice | np.ndarray) -> Self: ...
        def __getitem__(self, index: object) -> object: ...
        def __setitem__(self, index: object, value: "ArrayLike | Struct | Self") -> None: ...
        def __len__(self) -> int: ...
        def __iter__(self) -> Iterator[S]: ...
        def copy(self) -> Self: ...


class _Fields(np.void):  # type: ignore[misc]
    """A record whose fields are properties. numpy's own `record` is far slower to read."""

    __slots__ = ()


def _dtype(fields: Sequence[tuple[str, Any]]) -> np.dtype:
    for name, _ in fields:
        setattr(_Fields, name, _field(name))
    return np.dtype((_Fields, fields), align=True)


def _field(name: str) -> property:
    def assign(record: np.void, value: Any) -> None:
        record[name] = value

    return property(itemgetter(name), assign)


class Struct:
    """The base of a record. Its fields are `float`, `int`, `bool`, numpy's scalars or records."""

    dtype: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        hints = typing.get_type_hints(cls)
        del hints["dtype"]
        for name in hints:
            if hasattr(np.void, name):
                raise TypeError(f"{cls.__name__}.{name} would be hidden by numpy's own '{name}'")
        fields = [(name, _STORED_AS.get(hint, hint)) for name, hint in hints.items()]
        cls.dtype = _dtype(fields)

    @classmethod
    def array(cls, count: int, more: Sequence[str] = ()) -> Structs[Self]:
        """Zeroed records, with `more` floats than are declared. Untouched ones cost no memory."""
        if not more:
            return _zeros(count, cls.dtype)
        declared = cls.dtype.names or ()
        fields = [(name, cls.dtype[name]) for name in declared]
        fields += [(name, np.dtype(np.float64)) for name in more if name not in declared]
        return _zeros(count, _dtype(fields))

    @classmethod
    def table(cls, rows: int, columns: int) -> Structs[Structs[Self]]:
        """Zeroed records in rows: `table[row][column]`."""
        return _zeros((rows, columns), cls.dtype)

    @classmethod
    def one(cls, **fields: float) -> Self:
        """A single record, zero but for these fields.

        A kernel that is given it changes it in place.
        """
        record = _zeros(1, cls.dtype)[0]
        for name, value in fields.items():
            record[name] = value
        return record


def _zeros(shape: int | tuple[int, int], dtype: np.dtype) -> Any:
    return np.zeros(shape, dtype)
