"""What a reviewer reads of a call: each question as it is spoken, with its answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from audit import trail
from audit.models import Event
from dispatch.models import Case, Decision
from protocols import wording
from protocols.advice import advice_for
from protocols.engine.answers import Answers
from protocols.engine.conditions import facts_in
from protocols.engine.rulebook import Rulebook
from protocols.engine.triage import evaluate


class Exchange(NamedTuple):
    question: str
    answer: str
    # From the opening of the case. None if the trail does not say.
    seconds: float | None
    # What was entered first, if it was then corrected.
    before: str
    stands_out: bool


@dataclass(frozen=True)
class Transcript:
    """Of one decision. After a patient's first, it holds only the answers that are new."""

    case: Case
    decision: Decision
    # The event that recorded it, and those before.
    events: list[Event]
    earlier: Decision | None

    @property
    def sequence(self) -> int:
        return self.events[-1].sequence

    @property
    def seconds(self) -> float:
        return self._since_opening(self.decision.decided_at)

    def _since_opening(self, moment: datetime) -> float:
        return int((moment - self.case.opened_at).total_seconds())

    @property
    def exchanges(self) -> list[Exchange]:
        """In the order in which they were answered."""
        book, entered = self.case.book, dict(self._entries())
        known = _by_key(self.earlier.made_on) if self.earlier else {}
        nodes = [book.nodes[key] for key in self.decision.proposal["matched"]]
        telling = {key for node in nodes for key in facts_in(node.when, node.also_when)}
        found = []
        for key, value in _by_key(self.decision.made_on).items():
            if key in known and known[key] == value:
                continue
            event, old = entered.get(key, (None, None))
            exchange = Exchange(
                question=question_of(book, key),
                answer=_worded(book, key, value),
                seconds=self._since_opening(event.at) if event else None,
                before="" if old is None else _worded(book, key, old),
                stands_out=value is None
                or value is True
                or (key in telling and value is not False),
            )
            found.append((event.sequence if event else 0, exchange))
        return [exchange for _sequence, exchange in sorted(found, key=lambda pair: pair[0])]

    def _entries(self) -> Iterator[tuple[str, tuple[Event, Any]]]:
        """Each change to an answer of this patient, with the value that it replaced."""
        for event in self.events:
            if event.data.get("patient") == self.decision.patient.number:
                changes = event.data.get("changes", {})
                for name in sorted(changes, key=lambda name: not name.startswith("unknown.")):
                    kind, _dot, key = name.partition(".")
                    if key:
                        yield key, (event, None if kind == "unknown" else changes[name][0])

    @property
    def not_asked(self) -> list[tuple[str, str]]:
        """The level and the question of each more urgent row that was left unanswered."""
        book = self.case.book
        rows = {
            question_of(book, key): book.nodes[key] for key in reversed(self.decision.unanswered)
        }
        return [(node.row.level or "", question) for question, node in reversed(rows.items())]

    @property
    def advice(self) -> list[str]:
        """What the console gave to read out."""
        book, answers = self.case.book, self.decision.made_on
        applied, proposal = book.applied(answers.protocols), evaluate(book, answers)
        prompts = advice_for(book, applied, proposal, self.decision.level)
        return [wording.text(prompt.text) for prompt in prompts]


def transcripts(case: Case) -> list[Transcript]:
    events = list(trail.events(case.audit_subject))
    places = [place for place, event in enumerate(events) if event.code == "decision.recorded"]
    found, latest = [], dict[int, Decision]()
    for decision, place in zip(case.decisions.all(), places, strict=False):
        found.append(
            Transcript(case, decision, events[: place + 1], latest.get(decision.patient_id))
        )
        latest[decision.patient_id] = decision
    return found


def question_of(book: Rulebook, key: str) -> str:
    question = (book.facts[key] if key in book.facts else book.nodes[key].row).question
    return wording.text(question) if question else wording.fact_or_row(book, key)


def _by_key(answers: Answers) -> dict[str, Any]:
    """None stands for "cannot say"."""
    return {**answers.facts, **answers.rows, **dict.fromkeys(answers.unknown)}


def _worded(book: Rulebook, key: str, value: Any) -> str:
    if value is None:
        return _("Cannot say")
    return wording.value(book.facts[key], value) if key in book.facts else wording.yes_no(value)
