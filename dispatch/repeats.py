"""Find the recent cases that a call may be about."""

from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q, QuerySet
from django.db.models.functions import JSONArray
from django.utils import timezone
from rapidfuzz import fuzz

from places.geometry import kilometres, position_of
from protocols.engine.search import words

from . import communes, phones
from .identity import ALIKE, real_name, resemble
from .identity import Identity as Identity
from .identity import differ as differ
from .identity import same_person as same_person
from .models import Call, Case, Decision, Merge, Patient
from .streets import numbered_names
from .streets import street_of as street_of

RECENT = timedelta(hours=24)
MOST = 3
NEARBY_KM = 0.15


class Repeat(NamedTuple):
    case: Case
    same_phone: bool
    same_place: bool
    same_patient: bool


@lru_cache(maxsize=20_000)
def _plain(text: str) -> str:
    return " ".join(words(text))


def elsewhere(one: Case, other: Case) -> bool:
    """Whether two cases give addresses that cannot be the same door."""
    street, numbers = street_of(one.address)
    other_street, other_numbers = street_of(other.address)
    if not _may_be(one.municipality, other.municipality):
        return True
    if not (one.address and other.address):
        return False
    other_number = bool(numbers and other_numbers) and not numbers & other_numbers
    return other_number or (street != other_street and not _same_street(street, other_street))


def _may_be(town: str, other: str) -> bool:
    if not (town and other):
        return True
    return _overlap(town, other) and not communes.codes_differ(town, other)


def _same_street(one: str, other: str) -> bool:
    ours, theirs = numbered_names(one), numbered_names(other)
    return bool(ours & theirs) if ours and theirs else _overlap(one, other)


def _overlap(one: str, other: str) -> bool:
    return fuzz.token_set_ratio(_plain(one), _plain(other)) >= ALIKE


def attached(case: Case) -> QuerySet[Merge]:
    """The repeat calls of a case, with what was noted on each before it was attached."""
    merges = case.merges.filter(undone_at=None).select_related("source")
    return merges.prefetch_related("source__notes")


def carried_by(case: Case, decision: Decision) -> Merge | None:
    """Whoever attaches a call repeats its decision in their own name, and gives its reference."""
    theirs = (m for m in case.merges.all() if m.merged_by_id == decision.decided_by_id)
    return next(
        (m for m in theirs if not m.undone_at and m.source.reference in decision.reason), None
    )


def find(case: Case) -> list[Repeat]:
    """Among the cases that are open or under a day old, the likeliest first."""
    recent = Case.objects.filter(
        Q(state=Case.State.OPEN) | Q(opened_at__gte=timezone.now() - RECENT),
        centre_id=case.centre_id,
    ).exclude(Q(pk=case.pk) | Q(outcome=Case.Outcome.DUPLICATE))
    if case.engagements.exists():
        # Help was sent from here, so a later call is for its own taker to attach.
        recent = recent.filter(pk__lt=case.pk)
    by_phone, by_patient = _by_phone(case, recent), _by_patient(case, recent)
    by_place = _by_place(case, recent)

    def likelihood(pk: int) -> tuple[int, int]:
        return 3 * (pk in by_patient) + 2 * (pk in by_phone) + by_place.get(pk, 0), pk

    best = sorted({*by_phone, *by_patient, *by_place}, key=likelihood, reverse=True)[:MOST]
    cases = Case.objects.prefetch_related("patients").in_bulk(best)
    return [Repeat(cases[pk], pk in by_phone, pk in by_place, pk in by_patient) for pk in best]


def _by_phone(case: Case, recent: QuerySet[Case]) -> set[int]:
    region = case.centre.phone_region
    typed = case.calls.filter(detached=False).values_list("phone", flat=True)
    ours = {phones.match_key(phone, region) for phone in typed} - {""}
    # As typed, since an earlier release may have stored a wrong reading.
    calls = Call.objects.filter(detached=False).exclude(phone="")
    theirs = _of_each(recent, calls.values("phone")) if ours else []
    return {pk for pk, phone in theirs if phones.match_key(phone, region) in ours}


def _by_patient(case: Case, recent: QuerySet[Case]) -> set[int]:
    named = Patient.objects.filter(detached=False).exclude(family_name="")
    ours = [Identity.of(patient) for patient in named.filter(case=case)]
    if not ours:
        return set()
    fields = ("given_name", "family_name", "birth_date", "sex", "facts__age")
    theirs = _of_each(recent, named.values(known=JSONArray(*fields)))
    return {pk for pk, known in theirs if any(resemble(o, _identity(*known)) for o in ours)}


def _identity(given: str, family: str, born: str | None, sex: str, age: str | None) -> Identity:
    return Identity(given, family, date.fromisoformat(born) if born else None, sex, age)


def _of_each(cases: QuerySet[Case], column: QuerySet[Any, Any]) -> list[tuple[int, Any]]:
    """Looked up case by case. For a join, PostgreSQL may read the rows of every closed case."""
    own = ArraySubquery(column.filter(case=OuterRef("pk")).order_by())
    return [(pk, value) for pk, values in cases.values_list("pk", own) for value in values]


def _by_place(case: Case, recent: QuerySet[Case]) -> dict[int, int]:
    """2 for the same spot, 1 for the same street: callers to an accident give various numbers."""
    street, numbers = street_of(case.address)
    is_telling = bool(numbered_names(street)) or len(real_name(street)) >= 3
    # Two cases that were both put at the centre of their town are not at one spot.
    vague = Case.PositionSource.TOWN
    position = None if case.position_source == vague else case.position
    if not is_telling and not position:
        return {}
    found = {}
    fields = ("pk", "address", "municipality", "latitude", "longitude", "position_source")
    for pk, address, town, latitude, longitude, source in recent.values_list(*fields):
        km = None if source == vague else kilometres(position, position_of(latitude, longitude))
        their_street, their_numbers = street_of(address)
        if km is not None and km <= NEARBY_KM:
            found[pk] = 2
        elif is_telling and _same_street(street, their_street) and _may_be(town, case.municipality):
            found[pk] = 2 if numbers & their_numbers else 1
    return found
