"""Random numbers that never change: SplitMix64 on Python's integers.

Draws use only the arithmetic that IEEE 754 fixes to the last bit, so neither a library's release
nor a platform's mathematics can alter a generated file.
"""

import hashlib
import math
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")
_MASK = 2**64 - 1


class Stream:
    """The draws for one purpose, such as "demands". Streams of one seed are independent of each
    other.
    """

    def __init__(self, seed: int, purpose: str) -> None:
        self._state = int.from_bytes(
            hashlib.sha256(f"{seed}/{purpose}".encode()).digest()[:8], "big"
        )

    def _bits(self) -> int:
        z = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & _MASK
        return z ^ (z >> 31)

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        """A number in [low, high)."""
        return low + (high - low) * ((self._bits() >> 11) / 2**53)

    def integer(self, low: int, high: int) -> int:
        """A whole number from low to high, both included."""
        return low + (self._bits() * (high - low + 1) >> 64)

    def rounded(self, low: float, high: float) -> int:
        """A number in [low, high), rounded to the nearest whole one."""
        return math.floor(self.uniform(low, high) + 0.5)

    def choice(self, items: Sequence[T]) -> T:
        return items[self.integer(0, len(items) - 1)]

    def bell(self) -> float:
        """Nearly normal, with mean 0 and standard deviation 1: the centred sum of four uniform
        numbers.
        """
        bits = self._bits()
        return (
            (sum(bits >> shift & 0xFFFF for shift in (0, 16, 32, 48)) - 2 * 0xFFFF)
            / 2**16
            * math.sqrt(3)
        )
