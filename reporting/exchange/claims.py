"""What a message says, in Vigie's terms.

A claim is a value with a stamp. Of two claims on one field the greater stands, so messages come
to the same result in whatever order they arrive.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from dispatch.identity import real_name
from dispatch.models import Call, Patient
from dispatch.models.places import is_no_fix

from .envelopes import KINDS, Letter
from .shapes import bodies, parts, places
from .shapes.values import read_age
from .statuses import CASE_STATUSES, UNIT_STATUSES

SEXES = {"F": Patient.Sex.FEMALE, "M": Patient.Sex.MALE, "O": Patient.Sex.OTHER}
SEX_CODES = {sex.value: code for code, sex in SEXES.items()}
RELATIONS = {
    "SUJET": Call.Relation.PATIENT,
    "FAMILLE": Call.Relation.FAMILY,
    "TIERS": Call.Relation.BYSTANDER,
    "SANTE": Call.Relation.NURSE,
    "MED": Call.Relation.DOCTOR,
    "SECOUR": Call.Relation.FIRST_AIDER,
    "AMBULANC": Call.Relation.FIRST_AIDER,
    "POMPIER": Call.Relation.SERVICE,
    "FDO-MILI": Call.Relation.SERVICE,
    "AUTRE": Call.Relation.OTHER,
}
DIFFICULTIES = {
    "MUET": Call.Difficulty.MUTE,
    "VISION": Call.Difficulty.SIGHT,
    "LANGUE": Call.Difficulty.LANGUAGE,
    "PANIQUE": Call.Difficulty.PANIC,
    "HOSTILE": Call.Difficulty.HOSTILE,
    "AGITE": Call.Difficulty.AGITATED,
    "AUTRE": Call.Difficulty.OTHER,
    "IMPOSS": Call.Difficulty.IMPOSSIBLE,
}
# The subjects of claims. The last three are followed by the sender's identifier.
CASE, SENDER, CALL, PATIENT, UNIT = "case", "sender", "call ", "patient ", "unit "
# Heads the subject of someone who came under another patient's identifier.
STRANGER = "stranger "
# A field of the sender's. For a patient's care level, it is followed by their identifier.
CARE_LEVEL = "care_level"
# Below every time: such a claim only fills a blank.
WEAK = "0"


class Remark(NamedTuple):
    """Something that becomes a note."""

    text: str
    patient: str = ""
    author: str = ""
    at: datetime | None = None
    identifier: str = ""


def joined(*texts: object, by: str = " · ") -> str:
    return by.join(str(text) for text in texts if text)


def labelled(label: str, value: object) -> str:
    return _("%(label)s: %(value)s") % {"label": label, "value": value} if value else ""


def stranger(subject: str, given_name: str, birth_date: object) -> str:
    return f"{STRANGER}{subject} ({real_name(given_name)}, {birth_date or ''})"


class Reading:
    def __init__(self, letter: Letter) -> None:
        self.claims: dict[str, dict[str, list[Any]]] = {}
        self.remarks: list[Remark] = []
        self.priority: str | None = None
        sent = letter.envelope.date_time_sent.isoformat(timespec="microseconds")
        self._stamp = f"{sent} {list(KINDS).index(letter.kind)}"
        match letter.body:
            case _ if letter.cancels:
                text = _("The sender cancels its %(kind)s.") % {"kind": letter.kind}
                self._remark(text, at=letter.envelope.date_time_sent)
            case bodies.CaseReport() as body:
                self._case(body)
            case bodies.Resources() as body:
                for unit in body.resource:
                    name = unit.name or unit.vehicle_type
                    self._claim(UNIT + unit.resource_id, unit.datetime.isoformat(), name=name)
                    self._states(unit.resource_id, unit.state)
            case bodies.ResourceStatus() as body:
                self._states(body.resource_id, [body.state])
            case bodies.Bilan() as body:
                self._bilan(body)

    def _claim(self, subject: str, stamp: str = "", /, **values: Any) -> None:
        fields = self.claims.setdefault(subject, {})
        for name, value in values.items():
            if value:
                claim = [stamp or self._stamp, value]
                fields[name] = max(claim, fields.get(name, claim))

    def _remark(self, text: str, **details: Any) -> None:
        if text:
            self.remarks.append(Remark(text, **details))

    def _case(self, body: bodies.CaseReport) -> None:
        self._qualification(body.qualification)
        self._claim(SENDER, owner=body.owner)
        place = _place(body.location)
        self._claim(CASE, **place, commune_code=body.location.city.insee_code)
        if (geometry := body.location.geometry) and geometry.point:
            lat, lon = geometry.point.coord.lat, geometry.point.coord.lon
            if abs(lat) > 90 or abs(lon) > 180:
                self._remark(labelled(_("Position"), f"{lat}, {lon}"))
            elif not is_no_fix(lat, lon):
                stamp = f"{geometry.datetime.isoformat()} {self._stamp}"
                position_of = [place["address"], place["municipality"]]
                self._claim(CASE, stamp, position=[lat, lon], position_of=position_of)
        if isinstance(first := body.initial_alert, parts.Alert):
            self._caller(CALL, first.caller)
            self._claim(CALL, line=body.qualification.origin)
            # Where the case has no coded reason, the caller's own words stand for it.
            words = next((note.freetext for note in first.notes if note.freetext), "")
            self._claim(CASE, WEAK + self._stamp, complaint=words)
        later = body.new_alert if isinstance(body, bodies.RescueCase) else []
        for alert in later:
            self._caller(f"{CALL}{alert.id} {alert.reception.isoformat()}", alert.caller)
            said = joined(_complaint(alert.qualification), *_place(alert.location).values())
            self._remark(labelled(_("Further call"), said), at=alert.reception)
        for notes in [each.notes for each in (first, *later) if each]:
            for note in notes:
                self._remark(note.freetext, at=note.creation)
        for patient in body.patient:
            self._patient(patient)
        for entry in body.medical_note:
            about = {"patient": entry.patient_id or "", "identifier": entry.medical_note_id}
            self._remark(entry.freetext, author=_who(entry.operator), at=entry.creation, **about)
        for decision in body.decision:
            self._decision(decision)
        for text in body.freetext:
            self._remark(text)
        for item in body.additional_information.custom_map:
            self._remark(labelled(item.label or item.key, joined(item.value, item.freetext)))

    def _qualification(self, said: parts.Qualification) -> None:
        self.priority = said.details.priority
        codes = {"whatsHappen": said.whats_happen, "healthMotive": said.health_motive}
        self._claim(SENDER, priority=self.priority, **{CARE_LEVEL: said.details.care_level})
        self._claim(SENDER, **{name: [c.code, c.label] for name, c in codes.items() if c})
        if status := said.details.status:
            self._claim(SENDER, f"{self._stamp} {CASE_STATUSES.index(status)}", status=status)
        self._claim(CASE, complaint=_complaint(said))
        for risk in said.risk_threat:
            self._remark(labelled(_("Risk"), risk.label))
        self._remark(labelled(_("Kind of place"), said.location_kind and said.location_kind.label))
        victims = joined(said.victims.count, said.victims.main_victim, said.victims.freetext)
        self._remark(labelled(_("Victims"), victims))

    def _caller(self, subject: str, caller: parts.Caller) -> None:
        contacts = [c for c in (caller.callback_contact, caller.caller_contact) if c]
        phone = next((c.detail for c in contacts if c.type == "TEL" and c.detail), "")
        name, relation = caller.detailed_name.complete, RELATIONS.get(caller.type.split(".")[0])
        self._claim(subject, caller_name=name, phone=phone, relation=relation and relation.value)
        difficulty = str(DIFFICULTIES.get(caller.communication, ""))
        self._claim(subject, language=caller.language, difficulty=difficulty)
        if more := joined(caller.freetext, *(c.detail for c in contacts if c.detail != phone)):
            self._remark(labelled(_("Caller"), joined(name, more)))

    def _patient(self, patient: parts.Patient) -> None:
        strict, name = patient.identity.strict_features, patient.identity.non_strict_features
        rest = name.complete.replace(name.first_name, "", 1).strip()
        subject = PATIENT + patient.patient_id
        if subject in self.claims:
            subject = stranger(subject, name.first_name, _real_date(strict.birth_date))
        self._claim(
            subject,
            family_name=name.last_name or rest or strict.birth_name,
            given_name=name.first_name,
            sex=str(SEXES.get(strict.sex, "")),
            birth_date=_real_date(strict.birth_date),
            age=patient.detail.age,
        )
        self._claim(SENDER, **{f"{CARE_LEVEL} {patient.patient_id}": patient.detail.care_level})
        found = [patient.hypothesis.main_diagnosis, *patient.hypothesis.other_diagnosis]
        text = joined(
            labelled(_("Birth name"), strict.birth_name),
            not _real_date(strict.birth_date) and labelled(_("date of birth"), strict.birth_date),
            labelled(_("Diagnosis"), ", ".join(f"{d.label} ({d.code})" for d in found if d)),
            *_background(patient.detail, patient.detail),
        )
        self._remark(text, patient=patient.patient_id)

    def _decision(self, decision: parts.Decision) -> None:
        kinds = {
            "CONSEIL": _("Advice"),
            "PMT": _("Prescription by phone"),
            "INTER": _("Send a resource"),
            "ORIENT": _("Destination"),
            "PASPLUS": _("Nothing further"),
        }
        text = joined(
            kinds[decision.decision_type],
            decision.resource_type,
            decision.destination.freetext or decision.orientation_type,
            decision.medical_transport and _("With a medical escort"),
        )
        by = {"author": _who(decision.operator), "at": decision.creation}
        self._remark(labelled(_("Decision"), text), patient=decision.patient_id, **by)

    def _states(self, unit: str, states: Iterable[bodies.UnitState]) -> None:
        for state in states:
            at, order = state.datetime.isoformat(), list(UNIT_STATUSES).index(state.status)
            self._claim(UNIT + unit, f"{at} {order:02}", state=[state.status, at])

    def _bilan(self, bilan: bodies.Bilan) -> None:
        who, found = bilan.patient, bilan.evaluation
        self._claim(
            PATIENT + who.patient_id,
            WEAK + self._stamp,
            family_name=who.last_name,
            given_name=who.first_name,
            sex=str(SEXES.get(who.sex, "")),
            birth_date=_real_date(who.birth_date),
            age=read_age(who.age),
        )
        text = joined(
            _("Bilan"),
            joined(who.first_name, who.last_name, who.birth_date or who.age, by=" "),
            *(
                joined(v.type.replace("_", " ").capitalize(), v.value, v.precision, by=" ")
                for v in found.parameter
            ),
            labelled(_("Diagnosis"), joined(found.main_diagnosis, *found.associated_diagnosis)),
            labelled(_("Care given"), joined(*found.procedure)),
            *_background(who, found),
            *found.freetext,
        )
        self._remark(text, patient=who.patient_id, author=_who(bilan.redactor), at=bilan.creation)


def _real_date(written: str) -> str:
    """The standard lets through `1966-00-00`, for someone who knows only the year."""
    with suppress(ValueError):
        return date.fromisoformat(written).isoformat()
    return ""


def _who(operator: parts.Operator) -> str:
    return f"{operator.label} ({operator.role})" if operator.label else operator.role


def _complaint(said: parts.Qualification) -> str:
    reasons = [code.label for code in (said.health_motive, said.whats_happen) if code]
    # An update that only adds a risk must not replace the reason.
    return joined(*reasons, *(risk.label for risk in said.risk_threat)) if reasons else ""


def _background(build: parts.PatientDetail | bodies.Examined, past: parts.History) -> list[str]:
    return [
        joined(build.weight and f"{build.weight:g} kg", build.height and f"{build.height:g} cm"),
        labelled(_("Medical history"), past.medical_history),
        labelled(_("Treatment"), past.treatment),
    ]


def _place(location: places.Location) -> dict[str, str]:
    address, access = location.detailed_address, location.access
    street = address.complete or address.way_name.complete
    if street and not re.search(rf"(?<!\w){re.escape(address.number)}(?!\w)", street):
        street = joined(address.number, street, by=" ")
    road = address.highway
    highway = joined(road.name, road.pk and f"PK {road.pk}", road.direction, by=" ")
    return {
        "address": joined(street, highway, by=", ") or location.loc_label or location.name,
        "municipality": location.city.name or location.city.insee_code,
        "access_notes": joined(
            location.name,
            location.city.detail,
            labelled(_("Building"), access.building_name),
            labelled(_("Entrance"), access.entrance),
            labelled(_("Floor"), access.floor),
            labelled(_("Door"), access.room_number),
            access.entity,
            labelled(_("Lift"), access.elevator),
            labelled(_("Intercom"), access.interphone),
            labelled(_("Door code"), joined(*access.access_code, by=", ")),
            access.phone_number,
            location.freetext,
        ),
    }
