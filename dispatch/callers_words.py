"""The words of danger that callers have said, on the first call or on one that was attached."""

from functools import lru_cache

from protocols import wording
from protocols.engine.danger import Alarm, alarms
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Danger

from .models import Case, Merge, Patient


@lru_cache(maxsize=2048)
def _alarms(book: Rulebook, text: str) -> tuple[Alarm, ...]:
    """The console and the board look at a complaint again after each answer."""
    return tuple(alarms(book, text))


def _merges_about(case: Case, patient: Patient) -> list[Merge]:
    merges = (merge for merge in case.merges.all() if not merge.undone_at)
    return [merge for merge in merges if patient.number in merge.patients.values()]


def dangers_said_of(case: Case, patient: Patient) -> list[Danger]:
    """The latest caller's come first."""
    texts = [merge.source.complaint for merge in reversed(_merges_about(case, patient))]
    found = [one.danger for text in (*texts, case.complaint) for one in _alarms(case.book, text)]
    return list({danger.key: danger for danger in found}.values())


def unheeded_dangers(case: Case) -> list[str]:
    """The labels of those that put the vital signs in doubt, until someone asks or decides.

    A call-taker who turns to another call must not leave "no longer breathing" at the foot of the
    board.
    """
    book, labels = case.book, []
    patients = [patient for patient in case.patients.all() if not patient.detached]
    for patient in patients:
        if patient.level and not patient.triage_again:
            continue
        texts = [merge.source.complaint for merge in _merges_about(case, patient)]
        texts += [case.complaint] if not case.level and patient == patients[0] else []
        for danger, weak in (alarm for text in texts if text for alarm in _alarms(book, text)):
            signs = set(danger.asks) & set(book.frame.opening)
            if signs - patient.facts.keys() and not weak:
                labels.append(wording.text(danger.label))
    return list(dict.fromkeys(labels))
