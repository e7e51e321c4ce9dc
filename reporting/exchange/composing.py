"""A case, its units and its bilans as the standard's bodies."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from dispatch.models import Call, Case, Engagement, Patient, Regulation
from protocols import wording
from protocols.engine import durations
from protocols.engine.schema import INCIDENT_CODE, MOTIVE_CODE
from protocols.engine.triage import evaluate

from . import bilans, identifiers
from .claims import PATIENT, RELATIONS, SENDER, SEX_CODES, joined, labelled
from .envelopes import Json, digest, filled, stamp, wrap
from .models import Partner, SharedCase
from .shapes.values import read_age

Status = Engagement.Status
PRIORITIES = ("P0", "P1", "P2", "P3")
STATUSES = {
    Status.ENGAGED: "DECLENCHE",
    Status.EN_ROUTE: "DEPART",
    Status.ON_SCENE: "ARRIVEE",
    Status.TRANSPORTING: "TRANSP",
    Status.AT_HOSPITAL: "DESTIN",
    Status.AVAILABLE: "RETOUR",
}
DECISIONS = {
    Regulation.Kind.ADVICE: "CONSEIL",
    Regulation.Kind.DISPATCH: "INTER",
    Regulation.Kind.DESTINATION: "ORIENT",
    Regulation.Kind.REFERRAL: "ORIENT",
}
ROLES = {"doctor": "MEDECIN", "call_taker": "ARM", "dispatcher": "ARM", "supervisor": "ARM"}
CALLER_CODES = {relation.value: code for code, relation in reversed(RELATIONS.items())}
# Police or fire service: the standard has no code for one or the other.
CALLER_CODES |= {Call.Relation.NEIGHBOUR.value: "TIERS", Call.Relation.SERVICE.value: "AUTRE"}
# By the source of a case's position. A town's centre must not pass for a door.
PRECISIONS = {"address": "ADRESSE", "near_number": "RUE", "street": "RUE", "town": "VILLE"}


@contextmanager
def in_french(case: Case) -> Iterator[None]:
    with translation.override("fr"), timezone.override(case.centre.zone):
        yield


def download(case: Case, partner: Partner | None) -> Json:
    with in_french(case):
        composer = Composer(case, partner)
        recipient = partner.hub_id if partner else composer.shared.origin or composer.own
        return wrap("RS-EDA", composer.whole(), composer.own, recipient, timezone.now())


def operator(user: User | None) -> Json:
    roles = [ROLES[role] for role in (user.roles if user else []) if role in ROLES]
    return filled(label=user and user.full_name, role=max(roles, default="AUTRE"))


def age(patient: Patient) -> str:
    """As a whole number of one unit, which is all that the standard allows."""
    held = str(patient.facts.get("age", ""))
    if not held or read_age(held):
        return held
    seconds = durations.seconds(held)
    unit = next((u for u in "YM" if seconds >= durations.seconds(f"P2{u}")), "D")
    return f"P{int(seconds // durations.seconds(f'P1{unit}'))}{unit}"


class Composer:
    """For use `in_french`. What a partner itself wrote is not sent back to it."""

    def __init__(self, case: Case, partner: Partner | None) -> None:
        self.case, self.own = case, identifiers.own_id(case.centre, partner)
        self.theirs = partner.account_id if partner else 0
        unshared = SharedCase(hub_id=f"{self.own}.{identifiers.local_id(case)}")
        self.shared: SharedCase = SharedCase.objects.filter(case=case).first() or unshared
        self.patients = list(case.patients.filter(detached=False))
        regulations = case.regulations.filter(patient__detached=False)
        self.regulations = regulations.select_related("patient", "made_by", "hospital")

    def whole(self) -> Json:
        fixed, changing = self._fixed(), self._changing()
        qualification = fixed["qualification"] | changing["qualification"]
        return fixed | changing | {"qualification": qualification}

    def changes(self, digests: dict[str, str]) -> Iterator[tuple[str, Json]]:
        """The messages that bring a partner up to date. `digests` is kept of what it then has."""

        def is_new(topic: str, body: object) -> bool:
            old, digests[topic] = digests.get(topic), digest(body)
            return old != digests[topic]

        changing = self._changing()
        updated = is_new("update", changing)
        # An RS-EDA-MAJ has no room for a place, a caller or a reason.
        if is_new("case", self._fixed()):
            yield "RS-EDA", self.whole()
        elif updated:
            yield "RS-EDA-MAJ", changing
        about = {"caseId": self.shared.hub_id}
        for engagement in self.case.engagements.select_related("unit"):
            unit = self._unit(engagement)
            if is_new(f"unit {engagement.pk}", unit):
                yield "RS-RI", about | {"resource": [unit]}
            for state in _states(engagement):
                if is_new(f"unit {engagement.pk} {state['status']}", state):
                    yield "RS-SR", about | {"resourceId": unit["resourceId"], "state": state}
        for patient, form in bilans.signed(self.case):
            if is_new(f"{form.kind} {form.patient_id}", form.pk):
                yield "RS-BPV", about | bilans.report(form, self.patient_id(patient))

    def _id(self, kind: str, number: object) -> str:
        return identifiers.part_id(self.own, kind, self.case, number)

    def patient_id(self, patient: Patient) -> str:
        theirs = (key for key, number in self.shared.numbers.items() if number == patient.number)
        known = next((key for key in theirs if key.startswith(PATIENT)), "")
        return known.removeprefix(PATIENT) or self._id("patient", patient.number)

    def _fixed(self) -> Json:
        case, opened = self.case, stamp(self.case.opened_at)
        first = case.calls.get(number=1)
        location = filled(
            detailedAddress=filled(complete=case.address),
            city=filled(name=case.municipality),
            freetext=case.access_notes,
        )
        if case.position:
            precision = PRECISIONS.get(case.position_source, "INCONNUE")
            coord = {"lat": case.latitude, "lon": case.longitude, "precision": precision}
            location["geometry"] = {"datetime": self._located_at(), "point": {"coord": coord}}
        contact = {"channel": "PERSONNE", "type": "TEL", "detail": first.phone_e164 or first.phone}
        caller = filled(
            callerContact=contact,
            type=CALLER_CODES.get(first.relation),
            detailedName=filled(complete=first.caller_name),
        )
        notes = [{"creation": opened, "freetext": case.complaint}] if case.complaint else []
        origin = first.line if first.line in ("15", "112", "115", "116117") else ""
        return {
            "caseId": self.shared.hub_id,
            "senderCaseId": case.reference,
            "creation": opened,
            "owner": self.own,
            "qualification": filled(
                origin=origin,
                whatsHappen=self._code("incident", "whatsHappen", INCIDENT_CODE),
                healthMotive=self._code("motive", "healthMotive", MOTIVE_CODE),
            ),
            "location": location,
            "initialAlert": filled(reception=stamp(first.received_at), caller=caller, notes=notes),
        }

    def _located_at(self) -> str:
        """When the position took its present value: the receiver keeps the newest."""
        versions = self.case.history.order_by("-history_id")
        since = self.case.opened_at
        for at, *position in versions.values_list("history_date", "latitude", "longitude"):
            if tuple(position) != self.case.position:
                break
            since = at
        return stamp(since)

    def _code(self, field: str, name: str, pattern: str) -> Json | None:
        """That of the most urgent row that holds, else of a protocol, else as it was received."""
        book = self.case.book
        nodes = [node for p in self.patients for node in evaluate(book, p.answers).matched]
        entries: list[Any] = [node.row for node in sorted(nodes, key=lambda node: node.rank)]
        entries += [book.protocols[number] for p in self.patients for number in p.protocols]
        for entry in entries:
            if written := getattr(entry, field):
                code, label = written.split(" ", 1)
                return {"code": code, "label": label}
        code, label = self.shared.said(SENDER).get(name, ("", ""))
        return {"code": code, "label": label} if re.fullmatch(pattern, code) else None

    def _changing(self) -> Json:
        case = self.case
        # A case that was attached to another has not ended.
        ended = not case.is_open and case.outcome != Case.Outcome.DUPLICATE
        details = filled(
            status="CLOTURE" if ended else "ACTIF",
            priority=case.level if case.level in PRIORITIES else None,
        )
        return filled(
            caseId=self.shared.hub_id,
            qualification={"details": details},
            patient=[self._patient(patient) for patient in self.patients],
            medicalNote=list(self._notes()),
            decision=[self._decision(regulation) for regulation in self.regulations],
        )

    def _patient(self, patient: Patient) -> Json:
        born = patient.birth_date
        strict = filled(birthDate=born and born.isoformat(), sex=SEX_CODES.get(patient.sex))
        names = filled(
            complete=patient.name, lastName=patient.family_name, firstName=patient.given_name
        )
        return filled(
            patientId=self.patient_id(patient),
            identity=filled(strictFeatures=strict, nonStrictFeatures=names),
            detail=filled(age=age(patient)),
        )

    def _decision(self, regulation: Regulation) -> Json:
        return filled(
            patientId=self.patient_id(regulation.patient),
            creation=stamp(regulation.made_at),
            operator=operator(regulation.made_by),
            decisionType=DECISIONS[Regulation.Kind(regulation.kind)],
            destination=filled(freetext=regulation.hospital and regulation.hospital.name),
        )

    def _notes(self) -> Iterator[Json]:
        case, book = self.case, self.case.book

        def note(key: str, at: datetime, by: User | None, text: str, of: Any = None) -> Json:
            return filled(
                medicalNoteId=self._id("medicalNote", key),
                patientId=of and self.patient_id(of),
                operator=operator(by),
                creation=stamp(at),
                freetext=text,
            )

        for call in case.calls.filter(number__gt=1, detached=False):
            text = joined(_("Further call"), call.caller_name, call.phone)
            yield note(f"c{call.number}", call.received_at, call.taken_by, text)
        for entry in case.notes.exclude(written_by=self.theirs).select_related("written_by"):
            yield note(f"n{entry.pk}", entry.written_at, entry.written_by, entry.text)
        decisions = case.decisions.filter(patient__detached=False).exclude(decided_by=self.theirs)
        for d in decisions.select_related("patient", "decided_by"):
            facts = [(book.facts[key], value) for key, value in sorted(d.answers["facts"].items())]
            text = joined(
                wording.level(book, d.level),
                d.reason,
                *(wording.row(book, key) for key in d.proposal["matched"]),
                *(labelled(wording.text(f.label), wording.value(f, value)) for f, value in facts),
                *(
                    labelled(wording.fact_or_row(book, key), _("Cannot say"))
                    for key in d.made_on.unknown
                ),
            )
            yield note(f"d{d.pk}", d.decided_at, d.decided_by, text, d.patient)
        for r in self.regulations:
            resource = r.resource and wording.text(book.resources[r.resource].label)
            if text := joined(resource, r.text, *r.diagnoses):
                yield note(f"r{r.pk}", r.made_at, r.made_by, text, r.patient)
        if case.closed_at:
            text = labelled(_("Outcome"), joined(case.get_outcome_display(), case.outcome_note))
            yield note(f"o{case.closed_at.timestamp():.0f}", case.closed_at, case.closed_by, text)

    def _unit(self, engagement: Engagement) -> Json:
        resource = self.case.book.resources.get(engagement.kind)
        return {
            "datetime": stamp(engagement.engaged_at),
            "resourceId": self._id("resource", engagement.pk),
            "orgId": self.own,
            "vehicleType": (resource and resource.vehicle_type) or "AUTREVEC",
            "name": engagement.unit.name,
        }


def _states(engagement: Engagement) -> Iterator[Json]:
    for step, code in STATUSES.items():
        if at := getattr(engagement, Engagement.STEPS[step]):
            ended = step == Status.AVAILABLE
            free = ended and engagement.status != Status.DIVERTED
            status = "ANNULE" if ended and engagement.withdrawn else code
            yield {"datetime": stamp(at), "status": status, "availability": free}
