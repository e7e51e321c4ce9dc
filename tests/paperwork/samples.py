"""Whole forms. The clock stands at noon on 1 July 2026, in the centre's zone."""

import io

from pypdf import PdfReader

SIGNATURE = [[[10, 10], [200, 100], [400, 30]]]
SIGNATURES = dict.fromkeys(("patient", "chief", "witness"), SIGNATURE)
IDENTITY = {
    "family_name": "Perrelet",
    "given_name": "Étienne",
    "sex": "male",
    "birth_date": "1982-03-04",
    "address": "6 rue des Vanniers",
    "phone": "0470 00 00 21",
}


def entry(series, number=1, **values):
    return {f"{series}.{number}.{key}": value for key, value in values.items()}


def reading(number=1, **values):
    usual = {"pulse": 80, "systolic": 120, "diastolic": 70, "breathing_rate": 20, "spo2": 98}
    rest = {"gcs": 15, "temperature": "not_measured", "glucose": "not_measured", "pain": 3}
    return entry("vitals", number, **{"at": "2026-07-01T11:50", **usual, **rest, **values})


def injury(nature, region, number=1, complicated="no"):
    values = {"nature": nature, "region": region, "side": "left", "complicated": complicated}
    return entry("injuries", number, **values)


def certificate(number=1, **values):
    usual = {"doctor": f"Dr {number}", "date": "2026-07-01", "works": "outside"}
    return entry("certificates", number, **{**usual, "related": "nobody", "typed": "yes", **values})


SEEN = {
    **IDENTITY,
    **reading(),
    "seen_at": "2026-07-01T11:45",
    "circumstances": "Chute de sa hauteur",
    **dict.fromkeys(("illnesses", "hospital_stays", "treatments", "allergies"), "none"),
    "outcome": "left",
}
BILAN = {
    **SEEN,
    **injury("sprain", "wrist"),
    **dict.fromkeys(("contact", "pain", "actions", "observations", "doctor"), "none"),
    **dict.fromkeys(("haemorrhage", "fainted", "drunk", "disabled", "doubt"), "no"),
    "situation": "trauma",
    "mechanism": ["low_fall"],
    "place": "home",
    "airway": "clear",
    "breathing": "normal",
    "circulation": "normal",
    "consciousness": "alert",
    "injured": "yes",
    "answers": "yes",
    "severity": "light",
    "signs_by": "number",
    "rescuer_number": "40218",
}
MEDICAL = {
    **SEEN,
    **entry("care", at="2026-07-01T11:55", what="Morphine", dose="2 mg IV", basis="smur"),
    **entry("care", prescriber="Dr Rivoiset", smur="Nordville"),
    "findings": "Poignet déformé",
    "treated": "yes",
    "message_at": "2026-07-01T11:58",
    "author_role": "nurse",
    "author_name": "Bastien Orvelin",
}
REFUSAL = {
    **IDENTITY,
    "care_needed": "yes",
    "refused_at": "2026-07-01T11:58",
    "guardianship": "no",
    "impaired": "no",
    "advised_by": "samu",
    "adviser": "Dr Valsery",
    "bilan_sent_at": "2026-07-01T11:52",
    "advice": "Aller aux urgences",
    "risks": "Séquelles du poignet",
    "doctor_contact": "spoke",
    "medium": "screen",
    "patient_signs": "yes",
    "chief": "Sergent Ferrandon",
    "witness": "officer",
    "witness_number": "77140",
    "witness_corps": "Gendarmerie",
}
REQUEST = {
    "request": "yes",
    "request_has": ["names", "birth_dates", "addresses", "relationship", "date", "signature"],
}
ORDER = {"order": "held", "order_at": "2026-07-01T11:00", "order_reasoned": "yes", "agitated": "no"}
ADMISSIONS = {
    "third_party": {**REQUEST, **certificate(), **certificate(2, works="psychiatrist")},
    "urgent": {**REQUEST, **certificate(works="psychiatrist"), "serious_risk": "yes"},
    "peril": {**certificate(), "no_third_party": "yes"},
    "state": {**certificate(), **ORDER, "order_names_hospital": "yes"},
    "mayor": {**certificate(), **ORDER, "danger": "yes"},
}


def pages(content):
    """The text of each page of a PDF, with its lines joined."""
    texts = (page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return [" ".join(text.replace("\u200b", "").split()) for text in texts]
