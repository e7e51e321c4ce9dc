"""Rulebook content and answers, in the reader's language."""

from collections.abc import Iterable

from django.utils.formats import number_format
from django.utils.translation import get_language, gettext, ngettext

from accounts import emergency

from .engine import durations
from .engine.conditions import Compare, Holds, Joined, OneOf, Test, Unless
from .engine.rulebook import Rulebook
from .engine.schema import Fact, in_language

_SIGNS = {"at_least": "≥", "over": ">", "at_most": "≤", "under": "<"}


def text(translations: dict[str, str] | None) -> str:
    if not translations:
        return ""
    return emergency.filled_in(in_language(translations, get_language() or "en"))


def yes_no(answer: object) -> str:
    return gettext("Yes") if answer else gettext("No")


def number(amount: float) -> str:
    return number_format(int(amount) if amount == int(amount) else amount)


def _time_unit(name: str, amount: float) -> str:
    count = int(amount) if amount == int(amount) else 2
    return {
        "years": ngettext("year", "years", count),
        "months": ngettext("month", "months", count),
        "weeks": ngettext("week", "weeks", count),
        "days": ngettext("day", "days", count),
        "hours": ngettext("hour", "hours", count),
        "minutes": "min",
        "seconds": "sec",
    }[name]


def duration(iso: str) -> str:
    parts = durations.parts(iso).items()
    return " ".join(f"{number(amount)} {_time_unit(name, amount)}" for name, amount in parts)


def unit(fact: Fact) -> str:
    """The unit in which a bare number is read."""
    return _time_unit(fact.unit, 2) if fact.type == "duration" else fact.unit


def typed_value(fact: Fact, answer: object) -> str:
    """A value as it stands in a field, in a form that is read back unchanged."""
    if answer is None:
        return ""
    if fact.type == "boolean":
        return yes_no(answer)
    if fact.type == "choice":
        return next((text(c.label) for c in fact.choices if c.key == answer), str(answer))
    if fact.type == "duration":
        return duration(str(answer))
    return str(answer) if fact.type in ("text", "code") else number(float(str(answer)))


def value(fact: Fact, answer: object) -> str:
    suffix = "" if answer is None or fact.type == "duration" else fact.unit
    return f"{typed_value(fact, answer)} {suffix}".strip()


def level(book: Rulebook, key: str | None) -> str:
    return f"{key} · {text(book.levels[key].label)}" if key else ""


def protocol(book: Rulebook, number: str) -> str:
    return f"{number} {text(book.protocols[number].title)}"


def warnings(book: Rulebook, key: str | None, protocols: Iterable[str]) -> list[str]:
    """A warning for each of the protocols that should not end in this level."""
    message = gettext("Protocol %(protocol)s is not meant to end at level %(level)s.")
    return [
        message % {"protocol": protocol(book, number), "level": level(book, key)}
        for number in protocols
        if key in book.protocols[number].avoid_levels
    ]


def row(book: Rulebook, key: str) -> str:
    if key in book.flags:
        return gettext("Red flag: %(flag)s") % {"flag": text(book.flags[key].row.label)}
    return " › ".join(text(step.label) for step in book.nodes[key].path)


def fact_or_row(book: Rulebook, key: str) -> str:
    return text(book.facts[key].label) if key in book.facts else row(book, key)


def set_by(book: Rulebook, proposed: str | None, protocol_level: str | None) -> str:
    """Whether the protocols or the safety net set a proposal."""
    if proposed == protocol_level:
        return gettext("The protocols")
    if protocol_level is None:
        return gettext("The safety net. The protocols alone give no level.")
    message = gettext("The safety net. The protocols alone give %(level)s.")
    return message % {"level": level(book, protocol_level)}


def condition(book: Rulebook, test: Test, nested: bool = False) -> str:
    match test:
        case OneOf(key, values):
            fact = book.facts[key]
            return f"{text(fact.label)} = {' / '.join(value(fact, v) for v in values)}"
        case Compare(key, comparison, _, written):
            fact = book.facts[key]
            return f"{text(fact.label)} {_SIGNS[comparison]} {value(fact, written)}"
        case Holds(key):
            return text(book.nodes[key].row.label)
        case Unless(part):
            return gettext("not confirmed (%(condition)s)") % {"condition": condition(book, part)}
        case Joined(by, parts):
            word = gettext("and") if by == "all" else gettext("or")
            joined = f" {word} ".join(condition(book, part, nested=True) for part in parts)
            return f"({joined})" if nested else joined
