"""What numpy lacks."""

import numpy as np
from numpy.typing import NDArray


def ranges(firsts: NDArray[np.integer], counts: NDArray[np.integer]) -> NDArray[np.intp]:
    """For each pair, `count` numbers from `first` on; all in one array."""
    before = counts.cumsum() - counts
    joined: NDArray[np.intp] = np.repeat(firsts - before, counts) + np.arange(counts.sum())
    return joined
