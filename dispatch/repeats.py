"""Find the recent cases that a call may be about."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from rapidfuzz import fuzz

from protocols.engine.search import words

from .models import Call, Case, Merge, Patient
from .models.places import kilometres

RECENT = timedelta(hours=24)
MOST = 3
ALIKE = 85
NEARBY_KM = 0.15
# The words that tell no street from another.
_COMMON = frozenset(
    """a au aux d de des du en l la le les het t van der den the of r rue av ave avenue bd bld boul
    boulevard ch chemin chee chaussee pl place allee impasse route rte quai clos sentier square
    street road st ste saint sainte sint str straat laan steenweg weg plein lei dreef n no nr
    bte bus boite app apt appartement etage bis ter""".split()  # noqa: SIM905
)
_DUTCH_ENDING = re.compile("(?<=...)(straat|str|laan|steenweg|stwg|weg|plein|lei|dreef)$")


class Repeat(NamedTuple):
    case: Case
    same_phone: bool
    same_place: bool
    same_patient: bool


class Identity(NamedTuple):
    given_name: str
    family_name: str
    birth_date: date | None

    @classmethod
    def of(cls, patient: Patient) -> "Identity":
        return cls(patient.given_name, patient.family_name, patient.birth_date)


def _alike(one: str, other: str) -> bool:
    return fuzz.token_sort_ratio(_plain(one), _plain(other)) >= ALIKE


@lru_cache(maxsize=20_000)
def _plain(text: str) -> str:
    return " ".join(words(text))


@lru_cache(maxsize=20_000)
def street_of(address: str) -> tuple[str, frozenset[str]]:
    """The telling words of an address, and its numbers."""
    parts = words(address)
    numbers = frozenset(match[0] for part in parts if (match := re.match("[0-9]+", part)))
    names = [p for p in parts if p not in _COMMON and not p[0].isdigit() and len(p) > 1]
    return " ".join(_DUTCH_ENDING.sub("", name) for name in names), numbers


def elsewhere(one: Case, other: Case) -> bool:
    """Whether two cases give addresses that cannot be the same door."""
    street, numbers = street_of(one.address)
    other_street, other_numbers = street_of(other.address)
    if not _may_be(one.municipality, other.municipality):
        return True
    if not (one.address and other.address):
        return False
    other_number = bool(numbers and other_numbers) and not numbers & other_numbers
    return other_number or (street != other_street and not _overlap(street, other_street))


def _may_be(town: str, other: str) -> bool:
    return not (town and other) or _overlap(town, other)


def _overlap(one: str, other: str) -> bool:
    return fuzz.token_set_ratio(_plain(one), _plain(other)) >= ALIKE


def differ(one: Identity, other: Identity) -> bool:
    """Whether what is known of two patients shows that they are two people."""
    if one.birth_date and other.birth_date:
        return one.birth_date != other.birth_date
    if _alike(f"{one.given_name} {one.family_name}", f"{other.given_name} {other.family_name}"):
        return False
    return any(a and b and not _alike(a, b) for a, b in zip(one[:2], other[:2], strict=True))


def same_person(one: Identity, other: Identity) -> bool:
    """A family name is not enough without a given name or a date of birth."""
    if not (one.family_name and other.family_name) or differ(one, other):
        return False
    if one.birth_date and other.birth_date:
        return _alike(one.family_name, other.family_name)
    return bool(one.given_name and other.given_name)


def attached(case: Case) -> QuerySet[Merge]:
    """The repeat calls of a case, with what was noted on each before it was attached."""
    merges = case.merges.filter(undone_at=None).select_related("source")
    return merges.prefetch_related("source__notes")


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
    ours = case.calls.filter(detached=False).exclude(phone_e164="").values("phone_e164")
    calls = Call.objects.filter(case__in=recent, phone_e164__in=ours, detached=False)
    return set(calls.values_list("case", flat=True))


def _by_patient(case: Case, recent: QuerySet[Case]) -> set[int]:
    named = Patient.objects.filter(detached=False).exclude(family_name="")
    ours = [Identity.of(patient) for patient in named.filter(case=case)]
    theirs = named.filter(case__in=recent).values_list("case", *Identity._fields) if ours else []
    return {pk for pk, *known in theirs if any(same_person(o, Identity(*known)) for o in ours)}


def _by_place(case: Case, recent: QuerySet[Case]) -> dict[int, int]:
    """2 for the same spot, 1 for the same street: callers to an accident give various numbers."""
    street, numbers = street_of(case.address)
    if len(street) < 3 and not case.position:
        return {}
    found = {}
    places = recent.values_list("pk", "address", "municipality", "latitude", "longitude")
    for pk, address, town, latitude, longitude in places:
        position = None if latitude is None or longitude is None else (latitude, longitude)
        km = kilometres(case.position, position)
        their_street, their_numbers = street_of(address)
        if km is not None and km <= NEARBY_KM:
            found[pk] = 2
        elif (
            len(street) >= 3 and _overlap(street, their_street) and _may_be(town, case.municipality)
        ):
            found[pk] = 2 if numbers & their_numbers else 1
    return found
