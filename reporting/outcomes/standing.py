"""Which of a patient's outcomes count, and which decision they judge."""

from collections.abc import Iterator
from datetime import timedelta

from dispatch.models import Case, Decision, Hospital, Patient
from dispatch.repeats import carried_by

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
PARTS = ("patients", "outcomes", "merges__source__outcomes", "merged_into")
"""What to prefetch of many cases, beside their calls and decisions."""


def numbers_of(case: Case, number: int) -> Iterator[tuple[Case, int]]:
    """A patient's case and number, then the same on each case that was attached to theirs."""
    yield case, number
    for merge in case.merges.all():
        for theirs, ours in merge.patients.items():
            if ours == number and not merge.undone_at:
                yield from numbers_of(merge.source, int(theirs))


def _selves(case: Case, patient: Patient) -> Iterator[tuple[Case, int]]:
    """The same as `numbers_of`, with the patient's id on each case in place of their number."""
    for holder, number in numbers_of(case, patient.number):
        yield from ((holder, each.pk) for each in holder.patients.all() if each.number == number)


def outcomes_of(case: Case, patient: Patient) -> list[Outcome]:
    """Oldest first, with those of an attached call, and none that was withdrawn."""
    selves = list(_selves(case, patient))
    # While a merge lasted, the patient may have had a number of their own on the other case.
    for merge in case.merged_into.all():
        number = merge.patients.get(str(patient.number))
        if merge.undone_at and number in merge.added_patients:
            selves.append((merge.case, merge.case.patients.get(number=number).pk))
    found = [
        outcome
        for holder, pk in selves
        for outcome in holder.outcomes.all()
        if outcome.patient_id == pk and not outcome.withdrawn_reason
    ]
    return sorted(found, key=lambda outcome: outcome.pk)


def decisions_of(case: Case, patient: Patient) -> list[Decision]:
    """In order of time, with those of an attached call where they were made, and no partner's."""
    found = [
        decision
        for holder, pk in _selves(case, patient)
        for decision in holder.decisions.all()
        if decision.patient_id == pk and decision.level in case.book.levels
        if not (decision.decided_by.is_partner or carried_by(holder, decision))
    ]
    return sorted(found, key=lambda decision: (decision.decided_at, decision.pk))


def standing(outcomes: list[Outcome]) -> list[Outcome]:
    """The latest of each voice. The first is the one that counts."""
    by_voice = ([each for each in outcomes if each.source in voice] for voice in VOICES)
    return [said[-1] for said in by_voice if said]


def from_hospital(patient: Patient, hospital: Hospital) -> Outcome | None:
    """The latest that it gave."""
    given = reversed(outcomes_of(patient.case, patient))
    return next((o for o in given if o.source in VOICES[0] and o.origin == hospital.name), None)


def needed_level(case: Case, patient: Patient) -> str:
    """By the outcome that counts. Blank if there is none, or it is of another edition's levels."""
    given = (outcome.needed_level for outcome in standing(outcomes_of(case, patient)))
    return next((level for level in given if level in case.book.levels), "")


def judged(case: Case, patient: Patient, needed_level: str) -> Decision | None:
    """The decision of the first call, unless a later one lowered it below what was needed.

    So a second call that puts things right does not hide an under-triage.
    """
    if not (ours := decisions_of(case, patient)):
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
