"""The papers of a French psychiatric admission. They are legal forms, so always in French."""

from collections.abc import Iterator

from reporting.paperwork.models import Document
from reporting.paperwork.rules.admission import ON_REQUEST
from reporting.paperwork.sheet import Sheet, known

from .parts import Data, whole_form
from .refusal import as_a

Kind, For = Document.Kind, Document.Copy
TITLES: dict[str, str] = {
    Kind.COVER: "Soins psychiatriques sans consentement",
    Kind.CERTIFICATE: "Certificat médical",
    Kind.REQUEST: "Demande du tiers : modèle à recopier",
    Kind.ORDER: "Arrêté municipal : mesure provisoire",
    Kind.REQUISITION: "Réquisition aux fins de transport",
}


def papers(sheet: Sheet) -> Iterator[tuple[str, str, Data, list[str]]]:
    """Each with its kind, its template, its data and whom it is for.

    The forms carry who and where. Findings, reasons, dates and signatures are left blank.
    """
    procedure = sheet["procedure"]
    facts = {
        key: sheet.say(key) if known(sheet[key]) else ""
        for key in ("birth_date", "address", "hospital", "requester", "relationship")
    }
    facts |= {
        "name": sheet.name,
        "procedure": procedure,
        "procedure_name": sheet.say("procedure"),
        "commune": sheet.case.municipality,
        "place": sheet.case.full_address,
        "capacity": facts["relationship"] and as_a(facts["relationship"]),
    }
    yield Kind.COVER, "form", whole_form(None, sheet), [For.ARCHIVE, For.HOSPITAL]
    yield Kind.CERTIFICATE, "certificate", facts, [For.HOSPITAL]
    if procedure in ON_REQUEST:
        yield Kind.REQUEST, "request", facts, [For.HOSPITAL]
    if procedure == "mayor":
        yield Kind.ORDER, "order", facts, [For.HOSPITAL]
    if sheet["agitated"] == "yes":
        yield Kind.REQUISITION, "requisition", facts, [For.ARCHIVE]
