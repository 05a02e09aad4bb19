"""`@kernel`: how Travis compiles its hot loops, and the records that they work on."""

import numpy as np


def records(shape: int | tuple[int, int], /, **fields: type) -> np.ndarray:
    """Zeroed records, whose fields read as attributes in kernels and in Python alike.

    Untouched ones cost no memory.
    """
    return np.zeros(shape, np.dtype((np.record, list(fields.items())), align=True))
