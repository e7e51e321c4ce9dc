"""What is known about one patient, and how new answers are merged into it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .errors import AnswerError
from .errors import gettext_noop as _
from .rulebook import Rulebook
from .values import Value, read_boolean, read_value


@dataclass(frozen=True, slots=True)
class Answers:
    """Checked answers. A fact or row that is absent is unknown."""

    protocols: tuple[str, ...] = ()
    facts: Mapping[str, Value] = field(default_factory=dict)
    rows: Mapping[str, bool] = field(default_factory=dict)

    def by_name(self) -> dict[str, object]:
        """Each answer under the name that events, conflicts and the console know it by."""
        return {
            "protocols": list(self.protocols),
            **{f"facts.{key}": value for key, value in self.facts.items()},
            **{f"rows.{key}": value for key, value in self.rows.items()},
        }


def merge(
    book: Rulebook, earlier: Answers, given: Mapping[str, object], language: str = ""
) -> Answers:
    """Add `protocols`, `facts` and `rows` to the earlier answers, less `remove_protocols`.

    A null takes an answer back to unknown. Ticking a row chooses its protocol, so that a
    confirmed sign is never ignored. One bad answer refuses them all.
    """
    for name in given.keys() - {"protocols", "remove_protocols", "facts", "rows"}:
        raise AnswerError(name, _("There is no such field."))

    removed = _numbers(book, given, "remove_protocols")
    protocols = [number for number in earlier.protocols if number not in removed]
    protocols += _numbers(book, given, "protocols")

    facts = dict(earlier.facts)
    for key, raw in _mapping(given, "facts").items():
        if key not in book.facts:
            raise AnswerError(f"facts.{key}", _("The rulebook has no such fact."))
        if raw is None or (isinstance(raw, str) and not raw.strip()):
            facts.pop(key, None)
        else:
            facts[key] = read_value(book.facts[key], raw, language)

    rows = {key: v for key, v in earlier.rows.items() if book.nodes[key].protocol not in removed}
    for key, raw in _mapping(given, "rows").items():
        if key not in book.nodes:
            raise AnswerError(f"rows.{key}", _("The rulebook has no such row."))
        if raw is None:
            rows.pop(key, None)
        else:
            rows[key] = read_boolean(f"rows.{key}", raw)
    protocols += sorted(book.nodes[key].protocol for key, ticked in rows.items() if ticked)

    chosen = tuple(number for number in dict.fromkeys(protocols) if number != book.frame.general)
    return Answers(chosen, facts, rows)


def _mapping(given: Mapping[str, object], name: str) -> dict[str, object]:
    value = given.get(name)
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise AnswerError(name, _("Give an object of keys and their answers."))
    return value


def _numbers(book: Rulebook, given: Mapping[str, object], name: str) -> list[str]:
    value = given.get(name)
    if value is None:
        return []
    if not isinstance(value, list) or not all(isinstance(number, str) for number in value):
        raise AnswerError(name, _("Give a list of protocol numbers, each as text."))
    for number in value:
        if number not in book.protocols:
            message = _("The rulebook has no protocol %(number)s.")
            raise AnswerError(name, message, number=ascii(number[:20]))
    return [number for number in value if number != book.frame.general]
