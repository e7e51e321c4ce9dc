"""A protocol laid out as a form: its prompts with their fields, and its rows."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from . import wording
from .engine.conditions import Test, facts_in
from .engine.rulebook import Node, Rulebook
from .engine.schema import Fact, Prompt, Protocol
from .engine.search import words

# What a field holds in place of a value when the caller cannot say.
CANNOT_SAY = "?"


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    hint: str = ""
    shortcut: str | None = None


@dataclass(frozen=True)
class Field:
    fact: Fact
    options: list[Option]
    items: list["Field"]
    """What a score is worked out from, less the items that a question asks on its own."""


@dataclass(frozen=True)
class Item:
    id: str
    prompt: Prompt
    when: Test | None
    fields: list[Field]

    @property
    def is_spoken(self) -> bool:
        """In an older rulebook the facts have no questions of their own, so this text asks them."""
        return any(not (field.fact.question or field.fact.sum_of) for field in self.fields)


@dataclass(frozen=True)
class Sheet:
    protocol: Protocol
    questions: list[Item]
    instructions: list[Item]
    advice: list[Item]
    measures: list[Field]
    """Facts that the protocol tests and that no question here or in the general assessment asks."""
    nodes: tuple[Node, ...]

    @property
    def items(self) -> list[Item]:
        return self.questions + self.instructions + self.advice

    @property
    def open_questions(self) -> list[Item]:
        """The script's questions that have no field."""
        return [item for item in self.questions if not item.fields]

    @property
    def measures_by_name(self) -> list[Field]:
        return sorted(self.measures, key=lambda field: words(wording.text(field.fact.label)))


def sheet(book: Rulebook, number: str) -> Sheet:
    protocol = book.protocols[number]
    general = book.protocols.get(book.frame.general, protocol)
    always = [prompt for prompt in general.prompts if not prompt.when]
    asked = {key for prompt in (*always, *protocol.prompts) for key in prompt.facts}
    tested = [key for node in book.trees[number] for key in facts_in(node.when, node.also_when)]
    if protocol is not general:
        tested += [key for prompt in protocol.prompts for key in facts_in(book.test(prompt.when))]
    scored = {item for key in (*asked, *tested) for item in book.facts[key].sum_of}

    def fields(keys: Iterable[str]) -> list[Field]:
        facts = [book.facts[key] for key in keys]
        return [
            Field(f, options_of(f), fields(k for k in f.sum_of if k not in asked)) for f in facts
        ]

    def items(kind: str) -> list[Item]:
        return [
            Item(f"{number}-{kind}-{n}", prompt, book.test(prompt.when), fields(prompt.facts))
            for n, prompt in enumerate(getattr(protocol, kind))
        ]

    return Sheet(
        protocol,
        items("questions"),
        items("instructions"),
        items("advice"),
        fields(key for key in dict.fromkeys(tested) if key not in asked | scored),
        book.trees[number],
    )


def options_of(fact: Fact) -> list[Option]:
    if fact.type == "boolean":
        return [Option("true", _("Yes")), Option("false", _("No"))]
    return [
        Option(choice.key, wording.text(choice.label), wording.text(choice.hint), choice.shortcut)
        for choice in fact.choices
    ]
