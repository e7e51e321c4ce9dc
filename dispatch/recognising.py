"""Which standing notes bear on a case, and which earlier cases had its caller or its patient."""

import re
from typing import NamedTuple

from django.db.models import QuerySet
from rapidfuzz import fuzz

from audit import rows

from . import communes, phones, search
from .doors import door_of, same_door
from .identity import ALIKE, Identity, differ, real_name, resemble, same_person
from .models import Case, Patient, ShownNote, StandingNote

Ground = ShownNote.Ground
MOST_EARLIER = 5
# The newest cases with a patient's family name, among which the patient is looked for.
NAMESAKES = 200
# The console asks after each answer.
_FROM_THESE_PHONES = f"""
id IN (SELECT case_id FROM dispatch_call WHERE phone_e164 = ANY(%s) AND NOT detached)
AND centre_id = %s AND id < %s AND outcome <> %s ORDER BY id DESC LIMIT {MOST_EARLIER}
"""


class Match(NamedTuple):
    note: StandingNote
    grounds: list[str]
    patient: Patient | None


def in_force(case: Case) -> QuerySet[StandingNote]:
    """A note that held when the call came in does not vanish at midnight."""
    notes = StandingNote.objects.filter(centre_id=case.centre_id, ended_at=None)
    return notes.filter(ends_on__gte=case.opened_on)


def keys_of_note(note: StandingNote) -> list[str]:
    keys = _phone_keys(note.phone, note.centre.phone_region)
    keys += _name_keys(Identity(note.given_name, note.family_name, note.birth_date))
    if note.address:
        keys.append(f"number:{door_of(note.address).number}")
    return keys


def _phone_keys(phone: str, region: str) -> list[str]:
    key = phones.match_key(phone, region)
    return [f"phone:{key}"] if key else []


def _name_keys(who: Identity) -> list[str]:
    """Both names, since they may be swapped. The date of birth finds a misspelt one."""
    keys = [f"name:{name.replace(' ', '')}" for name in who.names if name]
    return [*keys, f"born:{who.birth_date}"] if keys and who.birth_date else keys


def notes_for(case: Case) -> list[Match]:
    keys = [*_phones_of(case)]
    keys += [key for patient in _present(case) for key in _name_keys(Identity.of(patient))]
    if case.address:
        keys += ["number:", f"number:{door_of(case.address).number}"]
    likely = in_force(case).filter(keys__overlap=keys) if keys else []
    return [found for note in likely if (found := match(note, case))]


def match(note: StandingNote, case: Case) -> Match | None:
    patient = next((patient for patient in _present(case) if _names(note, patient)), None)
    found = {
        Ground.PATIENT: patient,
        Ground.ADDRESS: _is_at(note, case),
        Ground.PHONE: _phones_of(case).intersection(note.keys),
    }
    grounds = [ground.value for ground, holds in found.items() if holds]
    return Match(note, grounds, patient) if grounds else None


def is_of_another(note: StandingNote, case: Case) -> bool:
    """A wife's wish not to be resuscitated also shows when her husband is the patient.

    A date of birth may be mistyped, so one that differs is not enough to say so.
    """
    who = Identity(note.given_name, note.family_name, None)
    return bool(note.person) and all(differ(who, Identity.of(p)) for p in _present(case))


def _present(case: Case) -> list[Patient]:
    return [patient for patient in case.patients.all() if not patient.detached]


def _phones_of(case: Case) -> set[str]:
    calls = (call for call in case.calls.all() if not call.detached)
    return {key for call in calls for key in _phone_keys(call.phone, case.centre.phone_region)}


def _names(note: StandingNote, patient: Patient) -> bool:
    return _may_be(Identity(note.given_name, note.family_name, note.birth_date), patient)


def _may_be(who: Identity, patient: Patient) -> bool:
    """A family name and a date of birth are enough until a given name tells twins apart."""
    other = Identity.of(patient)
    lacks_a_given_name = not (who.names[0] and other.names[0])
    return same_person(who, other) or (lacks_a_given_name and resemble(who, other))


def _is_at(note: StandingNote, case: Case) -> bool:
    if not (note.address and case.address and same_door(note.address, case.address)):
        return False
    # Until the town is typed, a warning too many is better than none.
    ours, theirs = (communes.name_key(town) for town in (note.municipality, case.municipality))
    if communes.codes_differ(note.municipality, case.municipality):
        return False
    return not (ours and theirs) or fuzz.ratio(ours, theirs) >= ALIKE or _is_part(ours, theirs)


def _is_part(one: str, other: str) -> bool:
    """As in `Orbais` for `Orbais-le-Pont`."""
    shorter, longer = sorted((one, other), key=len)
    return bool(re.search(rf"\b{re.escape(shorter)}\b", longer))


def _before(case: Case) -> QuerySet[Case]:
    return Case.objects.filter(centre_id=case.centre_id, pk__lt=case.pk).order_by("-pk")


def cases_of_caller(case: Case) -> list[Case]:
    """The latest that came from one of this case's phone numbers."""
    numbers = {call.phone_e164 for call in case.calls.all() if not call.detached} - {""}
    if not numbers:
        return []
    values = [*numbers], case.centre_id, case.pk, Case.Outcome.DUPLICATE.value
    return rows.select(Case, _FROM_THESE_PHONES, *values)


def earlier_selves(patient: Patient) -> list[Patient]:
    """This patient on earlier cases, the latest first."""
    case, who = patient.case, Identity.of(patient)
    if not real_name(patient.family_name):
        return []
    name = real_name(patient.family_name)
    named = search.matching(_before(case), case.centre.phone_region, name, "", NAMESAKES)
    misspelt = search.resembling(_before(case), name, "", NAMESAKES)
    ids = [other.pk for other in cases_of_caller(case)]
    for found in (named, misspelt):
        ids += found.values_list("pk", flat=True)[:NAMESAKES]
    others = Patient.objects.filter(case__in=ids, detached=False).select_related("case")
    return [other for other in others.order_by("-case_id") if _may_be(who, other)][:MOST_EARLIER]
