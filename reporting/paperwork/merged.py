"""Forms follow their patient through a merge.

A form stays a row of the case that it was begun on, and is reached from the case that goes on. So
undoing a merge has nothing to move back.
"""

from django.db.models import Max, QuerySet

from audit.models import Event
from dispatch.models import Case, Patient

from .models import Form


def with_earlier(patient: Patient) -> list[Patient]:
    """The patient, then the same person on each case that was attached to theirs."""
    found = [patient]
    for merge in patient.case.merges.filter(undone_at=None).select_related("source"):
        numbers = [theirs for theirs, ours in merge.patients.items() if ours == patient.number]
        for earlier in merge.source.patients.filter(number__in=numbers):
            found += with_earlier(earlier)
    return found


def going_on(patient: Patient) -> Patient:
    """The same person on the case that goes on, where they may have another number."""
    while merge := patient.case.merged_into.filter(undone_at=None).first():
        number = merge.patients.get(str(patient.number))
        if (later := merge.case.patients.filter(number=number).first()) is None:
            break
        patient = later
    return patient


def same_person(patient: Patient) -> list[Patient]:
    return with_earlier(going_on(patient))


def cases_with_earlier(case: Case) -> list[Case]:
    merges = case.merges.filter(undone_at=None).select_related("source")
    return [case, *(one for merge in merges for one in cases_with_earlier(merge.source))]


def latest(patient: Patient, kind: str) -> Form | None:
    """The patient's own, or else the one that was begun on an attached case."""
    for one in with_earlier(patient):
        form: Form | None = one.forms.filter(kind=kind).last()
        if form:
            return form
    return None


def forms_of(patient: Patient) -> QuerySet[Form]:
    """Every version of every form about this person."""
    return Form.objects.filter(patient__in=same_person(patient)).select_related("case", "patient")


def in_force(forms: QuerySet[Form]) -> list[Form]:
    """The latest version of each, and the signed one before it until that is signed in turn."""
    found: dict[tuple[int, str, bool], Form] = {}
    for form in forms.order_by("-version"):
        if (form.patient_id, form.kind, True) not in found:
            found[form.patient_id, form.kind, bool(form.signed_at)] = form
    return list(found.values())


def stamp(case: Case) -> int:
    """A number that grows with every change to a case or to one that was attached to it."""
    subjects = [one.audit_subject for one in cases_with_earlier(case)]
    return int(Event.objects.filter(subject__in=subjects).aggregate(last=Max("pk"))["last"])
