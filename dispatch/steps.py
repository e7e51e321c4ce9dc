"""The interview's next step, worked out once for the reply to an answer and for its screen."""

import json
from collections.abc import Sequence
from threading import Lock

from cachetools import LRUCache, cached

from protocols.engine import interview
from protocols.engine.answers import Answers
from protocols.engine.rulebook import Rulebook


def _key(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> tuple[object, ...]:
    return book, json.dumps(answers.by_name(), sort_keys=True), *first


# It need only outlast the requests that are in hand.
@cached(LRUCache(maxsize=16), _key, Lock())
def next_step(book: Rulebook, answers: Answers, first: Sequence[str] = ()) -> interview.Step | None:
    return interview.next_step(book, answers, first)
