"""Shapes lie end to end in one array, so that numpy works on thousands of them at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def offsets_of(counts: NDArray[Any]) -> NDArray[np.int64]:
    """Where each run starts, and then where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def indices_of(starts: NDArray[Any], counts: NDArray[Any]) -> NDArray[np.int64]:
    """Every index of every run, in order."""
    offsets = offsets_of(counts)
    return np.asarray(np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], counts))
