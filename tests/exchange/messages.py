"""Messages of the suite's own, and the official schemas and samples where they are at hand."""

import json
from datetime import timedelta
from functools import cache
from itertools import count
from pathlib import Path

import pytest
from django.utils import timezone
from jsonschema import Draft7Validator
from referencing import Registry
from referencing.jsonschema import DRAFT7

from reporting.exchange.envelopes import KINDS

OFFICIAL = Path(__file__).parents[3] / "shared" / "hub-sante"
needs_official = pytest.mark.skipif(
    not OFFICIAL.is_dir(), reason="the standard's schemas and samples are not in ../shared"
)
THEM, US = "fr.health.samu990", "fr.fire.sis099"
CASE = f"{THEM}.DR0001"
AT = "2026-03-01T10:00:00+01:00"
_serial = count(1)


@cache
def _validator():
    schemas = {path.name: json.loads(path.read_bytes()) for path in OFFICIAL.glob("schemas/*")}
    # They all give themselves the same id.
    for schema in schemas.values():
        schema.pop("$id", None)
    registry = Registry().with_resources((n, DRAFT7.create_resource(s)) for n, s in schemas.items())
    return Draft7Validator(schemas["EDXL-DE-full.schema.json"], registry=registry)


def inner(envelope):
    return envelope["content"][0]["jsonContent"]["embeddedJsonContent"]["message"]


def valid(envelope):
    """The message inside, once the official schemas have passed it, if they are at hand."""
    if OFFICIAL.is_dir():
        _validator().validate(envelope)
    return inner(envelope)


def wrap(body, sender=THEM, minute=0, status="Actual", kind="Report", **fields):
    now = timezone.now().replace(microsecond=0)
    sent, name = (now - timedelta(minutes=60 - minute)).isoformat(), f"{sender}_{next(_serial)}"
    header = {
        "messageId": name,
        "sender": {"name": "them", "URI": f"hubex:{sender}"},
        "sentAt": sent,
        "kind": kind,
        "status": status,
        "recipient": [{"name": "us", "URI": f"hubex:{US}"}],
    }
    address = {"explicitAddressScheme": "hubex", "explicitAddressValue": US}
    return {
        "distributionID": name,
        "senderID": sender,
        "dateTimeSent": sent,
        "dateTimeExpires": (now + timedelta(hours=1)).isoformat(),
        "distributionStatus": status,
        "distributionKind": kind,
        "descriptor": {"language": "fr-FR", "explicitAddress": address},
        "content": [{"jsonContent": {"embeddedJsonContent": {"message": header | body}}}],
        **fields,
    }


def person(number, given, age):
    names = {"complete": f"{given} Verchère", "firstName": given, "lastName": "Verchère"}
    return {
        "patientId": f"{THEM}.patient.DR0001.{number}",
        "identity": {"nonStrictFeatures": names, "strictFeatures": {"sex": "F"}},
        "detail": {"age": age},
    }


def note(text, number=1):
    return {
        "medicalNoteId": f"{THEM}.medicalNote.{len(text)}",
        "patientId": f"{THEM}.patient.DR0001.{number}",
        "operator": {"role": "ARM"},
        "creation": AT,
        "freetext": text,
    }


def new_case(priority="P1", address="4 rue des Glycines-Rousses", **fields):
    coord = {"lat": 46.2, "lon": 5.2, "precision": "ADRESSE"}
    caller = {
        "callerContact": {"channel": "PERSONNE", "type": "TEL", "detail": "+33639980031"},
        "detailedName": {"complete": "Paul Verchère"},
        "type": "FAMILLE",
    }
    body = {
        "caseId": CASE,
        "creation": AT,
        "owner": THEM,
        "qualification": {
            "origin": "15",
            "healthMotive": {"code": "M03.06", "label": "Douleur thoracique"},
            "details": {"priority": priority},
        },
        "location": {
            "detailedAddress": {"complete": address},
            "city": {"name": "Brévanne"},
            "access": {"floor": "2"},
            "geometry": {"datetime": AT, "point": {"coord": coord}},
        },
        "initialAlert": {"reception": AT, "caller": caller},
        "patient": [person(1, "Odile", "P60Y")],
        "medicalNote": [note("Pâle, en sueur")],
    }
    return {"createCaseHealth": body | fields}


def update(priority=None, **fields):
    details = {"qualification": {"details": {"priority": priority}}} if priority else {}
    return {"createCaseHealthUpdate": {"caseId": CASE, **details, **fields}}


def unit_status(status, at=AT):
    state = {"datetime": at, "status": status}
    return {
        "resourcesStatus": {"caseId": CASE, "resourceId": f"{THEM}.resource.V9", "state": state}
    }


def own_scenario():
    unit = {"datetime": AT, "resourceId": f"{THEM}.resource.V9", "vehicleType": "SMUR"}
    return [
        new_case("P2"),
        {"resourcesInfo": {"caseId": CASE, "resource": [unit | {"name": "VLM 9"}]}},
        unit_status("DEPART"),
        update("P0", patient=[person(2, "Jeanne", "P8M")], medicalNote=[note("Pleure", 2)]),
        update(patient=[person(3, "Rose", "P3Y")]),
        new_case("P0", "40 rue des Glycines-Rousses"),
        unit_status("ARRIVEE", "2026-03-01T10:09:00+01:00"),
        update("P1"),
    ]


def official_samples():
    """The files of the kinds of message that Vigie reads."""
    return sorted(path for kind in KINDS for path in OFFICIAL.glob(f"samples/{kind}/*.json"))


def official_scenarios():
    """By case, the sample bodies in the order of their files' numbers."""
    found = {}
    for path in sorted(official_samples(), key=lambda path: (path.suffixes[:-1], path.name)):
        body = json.loads(path.read_bytes())
        if case_id := next(iter(body.values())).get("caseId"):
            found.setdefault(case_id, []).append(body)
    return found
