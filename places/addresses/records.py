"""Lists that are stored as arrays and read one item at a time, so that loading takes no time."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from places.arrays import Arrays

from .plane import Column


def pack_lists(name: str, lists: Sequence[Sequence[int]], dtype: type = np.int32) -> Arrays:
    return {
        name: np.fromiter(chain.from_iterable(lists), dtype),
        f"{name}_starts": np.cumsum([0, *map(len, lists)], dtype=np.int64),
    }


def pack_records(name: str, records: Iterable[object]) -> Arrays:
    texts = [json.dumps(record, separators=(",", ":")).encode() for record in records]
    return pack_lists(name, texts, np.uint8)


class Lists:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._items, self._starts = arrays[name], arrays[f"{name}_starts"]

    def __getitem__(self, index: int) -> Column:
        return self.between(index, index + 1)

    def between(self, first: int, stop: int) -> Column:
        """The items of several lists that follow one another."""
        return self._items[self._starts[first] : self._starts[stop]]

    def record(self, index: int) -> Any:
        return json.loads(self[index].tobytes())
