"""Find the recent cases that a call may be about."""

from datetime import timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone
from rapidfuzz import fuzz

from audit import rows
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
# Every console asks every few seconds. Calls and patients are looked up case by case: for a join,
# PostgreSQL may read those of every closed case.
_RECENT = """
SELECT id, address, municipality, latitude, longitude, position_source, ARRAY(
    SELECT phone FROM dispatch_call WHERE case_id = other.id AND NOT detached AND phone <> ''
) FROM dispatch_case other
WHERE centre_id = %(centre)s AND (state = 'open' OR opened_at >= %(since)s)
    AND id <> %(case)s AND outcome <> 'duplicate'
    -- Once help was sent from here, a later call is for its own taker to attach.
    AND (id < %(case)s OR NOT EXISTS (SELECT FROM dispatch_engagement WHERE case_id = %(case)s))
"""
_NAMED = """
SELECT other, named.* FROM unnest(%s::bigint[]) other, LATERAL (
    SELECT given_name, family_name, birth_date, sex, facts ->> 'age' FROM dispatch_patient
    WHERE case_id = other AND NOT detached AND family_name <> '' ORDER BY number
) named
"""


class _Recent(NamedTuple):
    pk: int
    address: str
    municipality: str
    latitude: float | None
    longitude: float | None
    position_source: str
    phones: list[str]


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
    values: dict[str, Any] = {
        "case": case.pk,
        "centre": case.centre_id,
        "since": timezone.now() - RECENT,
    }
    with connection.cursor() as cursor:
        cursor.execute(_RECENT, values)
        recent = [_Recent(*columns) for columns in cursor.fetchall()]
    by_phone, by_patient = _by_phone(case, recent), _by_patient(case, recent)
    by_place = _by_place(case, recent)

    def likelihood(pk: int) -> tuple[int, int]:
        return 3 * (pk in by_patient) + 2 * (pk in by_phone) + by_place.get(pk, 0), pk

    best = sorted({*by_phone, *by_patient, *by_place}, key=likelihood, reverse=True)[:MOST]
    cases = Case.objects.prefetch_related("patients").in_bulk(best)
    return [Repeat(cases[pk], pk in by_phone, pk in by_place, pk in by_patient) for pk in best]


def _by_phone(case: Case, recent: list[_Recent]) -> set[int]:
    region = case.centre.phone_region
    calls = rows.select(Call, "case_id = %s AND NOT detached", case.pk)
    ours = {phones.match_key(call.phone, region) for call in calls} - {""}
    # As typed, since an earlier release may have stored a wrong reading.
    theirs = ((other.pk, phone) for other in recent for phone in other.phones) if ours else []
    return {pk for pk, phone in theirs if phones.match_key(phone, region) in ours}


def _by_patient(case: Case, recent: list[_Recent]) -> set[int]:
    named = rows.select(Patient, "case_id = %s AND NOT detached AND family_name <> ''", case.pk)
    if not (ours := [Identity.of(patient) for patient in named]):
        return set()
    with connection.cursor() as cursor:
        cursor.execute(_NAMED, [[other.pk for other in recent]])
        theirs = cursor.fetchall()
    return {pk for pk, *known in theirs if any(resemble(o, Identity(*known)) for o in ours)}


def _by_place(case: Case, recent: list[_Recent]) -> dict[int, int]:
    """2 for the same spot, 1 for the same street: callers to an accident give various numbers."""
    street, numbers = street_of(case.address)
    is_telling = bool(numbered_names(street)) or len(real_name(street)) >= 3
    # Two cases that were both put at the centre of their town are not at one spot.
    vague = Case.PositionSource.TOWN
    position = None if case.position_source == vague else case.position
    if not is_telling and not position:
        return {}
    found = {}
    for pk, address, town, latitude, longitude, source, _phones in recent:
        km = None if source == vague else kilometres(position, position_of(latitude, longitude))
        their_street, their_numbers = street_of(address)
        if km is not None and km <= NEARBY_KM:
            found[pk] = 2
        elif is_telling and _same_street(street, their_street) and _may_be(town, case.municipality):
            found[pk] = 2 if numbers & their_numbers else 1
    return found
