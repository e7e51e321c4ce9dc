"""Which patients had a cardiac arrest, and whether the centre knew before help arrived."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from audit import versions
from dispatch.models import Case, Patient
from protocols.engine.answers import Answers
from protocols.engine.rulebook import Rulebook
from protocols.engine.triage import evaluate
from reporting.paperwork.models import Form

from .models import Outcome
from .standing import numbers_of, outcomes_of, standing
from .vocabulary import names_an_arrest

CPR = "phone_cpr"
Arrest = Outcome.Arrest
PARTS = ("forms", "card_starts", "merges__source__forms", "merges__source__card_starts")


class Step(NamedTuple):
    at: datetime
    # The id of the person who took it.
    by: int


def arrest_of(case: Case, patient: Patient) -> str:
    """When it happened, or blank. One that only a diagnosis names counts as found on scene."""
    outcomes = standing(outcomes_of(case, patient))
    if stated := next((outcome.arrest for outcome in outcomes if outcome.arrest), ""):
        return stated
    bilans = [form.values for form in signed_bilans(case, patient)]
    if any(values.get("circulation") == "arrest" for values in bilans):
        return Arrest.ON_SCENE
    named = any(names_an_arrest(outcome.diagnosis, outcome.code) for outcome in outcomes)
    if named or any("cpr" in values.get("actions", ()) for values in bilans):
        had_a_pulse = any(values.get("circulation") in ("normal", "shock") for values in bilans)
        return Arrest.LATER if had_a_pulse else Arrest.ON_SCENE
    return ""


def signed_bilans(case: Case, patient: Patient) -> list[Form]:
    """The latest signed version of each kind, with those signed before a merge."""
    forms = [
        form
        for holder, number in numbers_of(case, patient.number)
        for person in holder.patients.all()
        for form in holder.forms.all()
        if person.number == number and form.patient_id == person.pk
        if form.signed_at and form.kind in Form.BILANS
    ]
    return list({form.kind: form for form in sorted(forms, key=lambda form: form.pk)}.values())


def cpr_cards(case: Case) -> list[str]:
    action = case.book.actions.get(CPR)
    family = case.book.card_family(action.card) if action and action.card else []
    return [card.key for card in family]


def guidance_starts(case: Case, patient: Patient) -> list[Step]:
    return [
        Step(start.started_at, start.started_by_id)
        for holder, number in numbers_of(case, patient.number)
        for start in holder.card_starts.all()
        if start.card in cpr_cards(holder) and start.patient.number == number
    ]


def was_treated_as_one(case: Case, patient: Patient) -> bool:
    """Whether a decision called for CPR, or its card was begun."""
    theirs = [decision for decision in case.decisions.all() if decision.patient_id == patient.pk]
    return any(CPR in decision.actions for decision in theirs) or bool(
        guidance_starts(case, patient)
    )


def recognition(case: Case, patient: Patient, before: datetime | None) -> Step | None:
    """Since when the answers had called for CPR, or its card was begun, when help arrived."""
    steps = [step for step in guidance_starts(case, patient) if not before or step.at <= before]
    for holder, number in numbers_of(case, patient.number):
        history = Patient.history.filter(case_id=holder.pk, number=number)
        latest_first = history.filter(Q(history_date__lte=before) if before else Q())
        # An answer that was taken back recognised nothing.
        for version in latest_first.order_by("-history_id"):
            if not _call_for_cpr(holder.book, versions.as_row(version).answers):
                break
            steps.append(Step(version.history_date, version.history_user_id))
    return min(steps, default=None)


def _call_for_cpr(book: Rulebook, answers: Answers) -> bool:
    """In a rulebook that guides no CPR, such as a grid, the top level stands for it."""
    proposal = evaluate(book, answers)
    return CPR in proposal.actions if CPR in book.actions else book.rank(proposal.level) == 0
