"""Which of a patient's outcomes count, and which decision they judge."""

from collections.abc import Iterator
from datetime import timedelta

from dispatch.models import Case, Decision, Patient

from .models import Outcome

Source = Outcome.Source
# The sources that speak with one voice, those that know most first.
VOICES = (
    (Source.HOSPITAL, Source.SPREADSHEET),
    (Source.CENTRE, Source.API),
    (Source.DUTY_DOCTOR,),
    (Source.CREW,),
)
# So long after a first decision, its author is still putting it right.
CORRECTION = timedelta(minutes=5)
PARTS = ("patients", "outcomes", "merges__source__outcomes", "merges__source__merges")
"""What to prefetch of many cases, beside their calls and decisions."""


def numbers_of(case: Case, number: int) -> Iterator[tuple[Case, int]]:
    """A patient's case and number, then the same on each case that was attached to theirs."""
    yield case, number
    for merge in case.merges.all():
        for theirs, ours in merge.patients.items():
            if ours == number and not merge.undone_at:
                yield from numbers_of(merge.source, int(theirs))


def outcomes_of(case: Case, patient: Patient) -> list[Outcome]:
    """Oldest first, with those that were recorded before a merge."""
    found = [
        outcome
        for holder, number in numbers_of(case, patient.number)
        for outcome in holder.outcomes.all()
        if any(p.pk == outcome.patient_id and p.number == number for p in holder.patients.all())
    ]
    return sorted(found, key=lambda outcome: outcome.pk)


def standing(outcomes: list[Outcome]) -> list[Outcome]:
    """The latest of each voice. The first is the one that counts."""
    by_voice = ([each for each in outcomes if each.source in voice] for voice in VOICES)
    return [said[-1] for said in by_voice if said]


def needed_level(case: Case, patient: Patient) -> str:
    """By the outcome that counts. Blank if there is none."""
    outcomes = standing(outcomes_of(case, patient))
    return outcomes[0].needed_level if outcomes else ""


def judged(case: Case, patient: Patient, needed_level: str) -> Decision | None:
    """The decision of the first call, unless a later one lowered it below what was needed.

    So a second call that puts things right does not hide an under-triage.
    """
    ours: list[Decision] = [
        decision
        for decision in case.decisions.all()
        if decision.patient_id == patient.pk and not decision.decided_by.is_partner
    ]
    if not ours:
        return None
    opening, last, rank = _as_corrected(case, ours), ours[-1], case.book.rank
    if rank(last.level) > rank(needed_level) >= rank(opening.level):
        return last
    return opening


def _as_corrected(case: Case, decisions: list[Decision]) -> Decision:
    first = latest = decisions[0]
    calls = [call.received_at for call in case.calls.all() if call.received_at > first.decided_at]
    end = min([first.decided_at + CORRECTION, *calls])
    for decision in decisions[1:]:
        if decision.decided_by_id != first.decided_by_id or decision.decided_at >= end:
            break
        latest = decision
    return latest
