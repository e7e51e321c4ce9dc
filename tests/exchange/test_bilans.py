from accounts.actions import update_user
from dispatch.actions import cases
from reporting.exchange.tasks import deliver
from reporting.paperwork.actions import forms
from tests.paperwork import samples

from .conftest import RECEIVE
from .messages import valid


def test_each_signed_bilan_is_sent_and_no_other_paper(clock, fr, endpoints):
    case, endpoint = cases.open_case(fr.dispatcher), endpoints().start()
    patient, by = case.patients.get(), fr.dispatcher
    fr.do(case, "hub-sante/share", partner=fr.partner(endpoint=endpoint.url).pk)

    def reports():
        for _ in range(3):
            deliver()
        messages = [valid(envelope) for envelope in endpoint.got]
        return [m["interventionReport"] for m in messages if "interventionReport" in m]

    later = samples.reading(2, at="2026-07-01T11:58", pulse=0, spo2="not_assessable")
    unnamed = {"family_name": "unknown", "unit": "none"}
    forms.fill(by, patient, "bilan", samples.BILAN | later | unnamed)
    forms.fill(by, patient, "admission", samples.certificate(doctor="Dr Discret"))
    assert reports() == [], "a draft stays here"
    forms.sign(by, patient, "bilan")
    (first,) = reports()
    assert first["redactor"] == {"label": "40218", "role": "AUTRE"}
    assert (first["patient"]["lastName"], first["patient"]["age"]) == ("", "44")
    assert {p["type"]: p["value"] for p in first["evaluation"]["parameter"]} == {
        "FREQUENCE_CARDIAQUE": "0",
        "PRESSION_ARTERIELLE": "120/70",
        "SATURATION_OXYGENE": "98",
        "FREQUENCE_RESPIRATOIRE": "20",
        "GLASGOW": "15",
    }
    assert "Suspicion d’entorse" in str(first["evaluation"]["freetext"])

    forms.correct(by, patient, "bilan", "Name found")
    forms.fill(by, patient, "bilan", {"family_name": "Perrelet"})
    forms.sign(by, patient, "bilan")
    forms.fill(by, patient, "bilan_medical", samples.MEDICAL | {"unit": "none"})
    forms.sign(update_user(None, by, {"profession": "nurse"}), patient, "bilan_medical")
    _, corrected, medical = reports()
    assert (corrected["reportId"], corrected["patient"]["lastName"]) == (
        first["reportId"],
        "Perrelet",
    )
    assert medical["redactor"] == {"label": "Bastien Orvelin", "role": "INFIRMIER"}
    assert "Discret" not in str(endpoint.got)

    fr.api.post(RECEIVE, endpoint.got[-1])
    assert "Morphine" in case.notes.get().text
