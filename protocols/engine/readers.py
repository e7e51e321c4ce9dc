"""Turn the value of a fact into the bits of the tests that it meets and fails."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from . import durations
from .conditions import COMPARISONS, Compare, OneOf
from .rulebook import Rulebook
from .schema import Fact
from .values import Value

Atoms = Mapping[OneOf | Compare, tuple[int, int]]
"""Each test on a fact, with its bit when met and its bit when failed."""

Items = dict[str, dict[Value | None, tuple[int, int]]]
"""The least and the most that each item of a score adds, by its answer or None."""

Reader = Callable[[Any], int]


def reader(fact: Fact, atoms: Atoms) -> Reader:
    if fact.type in ("boolean", "choice"):
        return {value: _bits(atoms, value) for value in _points(fact)}.__getitem__
    if fact.type == "code":
        return _code_reader(atoms)

    # Thresholds cut the line into stretches and points, inside which every test agrees.
    cuts = sorted({test.threshold for test in atoms if isinstance(test, Compare)})
    samples = [cuts[0] - 1]
    for cut, following in pairwise([*cuts, cuts[-1] + 2]):
        samples += [cut, (cut + following) / 2]
    regions = [_bits(atoms, sample) for sample in samples]

    def number(value: float) -> int:
        return regions[bisect_left(cuts, value) + bisect_right(cuts, value)]

    if fact.type == "duration":
        return lambda value: number(durations.seconds(value))
    return number


def _code_reader(atoms: Atoms) -> Reader:
    """A code fails every test but those that name it."""
    unknown = sum(failed for _, failed in atoms.values())
    known: dict[Value, int] = {}
    for test, (met, failed) in atoms.items():
        for code in test.values if isinstance(test, OneOf) else ():
            known[code] = known.get(code, unknown) & ~failed | met
    return lambda code: known.get(code, unknown)


def score_reader(book: Rulebook, fact: Fact, atoms: Atoms) -> Reader:
    """A score with items missing meets or fails a test only if every possible total does."""
    read, items = reader(fact, atoms), _items(book, fact)

    def bits(facts: Mapping[str, Value]) -> int:
        lowest, highest = _range(items, facts)
        return read(lowest) & read(highest)

    return bits


def score_range(book: Rulebook, fact: Fact, facts: Mapping[str, Value]) -> tuple[int, int]:
    """The lowest and highest total that the answers so far allow."""
    return _range(_items(book, fact), facts)


def _items(book: Rulebook, fact: Fact) -> Items:
    items: Items = {}
    for key in fact.sum_of:
        points = _points(book.facts[key])
        items[key] = {value: (n, n) for value, n in points.items()}
        items[key][None] = (min(points.values()), max(points.values()))
    return items


def _range(items: Items, facts: Mapping[str, Value]) -> tuple[int, int]:
    lowest = highest = 0
    for key, worth in items.items():
        least, most = worth[facts.get(key)]
        lowest += least
        highest += most
    return lowest, highest


def _points(fact: Fact) -> dict[Value, int]:
    if fact.type == "boolean":
        return {True: 1, False: 0}
    return {choice.key: choice.points for choice in fact.choices}


def _bits(atoms: Atoms, value: Any) -> int:
    def passes(test: OneOf | Compare) -> bool:
        if isinstance(test, OneOf):
            return value in test.values
        return bool(COMPARISONS[test.comparison](value, test.threshold))

    return sum(met if passes(test) else failed for test, (met, failed) in atoms.items())
