"""Entries as a compact table: each text is stored once, and each row holds its numbers."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from places.arrays import Arrays, pack, unpack
from places.entries import Entry, Kind

from .numbers import written
from .plane import MILLIONTHS, flatten

# Rows of one address that lie closer than this are its boxes or its entrances.
_SAME_ADDRESS_METRES = 1_000
COLUMNS = ("label", "number", "postcode", "latitude", "longitude")


class Label(NamedTuple):
    """What the rows of one street, place or town have in common."""

    kind: Kind
    names: tuple[str, ...]
    towns: tuple[str, ...]
    crossing: tuple[str, ...]


def tabulate(entries: Iterable[Entry]) -> Arrays:
    labels: dict[tuple[object, ...], int] = {}
    numbers, postcodes = {"": 0}, {"": 0}
    cells = array("i")
    for kind, names, latitude, longitude, number, towns, postcode, crossing in entries:
        if not any(names):
            continue
        cells.extend(
            (
                labels.setdefault((kind, names, towns, crossing), len(labels)),
                numbers.setdefault(number and written(number), len(numbers)),
                postcodes.setdefault(postcode, len(postcodes)),
                round(latitude * MILLIONTHS),
                round(longitude * MILLIONTHS),
            )
        )
    rows = np.frombuffer(cells, np.intc).reshape(-1, len(COLUMNS))
    table: Arrays = dict(zip(COLUMNS, rows.T, strict=True))
    is_address = np.array([label[0] == Kind.ADDRESS for label in labels], bool)
    kept = _without_repeats(table)
    table = {name: column[kept] for name, column in table.items()}
    return table | {
        "count": np.array([np.count_nonzero(is_address[table["label"]])]),
        "labels": pack(list(labels)),
        "numbers": pack(list(numbers)),
        "postcodes": pack(list(postcodes)),
    }


def count(table: Arrays) -> int:
    """How many distinct addresses the table holds."""
    return int(table["count"][0])


def labels_of(table: Arrays) -> list[Label]:
    return [
        Label(Kind(kind), *(tuple(filter(None, texts)) for texts in rest))
        for kind, *rest in unpack(table["labels"])
    ]


def _without_repeats(table: Arrays) -> np.ndarray:
    """The rows to keep, in the order of the file. An address keeps its first row."""
    order = np.lexsort((table["postcode"], table["number"], table["label"]))
    same = table["number"][order[1:]] > 0
    for name in ("label", "number", "postcode"):
        same &= np.diff(table[name][order]) == 0
    steps = np.diff(flatten(table["latitude"][order], table["longitude"][order]), axis=0)
    same &= np.hypot(*steps.T) < _SAME_ADDRESS_METRES
    return np.sort(np.concatenate([order[:1], order[1:][~same]]))
