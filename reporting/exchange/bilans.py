"""A signed bilan as RS-BPV. Refusals and psychiatric admissions are never sent."""

from collections.abc import Iterator
from typing import Any

from dispatch.models import Case, Patient
from reporting.paperwork import merged
from reporting.paperwork.layout import layout_of
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, known, moment

from .claims import SEX_CODES, joined, labelled
from .envelopes import Json, filled, stamp
from .statuses import VITALS

ROLES = {"nurse": "INFIRMIER", "doctor": "MEDECIN"}


def signed(case: Case) -> Iterator[tuple[Patient, Form]]:
    """The last signed version of each, with the patient as this case knows them."""
    forms = Form.objects.filter(kind__in=Form.BILANS, case__in=merged.cases_with_earlier(case))
    forms = forms.filter(signed_at__isnull=False, patient__detached=False)
    for form in forms.order_by("patient_id", "kind", "-version").distinct("patient_id", "kind"):
        patient = form.patient if form.case_id == case.pk else merged.going_on(form.patient)
        if not patient.detached:
            yield patient, form


def report(form: Form, patient_id: str) -> Json:
    sheet = Sheet(form)
    # A rescuer who signs by service number is not named.
    author = sheet["author_name"] or sheet["rescuer_name"] or sheet["rescuer_number"]
    patient = filled(
        patientId=patient_id,
        birthDate=known(sheet["birth_date"]),
        age=None if sheet.age is None else str(sheet.age),
        sex=SEX_CODES.get(sheet["sex"], "UN"),
    )
    names = {"lastName": sheet["family_name"], "firstName": sheet["given_name"]}
    return {
        # A correction keeps the identifier of the bilan that it replaces.
        "reportId": f"{form.case.reference}-{form.patient.number}-{form.kind}",
        "redactor": filled(label=author, role=ROLES.get(sheet["author_role"], "AUTRE")),
        "creation": stamp(form.signed_at or form.started_at),
        "patient": patient | {key: known(name) or "" for key, name in names.items()},
        "evaluation": filled(
            parameter=list(_vitals(sheet)),
            medicalHistory=sheet.say("illnesses"),
            treatment=sheet.say("treatments"),
            freetext=[_in_words(section) for section in sheet.sections()],
        ),
    }


def _vitals(sheet: Sheet) -> Iterator[Json]:
    """The last value measured of each, which is what the standard asks for."""
    # As they are stored, whatever the centre shows.
    units = {field.key: field.unit for field in layout_of(sheet.form.kind).fields["vitals"].fields}
    for key, name in VITALS.items():
        measured = [reading for reading in sheet.readings() if known(reading[key]) is not None]
        for last in measured[-1:]:
            values = [last[key], known(last["diastolic"]) if key == "systolic" else None]
            at = moment(last["at"])
            yield filled(
                type=name,
                value="/".join(f"{value:g}" for value in values if value is not None),
                precision=joined(units[key], at and sheet.when(at), by=", "),
            )


def _in_words(section: dict[str, Any]) -> str:
    """The whole form goes as text too, as most of it has no field in the standard."""
    said = []
    for part in section["parts"]:
        said += [labelled(box["label"], box["value"]) for box in part.get("boxes", [])]
        said += [
            joined(*map(labelled, part["labels"], row), by=", ") for row in part.get("rows", [])
        ]
    return f"{section['title']} — {joined(*said, by=' ; ')}"
