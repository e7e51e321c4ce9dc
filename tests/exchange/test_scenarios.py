import random

import pytest
from django.db import transaction

from dispatch.models import Case
from reporting.exchange.models import HeldMessage

from .conftest import RECEIVE
from .messages import needs_official, official_scenarios, own_scenario, valid, wrap


def played(fr, envelopes):
    """All that the messages make of the case. Nothing is kept."""
    with transaction.atomic():
        for envelope in envelopes:
            answer = fr.api.post(RECEIVE, envelope)
            assert answer.status_code in (200, 201), answer.json()
        acknowledged = valid(answer.json()["ack"])["reference"]
        assert acknowledged == {"distributionID": envelope["distributionID"]}
        assert not HeldMessage.objects.exists()
        case = Case.objects.get(centre=fr.centre)
        sent = valid(fr.api.get(f"/api/v1/cases/{case}/hub-sante/").json())["createCaseHealth"]
        said = {key: case.shared.said(key) for key in case.shared.told if key != "notes"}
        result = {
            "place": (case.address, case.municipality, case.position, case.access_notes),
            "complaint": case.complaint,
            "level": (case.level, case.shared.lower_level),
            "calls": list(case.calls.values_list("caller_name", "phone", "relation", "line")),
            "patients": [
                (p.name, p.sex, p.birth_date, p.facts, p.level) for p in case.patients.all()
            ],
            "notes": sorted(case.notes.values_list("text", flat=True)),
            "units": sorted((v["name"], v["state"][0]) for v in said.values() if "state" in v),
            "said": said,
            "messages": case.hub_messages.count(),
            "sent_on": (sent["caseId"], sent["qualification"]),
        }
        transaction.set_rollback(True)
    return result


def played_every_way(fr, bodies, backwards=False):
    envelopes = [wrap(body, minute=minute) for minute, body in enumerate(bodies)]
    for envelope in envelopes:
        valid(envelope)
    in_order = played(fr, envelopes)
    assert in_order["messages"] == len(bodies)
    doubled = random.Random(9).sample(envelopes * 2, len(envelopes) * 2)
    assert played(fr, doubled) == in_order
    if backwards:
        # The case opens first, so that no update is put back in order while it waits.
        assert played(fr, envelopes[:1] + envelopes[:0:-1]) == in_order
    return in_order


def test_a_scenario_comes_to_the_same_case_in_any_order(fr):
    case = played_every_way(fr, own_scenario(), backwards=True)
    assert case["place"] == ("40 rue des Glycines-Rousses", "Brévanne", (46.2, 5.2), "Floor: 2")
    assert case["level"] == ("P0", "P1")
    assert case["calls"] == [("Paul Verchère", "+33639980031", "family", "15")]
    assert [(name, facts["age"]) for name, _, _, facts, _ in case["patients"]] == [
        ("Odile Verchère", "P60Y"),
        ("Jeanne Verchère", "P8M"),
        ("Rose Verchère", "P3Y"),
    ]
    assert case["notes"] == [
        "fr.health.samu990 · ARM · Patient 1 · Pâle, en sueur",
        "fr.health.samu990 · ARM · Patient 2 · Pleure",
    ]
    assert case["units"] == [("VLM 9", "ARRIVEE")]


@pytest.mark.slow
@needs_official
@pytest.mark.parametrize("case_id", official_scenarios())
def test_every_official_scenario_comes_to_the_same_case_in_any_order(fr, case_id):
    bodies = official_scenarios()[case_id]
    case = played_every_way(fr, bodies)
    contents = [next(iter(body.values())) for body in bodies]
    first = [content for content in contents if "creation" in content and "location" in content][-1]
    assert case["place"][:2] == (
        first["location"]["detailedAddress"]["complete"],
        first["location"]["city"]["name"],
    )
    assert case["level"][0] == first["qualification"].get("details", {}).get("priority")
    assert case["sent_on"][0] == case_id
    assert (
        case["sent_on"][1]["whatsHappen"]["code"] == first["qualification"]["whatsHappen"]["code"]
    )
    listed = [p for c in contents if isinstance(c.get("patient"), list) for p in c["patient"]]
    names = [p["identity"]["nonStrictFeatures"]["complete"] for p in listed if "identity" in p]
    assert [name for name, *_ in case["patients"]] == (names or [""])
    for note in (note for content in contents for note in content.get("medicalNote", [])):
        assert sum(note["freetext"].strip() in text for text in case["notes"]) == 1
