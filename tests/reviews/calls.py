"""Calls played on a clock that stands still between steps."""

from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from dispatch.actions import cases, people, triage
from protocols.engine.triage import evaluate

# Belgian rows, by the level that the manual gives them.
ROWS = {"3": "033.pain.strong", "5": "012.unclear", "7": "011.present.positional.otherwise"}


@pytest.fixture
def time():
    with time_machine.travel(datetime(2026, 3, 27, 9, tzinfo=UTC), tick=False) as traveller:
        yield traveller


def wait(time, **span):
    time.shift(timedelta(**span))


def proposing(user, level, place=None, call=None, patient=None, thorough=True):
    """A case whose protocol proposes this level. If `thorough`, no urgent question is open."""
    case = cases.open_case(user, place, call)
    people.update_patient(user, case, 1, patient or {})
    answers = triage.record_answers(user, case, {"rows": {ROWS[level]: True}}).answers
    if thorough:
        denied = {node.key: False for node in evaluate(case.book, answers).open}
        triage.record_answers(user, case, {"rows": denied})
    return case


def decided(user, level, **details):
    case = proposing(user, level, **details)
    triage.decide(user, case, level)
    return case
