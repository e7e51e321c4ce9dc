"""Outcomes in words: in the timeline, and in the account of a case."""

from collections.abc import Iterator

from django.utils.translation import gettext, gettext_lazy

from audit.models import Event
from dispatch.account import Reading
from dispatch.models import Case, Hospital
from dispatch.timeline import Line
from protocols import wording

from . import standing
from .arrivals import arrivals_of
from .models import Outcome

MOST_TOLD = 3
TITLES = {
    "outcome.recorded": gettext_lazy("Patient’s outcome recorded"),
    "outcome.withdrawn": gettext_lazy("Patient’s outcome withdrawn"),
    "prealert.acknowledged": gettext_lazy("Pre-alert acknowledged by the hospital"),
}


def details(case: Case, event: Event) -> list[Line]:
    data = event.data
    if event.code == "prealert.acknowledged":
        return [Line(gettext("Hospital"), data["hospital"])]
    outcome = Outcome(
        **{name: data.get(name, "") for name in ("fate", "arrest", "source", "origin")}
    )
    if event.code == "outcome.withdrawn":
        return [Line(gettext("Source"), outcome.source_name)]
    lines = [
        Line(gettext("Level needed"), wording.level(case.book, data["needed_level"])),
        Line(gettext("Diagnosis"), data["diagnosis"]),
        Line(gettext("What became of the patient"), outcome.get_fate_display()),
        Line(gettext("Cardiac arrest"), outcome.get_arrest_display()),
        Line(gettext("Source"), outcome.source_name),
    ]
    if "file" in data:
        lines.append(Line(gettext("File"), gettext("%(file)s, line %(line)s") % data))
    return [line for line in lines if line.new]


def sentences(reading: Reading) -> Iterator[str]:
    """Of each patient, the outcome that counts."""
    case = reading.case
    if reading.is_discreet:
        yield from _handover(reading)
    known = [
        (patient, outcomes[0])
        for patient in reading.patients
        if (outcomes := standing.standing(standing.outcomes_of(case, patient)))
        if not reading.is_mixed(outcomes[0].recorded_at)
    ]
    for patient, outcome in reading.some(known, MOST_TOLD):
        values = {
            "time": reading.time(outcome.recorded_at),
            "source": outcome.origin or outcome.recorded_by.full_name,
            "level": wording.level(outcome.case.book, outcome.needed_level),
            "diagnosis": reading.words(outcome.diagnosis_name),
            "fate": outcome.get_fate_display().lower(),
        }
        said = [gettext("With hindsight, the level needed was %(level)s (%(source)s, %(time)s).")]
        if all(decision.level == outcome.needed_level for decision in patient.decisions.all()):
            confirmed = gettext("The level decided was later judged right (%(source)s, %(time)s).")
            said = [confirmed] if patient.level else said
        if outcome.diagnosis:
            said.append(gettext("The diagnosis was: %(diagnosis)s."))
        if outcome.fate:
            said.append(gettext("What became of the patient: %(fate)s."))
        yield reading.about(patient, " ".join(said) % values)


def _handover(reading: Reading) -> Iterator[str]:
    """A copy for one patient of several is told no unit's journey, unless that is surely theirs."""
    hospitals = list(Hospital.objects.filter(centre_id=reading.case.centre_id))
    for arrival in arrivals_of(reading.case, hospitals):
        is_theirs = arrival.patient == reading.patient and not reading.patients[0].engagement_id
        if is_theirs and arrival.handed_over_at and not arrival.is_unconfirmed:
            yield gettext("The patient was taken to hospital (%(name)s).") % {
                "name": arrival.hospital
            }
