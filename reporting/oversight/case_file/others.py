"""The people other than one patient who appear in the record of a case."""

from collections.abc import Iterable, Iterator

from django.db.models import Q
from rapidfuzz.distance import OSA

from dispatch.actions.triage import is_blank
from dispatch.models import Merge, Patient
from reporting.oversight import ownership
from reporting.paperwork.models import Form

from .masking import Person, squeezed

SHORTEST_FORMER = 4


def person(patient: Patient) -> Person:
    return Person(patient.given_name, patient.family_name, patient.birth_date)


def other_patients(patient: Patient) -> list[Patient]:
    """Those of this case and of every case that was ever merged with it."""
    cases = ownership.tied_together(patient.case_id)
    same = {(patient.case_id, patient.number)}
    pairs = [
        {(merge.source_id, int(theirs)), (merge.case_id, ours)}
        for merge in Merge.objects.filter(case__in=cases, undone_at=None)
        for theirs, ours in merge.patients.items()
    ]
    while linked := [pair for pair in pairs if pair & same and pair - same]:
        same.update(*linked)
    everyone = Patient.objects.filter(case__in=cases).select_related("case")
    return [p for p in everyone if (p.case_id, p.number) not in same and not _is_a_slip(p)]


def _is_a_slip(patient: Patient) -> bool:
    """Added by mistake and withdrawn, with nothing ever said of them."""
    named = patient.history.filter(~Q(given_name="") | ~Q(family_name=""))
    return patient.withdrawn and is_blank(patient) and not named.exists()


def identities(patients: list[Patient]) -> Iterator[Person]:
    """All that they were ever called, on the case or on a form."""
    now = {patient.pk: person(patient) for patient in patients}
    yield from now.values()
    for pk, *then in Patient.history.filter(id__in=now).values_list("id", *Person._fields):
        yield _unless_begun(Person(*then), now[pk])
    for values in Form.objects.filter(patient__in=patients).values_list("values", flat=True):
        yield Person(values.get("given_name", ""), values.get("family_name", ""), None)


def _unless_begun(then: Person, now: Person) -> Person:
    """The first letters of a name, saved as it was typed, would mask ordinary words."""
    given, family = (
        "" if len(old) < SHORTEST_FORMER and old != new and new.startswith(old) else old
        for old, new in zip(then[:2], now[:2], strict=True)
    )
    return Person(given, family, then.birth_date)


def mistaken_for(patient: Patient) -> Iterable[Person]:
    """What was entered for this patient and then replaced may be someone else's."""
    present = [squeezed(name) for name in person(patient)[:2]]

    def foreign(name: str) -> str:
        key = squeezed(name)
        is_theirs = any(key in own or OSA.distance(key, own) <= 1 for own in present)
        return "" if is_theirs else name

    return {
        Person(foreign(given), foreign(family), born)
        for given, family, born in patient.history.values_list(*Person._fields)
    }
