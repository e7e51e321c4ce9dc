"""What conditions allow, worked out from a few telling values of each fact."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from .conditions import COMPARISONS, Compare, Joined, OneOf, Test, Unless, walk
from .readers import score_range
from .rulebook import Node, Rulebook
from .schema import Fact
from .values import magnitude

MAX_STEPS = 5000


def trigger(node: Node) -> Test | None:
    """What makes a row hold without a tick."""
    tests = tuple(filter(None, (node.when, node.also_when)))
    return Joined("any", tests) if tests else None


def samples(book: Rulebook, fact: Fact, tests: Iterable[Test | None]) -> list[float]:
    """In order, a possible value of a measure for each way in which these tests can turn out."""
    low: float
    high: float
    if fact.type == "score":
        low, high = score_range(book, fact, {})
    else:
        low, high = magnitude(fact, fact.minimum), magnitude(fact, fact.maximum)
    parts = [part for test in tests for part in walk(test) if isinstance(part, Compare)]
    cuts = sorted({low, high, *(part.threshold for part in parts if part.fact == fact.key)})
    values: set[float]
    if fact.type in ("integer", "score"):
        values = {math.floor(cut) + step for cut in cuts for step in (-1, 0, 1)}
    else:
        values = {*cuts, *((a + b) / 2 for a, b in pairwise(cuts))}
    return sorted(value for value in values if low <= value <= high)


def possible(book: Rulebook, tests: Sequence[Test], given: Mapping[str, float] = {}) -> bool:
    """Whether some answers make all these tests true. If it is too long to tell, they may."""
    start: dict[Hashable, list[Any]] = {key: [value] for key, value in given.items()}
    attempts = [([(test, True) for test in tests], start)]
    for _ in range(MAX_STEPS):
        if not attempts:
            return False
        goals, allowed = attempts.pop()
        if not goals:
            return True
        test, wanted = goals.pop()
        if isinstance(test, Unless):
            attempts.append(([*goals, (test.part, not wanted)], allowed))
        elif isinstance(test, Joined) and (test.by == "all") == wanted:
            attempts.append((goals + [(part, wanted) for part in test.parts], allowed))
        elif isinstance(test, Joined):
            attempts += [([*goals, (part, wanted)], allowed) for part in test.parts]
        else:
            name = test.fact if isinstance(test, OneOf | Compare) else test
            values = allowed.get(name) or _values(book, test, tests)
            if left := [value for value in values if _passes(test, value) == wanted]:
                attempts.append((goals, allowed | {name: left}))
    return True


def _values(book: Rulebook, test: Test, tests: Sequence[Test]) -> list[Any]:
    """None stands for an answer that is unknown, or that no test names."""
    if isinstance(test, Compare):
        return [None, *samples(book, book.facts[test.fact], tests)]
    if isinstance(test, OneOf):
        parts = [part for other in tests for part in walk(other) if isinstance(part, OneOf)]
        return [None, *(value for part in parts if part.fact == test.fact for value in part.values)]
    return [None, True]


def _passes(test: Test, value: Any) -> bool:
    if value is not None and isinstance(test, Compare):
        return bool(COMPARISONS[test.comparison](value, test.threshold))
    return value in test.values if isinstance(test, OneOf) else value is not None
