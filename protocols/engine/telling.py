"""What a fact can tell: the values worth trying, and the rows that it settles by itself."""

from functools import lru_cache

from . import logic
from .conditions import COMPARISONS, Compare, Holds, Joined, OneOf, Test, Unless, walk
from .rulebook import Rulebook
from .values import Value

DAY = 86_400


@lru_cache(maxsize=2048)
def telling_values(book: Rulebook, key: str) -> tuple[Value, ...]:
    """One value for each way in which the rulebook's rows can read this fact."""
    fact = book.facts[key]
    if fact.type == "boolean":
        return (True, False)
    if fact.type == "choice":
        return tuple(choice.key for choice in fact.choices)
    if fact.type in ("text", "code"):
        return ()
    parts = [part for node in book.nodes.values() for part in walk(logic.trigger(node))]
    tests = [part for part in parts if isinstance(part, Compare) and part.fact == key]
    values = {
        tuple(COMPARISONS[test.comparison](value, test.threshold) for test in tests): value
        for value in reversed(logic.samples(book, fact, tests))
    }.values()
    if fact.type == "duration":
        return tuple("P{}DT{}S".format(*divmod(round(seconds), DAY)) for seconds in values)
    return tuple(values)


@lru_cache(maxsize=4096)
def covered_by(book: Rulebook, key: str) -> frozenset[str]:
    """The facts that a row's question stands for: any one of them makes it hold."""
    return _enough(book, logic.trigger(book.nodes[key]))


def _enough(book: Rulebook, test: Test | None) -> frozenset[str]:
    match test:
        case Holds(row):
            return covered_by(book, row)
        case Joined("any", parts):
            return frozenset().union(*(_enough(book, part) for part in parts))
        case Joined(_, parts):
            needed = [part for part in parts if not isinstance(part, Unless)]
            return _enough(book, needed[0]) if len(needed) == 1 else frozenset()
        case OneOf(fact) | Compare(fact):
            return frozenset(book.facts[fact].sum_of or [fact])
    return frozenset()
