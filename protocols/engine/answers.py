"""What is known about one patient, and how new answers are merged into it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .codes import Index, indexes
from .errors import AnswerError
from .errors import gettext_noop as _
from .rulebook import Rulebook
from .values import Value, read_boolean, read_value


@dataclass(frozen=True, slots=True)
class Answers:
    """Checked answers. Nothing is known of a fact or a row that is absent."""

    protocols: tuple[str, ...] = ()
    facts: Mapping[str, Value] = field(default_factory=dict)
    rows: Mapping[str, bool] = field(default_factory=dict)
    unknown: tuple[str, ...] = ()
    """The facts and rows that were asked, and that the caller could not answer. Sorted."""

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Answers":
        """From the JSON of `asdict`. That of earlier releases has no `unknown`."""
        unknown = tuple(stored.get("unknown", ()))
        return cls(tuple(stored["protocols"]), stored["facts"], stored["rows"], unknown)

    def by_name(self) -> dict[str, object]:
        """Each answer under the name that events, conflicts and the console know it by."""
        return {
            "protocols": list(self.protocols),
            **{f"facts.{key}": value for key, value in self.facts.items()},
            **{f"rows.{key}": value for key, value in self.rows.items()},
            **{f"unknown.{key}": True for key in self.unknown},
        }


FIELDS = {"protocols", "remove_protocols", "facts", "rows", "unknown"}


def merge(
    book: Rulebook, earlier: Answers, given: Mapping[str, object], language: str = ""
) -> Answers:
    """Add `protocols`, `facts`, `rows` and `unknown` to the answers, less `remove_protocols`.

    A null takes an answer back, "cannot say" included. Ticking a row chooses its protocol, so
    that a confirmed sign is never ignored, and so does a code. One bad answer refuses them all.
    """
    for name in given.keys() - FIELDS:
        raise AnswerError(name, _("There is no such field."))

    removed = _numbers(book, given, "remove_protocols")
    protocols = [number for number in earlier.protocols if number not in removed]
    asked = _numbers(book, given, "protocols")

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

    unknown = _unknown(book, earlier, given, removed)
    facts = {key: value for key, value in facts.items() if key not in unknown}
    rows = {key: tick for key, tick in rows.items() if key not in unknown}

    for index in indexes(book):
        _keep_one_code(book, index, earlier, given, facts, rows)
        stale = set(index.protocols(earlier.facts)) - set(index.protocols(facts))
        protocols = [number for number in protocols if number not in stale]
        asked += index.protocols(facts)
    protocols += asked
    protocols += sorted(book.nodes[key].protocol for key, ticked in rows.items() if ticked)

    chosen = tuple(number for number in dict.fromkeys(protocols) if not book.always_applies(number))
    return Answers(chosen, facts, rows, tuple(sorted(unknown - facts.keys())))


def _unknown(
    book: Rulebook, earlier: Answers, given: Mapping[str, object], removed: list[str]
) -> set[str]:
    """The last word counts, but an answer that comes together with "cannot say" is kept."""
    keys = _texts(given, "unknown", _("Give a list of the keys of facts or rows, each as text."))
    for key in keys:
        if key not in book.facts and key not in book.nodes:
            message = _("The rulebook has no fact or row %(key)s.")
            raise AnswerError("unknown", message, key=ascii(key[:80]))
    named = _mapping(given, "facts") | _mapping(given, "rows")
    gone = {node.key for number in removed for node in book.trees[number]}
    kept = {key for key in earlier.unknown if key not in named and key not in gone}
    return kept | {key for key in keys if named.get(key) in (None, "")}


def _keep_one_code(
    book: Rulebook,
    index: Index,
    earlier: Answers,
    given: Mapping[str, object],
    facts: dict[str, Value],
    rows: dict[str, bool],
) -> None:
    """A patient has one code: the last that was typed or ticked. No older tick outlives it."""
    before = earlier.facts.get(index.fact)
    was_ticked = [key for key, ticked in earlier.rows.items() if ticked and key in index.codes]
    ticks = [key for key in _mapping(given, "rows") if key in index.codes and rows.get(key)]

    if index.fact in _mapping(given, "facts"):
        ticks = [key for key in ticks if key not in was_ticked]
    elif ticks:
        codes = index.codes[min(ticks, key=lambda key: book.nodes[key].rank)]
        if len(codes) == 1:
            facts[index.fact] = codes[0]
        elif before not in codes:
            facts.pop(index.fact, None)
    else:
        unticked = any(before in index.codes[key] and not rows.get(key) for key in was_ticked)
        removed = _numbers(book, given, "remove_protocols")
        if unticked or any(number in removed for number in index.protocols(facts)):
            facts.pop(index.fact, None)
        return

    if ticks or facts.get(index.fact) != before:
        for key in was_ticked:
            if key not in ticks and rows.get(key):
                del rows[key]


def _mapping(given: Mapping[str, object], name: str) -> dict[str, object]:
    value = given.get(name)
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise AnswerError(name, _("Give an object of keys and their answers."))
    return value


def _texts(given: Mapping[str, object], name: str, refusal: str) -> list[str]:
    value = given.get(name)
    if value is None:
        return []
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise AnswerError(name, refusal)
    return value


def _numbers(book: Rulebook, given: Mapping[str, object], name: str) -> list[str]:
    value = _texts(given, name, _("Give a list of protocol numbers, each as text."))
    for number in value:
        if number not in book.protocols:
            message = _("The rulebook has no protocol %(number)s.")
            raise AnswerError(name, message, number=ascii(number[:20]))
    return [number for number in value if not book.always_applies(number)]
