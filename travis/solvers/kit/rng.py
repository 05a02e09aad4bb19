"""Random numbers for kernels (SplitMix64).

The state is an array that the run owns, so slicing changes nothing.
"""

import numpy as np

from travis.solvers.jit.compiler import kernel


def seeded(seed: int, stream: int = 0) -> np.ndarray:
    """A generator's state. Different streams of one seed are independent."""
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64)


@kernel
def uniform(rng: np.ndarray) -> float:
    """A number in [0, 1)."""
    z = rng[0] + np.uint64(0x9E3779B97F4A7C15)
    rng[0] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def below(rng: np.ndarray, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(rng) * count)


@kernel
def shuffle(rng: np.ndarray, items: np.ndarray) -> None:
    for i in range(len(items) - 1, 0, -1):
        j = below(rng, i + 1)
        items[i], items[j] = items[j], items[i]
