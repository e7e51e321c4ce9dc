"""What a form's page is given, so that it can go on with no network.

`rules` does not change during a mission. A patient's `file` does: the phone keeps the newest.
"""

from typing import Any

from django.conf import settings
from django.utils import translation

from accounts import emergency
from accounts.models import User
from dispatch.communes import priority_hospitals
from dispatch.models import Patient
from dispatch.models.regulations import NONE_PATTERN
from protocols.wording import text

from . import access, merged, prefill
from .layout import Field, Section
from .local import country_of
from .models import Form
from .rules import bilan, consistency, radio, refusal, transport
from .sheet import Sheet

Json = dict[str, Any]
# By field, the problems that a page finds for itself.
PROBLEMS = {
    "care_needed": refusal.NOT_NEEDED,
    "author_role": bilan.NOT_QUALIFIED,
}


def readable(user: User, people: list[Patient]) -> tuple[list[str], list[Form]]:
    """The kinds of the centre's country and any other that is stored, then their stored forms."""
    patient, stored = people[0], list(merged.forms_of(people))
    wanted = {*country_of(patient.case.centre.phone_region).forms, *(f.kind for f in stored)}
    kinds = [
        kind
        for kind in Form.Kind.values
        if kind in wanted
        and (kind not in Form.RESTRICTED or access.may_read(user, patient.case, kind))
    ]
    return kinds, [form for form in stored if form.kind in kinds]


def file(user: User, patient: Patient) -> Json:
    # Read first: an older stamp on newer values does no harm, but the reverse would.
    stamp = merged.stamp(merged.going_on(patient).case)
    people = merged.with_earlier(patient)
    kinds, stored = readable(user, people)
    latest = merged.latest_of(people, stored)
    lines = merged.lines_of(stored)
    return {
        "stamp": stamp,
        "kinds": kinds,
        "known": prefill.from_case(user, patient),
        "age": patient.facts.get("age"),
        "priority": [hospital.pk for hospital in priority_hospitals(patient.case)],
        "forms": {kind: _form(form, own=True) for kind, form in latest.items()},
        # A signed version that is being corrected, or the same person's form on an attached case.
        "others": [
            _form(form, own=line[-1] in latest.values())
            for line in lines
            for form in merged.standing(line)
            if form not in latest.values()
        ],
    }


def _form(form: Form, own: bool) -> Json:
    is_attempt = form.signed_at and not consistency.is_conclusive(form)
    return {
        "kind": form.kind,
        "version": form.version,
        "signed": bool(form.signed_at),
        "obstacles": form.refusal.obstacles if is_attempt else [],
        "values": form.values,
        "overruled": form.overruled,
        "late": bool(form.received_at),
        "own": own,
    }


def rules(user: User, sheet: Sheet) -> Json:
    local = sheet.local
    return {
        "kind": sheet.form.kind,
        "language": translation.get_language(),
        "zone": sheet.centre.time_zone,
        "ipops": local.country.follows_ipops,
        "signsAs": user.signs_as,
        "limits": sheet.limits.model_dump(),
        "sections": list(map(_section, sheet.layout.sections)),
        # These forms warn of a bilan's alarms.
        "bilanSections": list(map(_section, local.layout(Form.Kind.BILAN).sections))
        if sheet.form.kind in (Form.Kind.REFUSAL, Form.Kind.MEDICAL)
        else [],
        "signsOf": radio.SIGNS_OF,
        "altered": refusal.ALTERED,
        "hospitals": {pk: hospital.name for pk, hospital in sheet.hospitals.items()},
        "units": sheet.units,
        "carried": prefill.CARRIED,
        "restricted": Form.RESTRICTED,
        "none": NONE_PATTERN,
        "fullGlasgow": refusal.FULL_GLASGOW,
        "reassuring": bilan.REASSURING,
        "reassuringInTrauma": bilan.REASSURING_IN_TRAUMA,
        "graveMechanisms": sorted(bilan.GRAVE_MECHANISMS),
        "speech": radio.phrases() if sheet.form.kind == Form.Kind.BILAN else {},
        "declarations": _declarations(sheet),
        "words": local.words(),
        "formNames": {kind: local.title(kind) for kind in Form.Kind.values},
        "obstacles": refusal.OBSTACLES,
        "problems": PROBLEMS | (transport.PROBLEMS if local.country.follows_ipops else {}),
        "contradiction": consistency.MESSAGE,
        "topics": consistency.TOPICS,
        "noAllergy": consistency.NO_ALLERGY,
        "fates": consistency.FATES,
    }


def _declarations(sheet: Sheet) -> Json:
    """What a patient signs, in each language."""
    found = {}
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            number = emergency.number_of(sheet.centre)
            keys = ("declaration", "attestation", "not_final")
            found[code] = {key: sheet.local.word(key, number=number) for key in keys}
    return found


def _section(section: Section) -> Json:
    return {
        "key": section.key,
        "mark": section.mark,
        "when": section.when,
        "fields": list(map(_field, section.fields)),
        "shortcuts": {
            key: {"rest": text(shortcut.rest), "sets": [one.model_dump() for one in shortcut.sets]}
            for key, shortcut in section.shortcuts.items()
        },
    }


def _field(field: Field) -> Json:
    shown = ("key", "type", "when", "alarming", "abnormal", "unit", "scale", "decimals", "range")
    settings = field.model_dump(include={*shown, "asked", "folded", "starts", "not_offered"})
    words = {"label": field.name, "words": field.options | field.stand_ins}
    return settings | words | {"instead": field.instead, "fields": list(map(_field, field.fields))}
