"""What a form need not ask again. Only facts on record are copied, never a finding."""

from django.conf import settings

from accounts.models import User
from accounts.roles import Permission
from dispatch.access import own_units
from dispatch.actions.people import OLDEST
from dispatch.actions.records import record_of
from dispatch.models import Call, Patient
from dispatch.models.regulations import says_none

from . import merged
from .layout import Values, layout_of
from .models import Form
from .sheet import content_of, whole_years

Kind = Form.Kind
# What passes from one of a patient's forms to another.
CARRIED = (
    *("family_name", "given_name", "sex", "birth_date", "age", "address", "phone", "language"),
    *("circumstances", "illnesses", "hospital_stays", "treatments", "allergies"),
)


def current(user: User, patient: Patient, kind: str, prefilled: bool = True) -> Form:
    """The latest version, or a first one that is not saved yet."""
    if form := merged.latest(patient, kind):
        return form
    values = _start(user, patient, kind) if prefilled else {}
    return Form(case=patient.case, patient=patient, kind=kind, values=values)


def _start(user: User, patient: Patient, kind: str) -> Values:
    """For programs. A page works this out itself, in static/paperwork/carrying.js."""
    values = from_case(user, patient)
    people = merged.with_earlier(patient)
    latest = merged.latest_of(people, merged.forms_of(people))
    for other in (Kind.REFUSAL, Kind.MEDICAL, Kind.BILAN):
        content = content_of(latest.get(other))
        for key in CARRIED:
            is_weaker = content.get(key) == "unknown" and key in values
            if content.get(key) is not None and not is_weaker:
                values[key] = content[key]
        if content.get("outcome") == "refusal":
            values["care_needed"] = "yes"
        if hospital := content.get("new_hospital") or content.get("hospital"):
            values.setdefault("hospital", hospital)
    if kind == Kind.ADMISSION and "chosen_by" not in values:
        # This form asks for the SAMU's choice, which the unit's destination may not be.
        values.pop("hospital", None)
    return {key: value for key, value in values.items() if key in layout_of(kind).fields}


def from_case(user: User, patient: Patient) -> Values:
    values = _of_patient(patient) | _of_mission(user, patient) | {"author_role": user.signs_as}
    if patient.hospital_id:
        values["hospital"] = patient.hospital_id
    if regulation := patient.regulations.exclude(hospital=None).last():
        values |= {"hospital": regulation.hospital_id, "chosen_by": "samu"}
    return {key: value for key, value in values.items() if value not in ("", None)}


def _of_patient(patient: Patient) -> Values:
    case = patient.case
    values: Values = {
        "family_name": patient.family_name.strip(),
        "given_name": patient.given_name.strip(),
        "sex": patient.sex,
        "birth_date": patient.birth_date and patient.birth_date.isoformat(),
        "circumstances": case.complaint.strip(),
        "language": case.centre.language,
    }
    record = record_of(patient)
    for name in ("illnesses", "treatments", "allergies"):
        written = getattr(record, name)
        values[name] = "none" if says_none(written) else written
    if "age" in patient.facts:
        values["age"] = min(whole_years(patient.facts["age"]), OLDEST)
    own = case.calls.filter(relation=Call.Relation.PATIENT, detached=False).last()
    if own and case.patients.filter(detached=False).count() == 1:
        values["phone"] = own.phone.strip()
        if own.language in dict(settings.LANGUAGES):
            values["language"] = own.language
    return values


def _of_mission(user: User, patient: Patient) -> Values:
    values: Values = {}
    engagements = patient.case.engagements.all()
    is_crew = Permission.SEE_ENGAGED_CASES in user.permissions
    if is_crew:
        engagements = engagements.filter(unit__in=own_units(user))
        values |= dict.fromkeys(("rescuer_name", "chief"), user.full_name.strip())
    if user.signs_as:
        values["author_name"] = user.full_name.strip()
    # A unit that was stood down did not see the patient, unless no other was sent.
    serving = [one for one in engagements if not one.withdrawn] or list(engagements)
    if len(serving) == 1:
        (engagement,) = serving
        values |= {"unit": engagement.unit_id, "hospital": engagement.hospital_id}
        if arrival := engagement.on_scene_at:
            zone = patient.case.centre.zone
            values["seen_at"] = arrival.astimezone(zone).isoformat(timespec="minutes")
    return values
