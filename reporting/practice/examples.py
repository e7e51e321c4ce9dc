"""The examples of a rulebook's protocols, as a supervisor looks through them."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from django.utils.translation import gettext as _

from protocols import wording
from protocols.candidates import candidate_of
from protocols.engine import durations
from protocols.engine.answers import Answers
from protocols.engine.conditions import facts_in
from protocols.engine.rulebook import AGE, Rulebook
from protocols.engine.schema import Example, Fact
from protocols.engine.search import search
from protocols.engine.sentences import words
from protocols.engine.triage import evaluate
from protocols.models import Amendment

from .scripts import Script
from .truth import Truth, misfit, stated, truth_of

# Each is played through to find its level, which takes a moment.
MOST_SHOWN = 12


class Listed(NamedTuple):
    protocol: str
    example: Example
    is_new: bool
    """The draft adds it."""

    @property
    def key(self) -> str:
        """It changes with the example, so a form never makes a call of one that was not seen."""
        return f"{self.protocol}:{crc32(self.example.model_dump_json().encode())}"


def listed(book: Rulebook, amendment: Amendment | None) -> list[Listed]:
    """Those that the draft adds come first."""
    old = (candidate_of(amendment).old if amendment else None) or book
    found = []
    for number, protocol in book.protocols.items():
        before = old.protocols.get(number)
        known = {example.title for example in before.examples} if before else set()
        found += [Listed(number, one, one.title not in known) for one in protocol.examples]
    return sorted(found, key=lambda line: not line.is_new)


def matching(book: Rulebook, lines: list[Listed], query: str) -> list[Listed]:
    """By how words start in the title, the signs, the rows, or the protocols that lead to them."""

    def text(line: Listed) -> str:
        example = line.example
        keys = [*_rows_of(book, example), *(key for key in example.facts if key in book.facts)]
        numbers = [line.protocol, *example.protocols, *_likely_protocols(book, example)]
        parts = [example.title, *(wording.fact_or_row(book, key) for key in keys)]
        parts += [wording.protocol(book, n) for n in numbers if n in book.protocols]
        return "".join(f" {word}" for word in words(" ".join(parts)))

    def has_every_word(found: str) -> bool:
        return all(f" {word}" in found for word in wanted)

    wanted = words(query[:200])
    found = [line for line in lines if not wanted or has_every_word(text(line))]
    # A sign that is there makes a better first call than one that is just missed.
    return sorted(found, key=lambda line: (not line.is_new, bool(line.example.not_holding)))


def _rows_of(book: Rulebook, example: Example) -> list[str]:
    return [key for key in (*example.holding, *example.not_holding) if key in book.nodes]


def _likely_protocols(book: Rulebook, example: Example) -> list[str]:
    """Those that its rows are named after, that its signs imply, or that ask its rows."""
    rows = _rows_of(book, example)
    signs = [book.facts[key] for key in example.facts if key in book.facts]
    numbers = [number for key in rows for number in _named_after(book, key)]
    numbers += [number for fact in signs for number in fact.implied_by]
    numbers += [n for key in rows for row in book.nodes[key].path for n in row.asked_under]
    return [number for number in dict.fromkeys(numbers) if number in book.protocols]


@lru_cache(maxsize=1024)
def _named_after(book: Rulebook, row: str) -> list[str]:
    """The protocol that the search puts first for a row's label, if most languages agree."""
    labels = book.nodes[row].row.label.values()
    firsts = [protocol.number for label in labels for protocol in search(book, label)[:1]]
    return [number for number in set(firsts) if firsts.count(number) * 2 > len(labels)]


def script_of(book: Rulebook, number: str, example: Example) -> Script:
    """The call that an example gives, before a supervisor words it. It may not fit the rulebook."""
    named = [n for n in dict.fromkeys((number, *example.protocols)) if not book.always_applies(n)]
    title = {book.frame.languages[0]: example.title}
    script = Script(
        key="example",
        title=title,
        opening=title,
        protocols=tuple(named),
        is_protocol_guessed=not named,
        facts=example.facts,
        rows=example.rows,
        unknown=example.unknown,
    )
    if misfit(book, script):
        return script
    if not named:
        guess = _by_votes(book, example, stated(book, script))
        script = script.model_copy(update={"protocols": tuple(guess[:1])})
    # An example's own level leaves out the safety net, and it may have none.
    return script.model_copy(update={"level": evaluate(book, stated(book, script)).level})


def _by_votes(book: Rulebook, example: Example, answers: Answers) -> list[str]:
    """Words alone mislead, so a protocol counts only if it has to do with the example's signs."""
    signs = {key for key in example.facts if book.facts[key].type != "duration"}
    rows = [row for key in _rows_of(book, example) for row in book.nodes[key].path]
    ties = Counter(number for row in rows for number in row.asked_under)
    ties.update(number for key in signs for number in book.facts[key].implied_by)
    ties.update(number for number in book.choosable if signs & _tested_by(book, number))
    named = [number for key in _rows_of(book, example) for number in _named_after(book, key)]
    named += [protocol.number for protocol in search(book, example.title)[:1]]
    tied = [number for number in book.choosable if ties[number] or named.count(number) > 1]
    ranked = sorted(tied, key=lambda number: (-named.count(number), -ties[number]))
    return [n for n in (*ranked, *named) if _suits(book, n, answers, named)] or ranked


def _suits(book: Rulebook, number: str, answers: Answers, named: list[str]) -> bool:
    """It is for a patient of that age, and unless the words name it, it implies no new sign."""
    limit, age = book.protocols[number].under_age, answers.facts.get(AGE)
    if limit and not (age and durations.seconds(str(age)) < durations.seconds(limit)):
        return False
    known = {key for key, value in answers.facts.items() if value}
    implied = [fact.key for fact in book.frame.facts if number in fact.implied_by]
    return known.issuperset(implied) or number in named


@lru_cache(maxsize=256)
def _tested_by(book: Rulebook, number: str) -> set[str]:
    tests = [test for node in book.trees[number] for test in (node.when, node.also_when)]
    return {part for key in facts_in(*tests) for part in book.facts[key].sum_of or [key]}


class Preview(NamedTuple):
    """What a supervisor must know of the caller before writing the first words."""

    line: Listed
    heading: str
    protocols: tuple[str, ...] = ()
    """Those that the example names."""
    signs: tuple[str, ...] = ()
    level: str | None = None


def preview(book: Rulebook, line: Listed) -> Preview:
    script = script_of(book, line.protocol, line.example)
    if problem := misfit(book, script):
        return Preview(line, line.example.title, signs=(problem,))
    truth = truth_of(book, script)
    keys = [key for key in dict.fromkeys((AGE, *script.facts, *script.rows)) if key in book.askable]
    signs = tuple(_sign(truth, key) for key in dict.fromkeys((*keys, *script.unknown)))
    protocols = () if script.is_protocol_guessed else script.protocols
    return Preview(line, _heading(truth, line.example), protocols, signs, truth.expected.level)


def _heading(truth: Truth, example: Example) -> str:
    """From the rows, which are translated. An example's title is in one language."""
    book, expected = truth.book, truth.expected

    def labels(keys: Iterable[str]) -> str:
        return " · ".join(wording.text(book.nodes[k].row.label) for k in keys if k in book.nodes)

    if not example.holding and (missed := labels(example.not_holding)):
        return _("Just short of: %(rows)s") % {"rows": missed}
    reasons = [node.key for node in expected.reasons if node.row.level == expected.level]
    # The answers of someone who is otherwise well may rule out the example's own row.
    holding = [key for key in example.holding if key in book.nodes and truth.proposal.status(key)]
    return labels(holding or reasons[:1]) or example.title


def _sign(truth: Truth, key: str) -> str:
    entry, value = truth.book.askable[key], truth.answer(key)
    if value is True:
        return wording.text(entry.label)
    said = wording.value(entry, value) if isinstance(entry, Fact) else wording.yes_no(value)
    line = {"sign": wording.text(entry.label), "value": _("Cannot say") if value is None else said}
    return (_("%(sign)s: %(value)s.") % line).removesuffix(".")
