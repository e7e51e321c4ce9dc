"""Map data is built once, at import, into named arrays that a web process uses as they are."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
"""None of them holds Python objects, so that they are stored without pickling."""


def pack(value: object) -> NDArray[np.uint8]:
    """Names and other small values, as an array of JSON."""
    return np.frombuffer(json.dumps(value, separators=(",", ":")).encode(), np.uint8)


def unpack(array: NDArray[np.uint8]) -> Any:
    return json.loads(array.tobytes())
