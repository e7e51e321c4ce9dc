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
# In millionths of a degree: about 1 km.
_SQUARE = 10_000
Names = tuple[str, ...]
COLUMNS = ("label", "number", "postcode", "latitude", "longitude")


class Label(NamedTuple):
    """What the rows of one street, place or town have in common."""

    kind: Kind
    names: tuple[str, ...]
    towns: tuple[str, ...]


class _Table:
    def __init__(self) -> None:
        self.labels: dict[tuple[object, ...], int] = {}
        self.numbers, self.postcodes = {"": 0}, {"": 0}
        self.cells, self.crossroads = array("i"), array("i")
        # A row of each street in each square that it crosses, by label and square.
        self._streets: dict[int, int] = {}

    def add(self, entry: Entry) -> None:
        at = round(entry.latitude * MILLIONTHS), round(entry.longitude * MILLIONTHS)
        if entry.kind == Kind.CROSSROADS and entry.crossing:
            rows = (self._street_at(n, entry.towns, at) for n in (entry.names, entry.crossing))
            self.crossroads.extend((*rows, *at))
            return
        label = self._label(entry.kind, entry.names, entry.towns)
        row = self._add_row(label, at, entry.number, entry.postcode)
        if entry.kind == Kind.STREET:
            self._streets[_in_square(label, at)] = row

    def _street_at(self, names: Names, towns: Names, at: tuple[int, int]) -> int:
        """A city has far more crossroads than streets, so they share their streets' rows."""
        label = self._label(Kind.STREET, names, towns)
        key = _in_square(label, at)
        if key not in self._streets:
            self._streets[key] = self._add_row(label, at)
        return self._streets[key]

    def _label(self, kind: Kind, names: Names, towns: Names) -> int:
        return self.labels.setdefault((kind, names, towns), len(self.labels))

    def _add_row(
        self, label: int, at: tuple[int, int], number: str = "", postcode: str = ""
    ) -> int:
        self.cells.extend(
            (
                label,
                self.numbers.setdefault(number and written(number), len(self.numbers)),
                self.postcodes.setdefault(postcode, len(self.postcodes)),
                *at,
            )
        )
        return len(self.cells) // len(COLUMNS) - 1


def _in_square(label: int, at: tuple[int, int]) -> int:
    """As one number, which takes a third of the memory of a tuple."""
    return (label << 40) + (at[0] // _SQUARE << 20) + at[1] // _SQUARE


def tabulate(entries: Iterable[Entry]) -> Arrays:
    filled = _Table()
    for entry in entries:
        if any(entry.names):
            filled.add(entry)
    rows = np.frombuffer(filled.cells, np.intc).reshape(-1, len(COLUMNS))
    table: Arrays = dict(zip(COLUMNS, rows.T, strict=True))
    is_address = np.array([label[0] == Kind.ADDRESS for label in filled.labels], bool)
    kept = _without_repeats(table)
    table = {name: column[kept] for name, column in table.items()}
    crossroads = np.frombuffer(filled.crossroads, np.intc).reshape(-1, 4)
    return table | {
        "count": np.array([np.count_nonzero(is_address[table["label"]])]),
        "labels": pack(list(filled.labels)),
        "numbers": pack(list(filled.numbers)),
        "postcodes": pack(list(filled.postcodes)),
        # A row of each of the two streets, and where they meet.
        "crossroads": kept.searchsorted(crossroads[:, :2]).astype(np.int32),
        "crossroads_at": crossroads[:, 2:].copy(),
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
