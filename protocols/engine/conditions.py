"""Read a condition's data into a checked tree. Conditions are never evaluated as code."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from .errors import ConditionError
from .errors import gettext_noop as _
from .schema import Fact
from .values import Value, magnitude, read_value

COMPARISONS = {
    "at_least": operator.ge,
    "over": operator.gt,
    "at_most": operator.le,
    "under": operator.lt,
}
MAX_DEPTH = 6


@dataclass(frozen=True)
class OneOf:
    fact: str
    values: tuple[Value, ...]


@dataclass(frozen=True)
class Compare:
    fact: str
    comparison: str
    threshold: float
    written: str


@dataclass(frozen=True)
class Holds:
    """A row holds."""

    row: str


@dataclass(frozen=True)
class Unless:
    """True as long as `part` is not known to be true."""

    part: "Test"


@dataclass(frozen=True)
class Joined:
    by: Literal["all", "any"]
    parts: tuple["Test", ...]


Test = OneOf | Compare | Holds | Unless | Joined


def parse(data: object, facts: Mapping[str, Fact], depth: int = 0) -> Test:
    """Raises ValueError, with the cause, on anything that is not a sound condition."""
    if depth > MAX_DEPTH:
        raise ConditionError(_("a condition nests more than %(limit)s deep"), limit=MAX_DEPTH)
    if not isinstance(data, dict) or not data:
        message = _("a condition is written like `pain: {at_least: 7}`, not %(written)s")
        raise ConditionError(message, written=repr(data))

    parts: list[Test] = []
    # Stored JSON keeps no order, so give one: what must be true first, then the proviso.
    for name, operand in sorted(data.items(), key=lambda item: (item[0] == "unless", item[0])):
        if name in ("all", "any"):
            if not isinstance(operand, list) or not operand:
                raise ConditionError(_("`%(key)s` takes a list of conditions"), key=name)
            parts.append(Joined(name, tuple(parse(item, facts, depth + 1) for item in operand)))
        elif name == "unless":
            parts.append(Unless(parse(operand, facts, depth + 1)))
        elif name == "holds":
            parts.append(Holds(str(operand)))
        elif name in facts:
            parts.extend(_tests_on(facts[name], operand))
        else:
            raise ConditionError(_("unknown fact %(key)s"), key=name)
    return parts[0] if len(parts) == 1 else Joined("all", tuple(parts))


def _tests_on(fact: Fact, operand: object) -> Iterator[Test]:
    if fact.type == "text":
        raise ConditionError(_("%(key)s is free text, which no condition can test"), key=fact.key)
    if fact.type in ("boolean", "choice", "code"):
        values = operand if isinstance(operand, list) and operand else [operand]
        yield OneOf(fact.key, tuple(read_value(fact, value) for value in values))
        return
    if not isinstance(operand, dict) or not operand or not operand.keys() <= COMPARISONS.keys():
        message = _("%(key)s is compared with %(comparisons)s")
        raise ConditionError(message, key=fact.key, comparisons=", ".join(COMPARISONS))
    for comparison in COMPARISONS:
        if comparison in operand:
            written = str(operand[comparison])
            yield Compare(fact.key, comparison, _threshold(fact, written), written)


def _threshold(fact: Fact, written: str) -> float:
    try:
        return magnitude(fact, written)
    except ValueError:
        if fact.type == "duration":
            raise ConditionError(
                _("%(value)s is not an ISO 8601 duration"), value=written
            ) from None
        raise ConditionError(_("%(value)s is not a number"), value=written) from None


def walk(test: Test | None) -> Iterator[Test]:
    """A test and every test inside it."""
    if test is not None:
        yield test
    if isinstance(test, Unless):
        yield from walk(test.part)
    elif isinstance(test, Joined):
        for part in test.parts:
            yield from walk(part)


def facts_in(*tests: Test | None) -> list[str]:
    return [part.fact for test in tests for part in walk(test) if isinstance(part, OneOf | Compare)]
