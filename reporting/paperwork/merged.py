"""Forms follow their patient through a merge.

A form stays a row of its case, and is read from the case that goes on. Writing to it there starts a
copy that `continues` it. So undoing a merge leaves each case with what was written on it.
"""

from collections.abc import Iterable

from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from audit.models import Event
from dispatch.models import Case, Merge, Patient

from .models import Form

IS_ATTACHED = Exists(Merge.objects.filter(source=OuterRef("case"), undone_at=None))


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
    people = with_earlier(patient)
    return latest_of(people, forms_of(people).filter(kind=kind)).get(kind)


def latest_of(people: list[Patient], forms: Iterable[Form]) -> dict[str, Form]:
    """By kind: the first patient's own, or else the one that was begun on an attached case."""
    nearest_last = sorted(forms, key=lambda form: (-people.index(form.patient), form.pk))
    return {form.kind: form for form in nearest_last}


def forms_of(people: list[Patient]) -> QuerySet[Form]:
    return Form.objects.filter(patient__in=people).select_related("case", "patient")


def lines_of(forms: Iterable[Form]) -> list[list[Form]]:
    """The versions of each form, oldest first, from one case to the next."""
    lines: dict[tuple[int, str], list[Form]] = {}
    for form in sorted(forms, key=lambda form: form.pk):
        continued = (key for key, line in lines.items() if line[-1].pk == form.continues)
        key = form.patient_id, form.kind
        if key not in lines:
            earlier = next(continued, None)
            lines[key] = lines.pop(earlier) if earlier else []
        lines[key].append(form)
    return list(lines.values())


def standing(line: list[Form]) -> list[Form]:
    """The latest version, and the signed one before it until that is signed in turn."""
    signed = [form for form in line if form.signed_at]
    return list(dict.fromkeys([*signed[-1:], line[-1]]))


def not_continued(forms: QuerySet[Form]) -> QuerySet[Form]:
    return forms.exclude(Q(IS_ATTACHED) & Q(Exists(Form.objects.filter(continues=OuterRef("pk")))))


def stamp(case: Case) -> int:
    """A number that grows with every change to a case or to one that was attached to it."""
    subjects = [one.audit_subject for one in cases_with_earlier(case)]
    return int(Event.objects.filter(subject__in=subjects).aggregate(last=Max("pk"))["last"])
