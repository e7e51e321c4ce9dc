"""What each document says. It is worded in French when it is ordered, and then never again."""

from dataclasses import asdict, dataclass
from typing import Any

from django.utils import translation

from accounts import emergency
from accounts.models import User
from accounts.roles import Permission
from reporting.pdf import Heading

from . import limits, rules
from .models import Document, Form
from .rules import admission, refusal
from .sheet import Sheet, known

Kind, Copy = Document.Kind, Document.Copy
TITLES = {
    Kind.BILAN: "Fiche bilan secouriste",
    Kind.BILAN_MEDICAL: "Fiche bilan médico-infirmier",
    Kind.REFUSAL: "Refus de transport",
    Kind.REFUSAL_ATTEMPT: "Refus de transport non recevable",
    Kind.COVER: "Soins psychiatriques sans consentement",
    Kind.CERTIFICATE: "Certificat médical",
    Kind.REQUEST: "Demande du tiers : modèle à recopier",
    Kind.ORDER: "Arrêté municipal : mesure provisoire",
    Kind.REQUISITION: "Réquisition aux fins de transport",
}
COPIES = {
    Copy.ARCHIVE: "Exemplaire archives",
    Copy.HOSPITAL: "Exemplaire hôpital",
    Copy.PATIENT: "Exemplaire patient",
}


@dataclass(frozen=True)
class Paper:
    kind: str
    template: str
    data: dict[str, Any]
    copies: list[Document.Copy]


def of(actor: User, form: Form) -> list[Paper]:
    with translation.override("fr"):
        sheet = Sheet(form)
        verdict = rules.judge(sheet)
        data = {
            "sections": sheet.sections(),
            "findings": [asdict(finding) for finding in verdict.findings],
            "place": sheet.case.full_address,
        }
        if form.restricted:
            return _admission(sheet, data)
        data["closing"] = _closing(actor, sheet)
        if form.kind == Form.Kind.REFUSAL:
            return [_refusal(sheet, data)]
        if verdict.alarms:
            alarms = {"title": "Signes d’alerte", "lines": verdict.alarms, "tone": "bad"}
            data["findings"] = [alarms, *data["findings"]]
        other = Copy.HOSPITAL if sheet["hospital"] else Copy.PATIENT
        copies = [Copy.ARCHIVE] + ([] if sheet["outcome"] == "deceased" else [other])
        return [Paper(form.kind, "form", data, copies)]


def _closing(actor: User, sheet: Sheet) -> str:
    """A rescuer who signs by service number is named nowhere on the paper."""
    assert sheet.form.signed_at
    words = f"Enregistré le {sheet.when(sheet.form.signed_at)}"
    number = sheet["rescuer_number"] and f"le matricule {sheet['rescuer_number']}"
    in_room = Permission.SEE_ENGAGED_CASES not in actor.permissions
    if signer := number or sheet["rescuer_name"] or sheet["author_name"]:
        # Nobody signs over the radio.
        words += f", {'pour' if in_room else 'signé par'} {signer}"
    if in_room:
        words += f". Saisi en salle par {actor.full_name}"
    return f"{words}."


def _name(sheet: Sheet) -> str:
    return " ".join(filter(None, (known(sheet["given_name"]), known(sheet["family_name"]))))


def _refusal(sheet: Sheet, data: dict[str, Any]) -> Paper:
    if not sheet.form.refusal.accepted:
        return Paper(Kind.REFUSAL_ATTEMPT, "form", data, [Copy.ARCHIVE])
    officer = f"Matricule {sheet['witness_number']}, {sheet['witness_corps']}"
    witness = {"person": sheet["witness_name"], "officer": officer}.get(sheet["witness"], "")
    boxes = (
        ("patient", "La victime", _name(sheet), "A refusé de signer"),
        ("chief", "Le chef d’agrès", sheet["chief"], ""),
        ("witness", "Le témoin", witness, "Aucun témoin"),
    )
    signers = refusal.signers(sheet)
    data |= {
        "name": _name(sheet),
        "emergency_number": emergency.number_of(sheet.centre),
        "signs": "patient" in signers,
        "signatures": [
            {
                "role": role,
                "name": name,
                "strokes": sheet.form.signatures.get(who, []),
                "instead": "Signature sur l’original papier" if who in signers else absent,
            }
            for who, role, name, absent in boxes
        ],
    }
    return Paper(Kind.REFUSAL, "refusal", data, [Copy.ARCHIVE, Copy.PATIENT])


def _admission(sheet: Sheet, cover: dict[str, Any]) -> list[Paper]:
    """The forms carry who and where. Findings, reasons, dates and signatures are left blank."""
    procedure = sheet["procedure"]
    facts = {
        key: sheet.say(key) if known(sheet[key]) else ""
        for key in ("birth_date", "address", "hospital", "requester", "relationship")
    }
    facts |= {
        "name": _name(sheet),
        "procedure": procedure,
        "procedure_name": sheet.say("procedure"),
        "commune": sheet.case.municipality,
        "place": sheet.case.full_address,
    }
    papers = [
        Paper(Kind.COVER, "form", cover, [Copy.ARCHIVE, Copy.HOSPITAL]),
        Paper(Kind.CERTIFICATE, "certificate", facts, [Copy.HOSPITAL]),
    ]
    if procedure in admission.ON_REQUEST:
        papers.append(Paper(Kind.REQUEST, "request", facts, [Copy.HOSPITAL]))
    if procedure == "mayor":
        papers.append(Paper(Kind.ORDER, "order", facts, [Copy.HOSPITAL]))
    if sheet["agitated"] == "yes":
        papers.append(Paper(Kind.REQUISITION, "requisition", facts, [Copy.ARCHIVE]))
    return papers


def heading(sheet: Sheet, document: Document) -> Heading:
    notice = ""
    if old := document.replaces:
        notice = (
            f"Annule et remplace la version {old.version} du {sheet.when(old.created_at)}"
            f" (document n° {old.pk})."
        )
        if sheet.form.reason:
            notice += f" Motif : {' '.join(sheet.form.reason.split())}"
    version = f"Version {document.version} du {sheet.when(document.created_at)}"
    who = f"Victime n° {sheet.form.patient.number} {_name(sheet)}"
    return {
        "sender": limits.sender(sheet.centre),
        "title": TITLES[Kind(document.kind)],
        "reference": sheet.case.reference,
        "copy": COPIES[Copy(document.copy)],
        "notice": notice,
        "footer": f"{' '.join(who.split())[:60]} · {version} · Confidentiel",
    }
