"""What the engine makes of an answer, worked out once for its action, its reply and its screen."""

import json
from collections.abc import Sequence
from threading import Lock

from cachetools import LRUCache, cached

from protocols.engine import interview, triage
from protocols.engine.answers import Answers
from protocols.engine.rulebook import Rulebook

# Enough for the calls in hand, whose next answers start from these.
KEPT = 128


def _key(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> tuple[object, ...]:
    return book, json.dumps(answers.by_name(), sort_keys=True), *first


@cached(LRUCache(KEPT), _key, Lock())
def evaluate(book: Rulebook, answers: Answers) -> triage.Proposal:
    """Threads share the result, so it must not be changed."""
    return triage.evaluate(book, answers)


@cached(LRUCache(KEPT), _key, Lock())
def next_step(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> interview.Step | None:
    return interview.next_step(book, answers, first)
