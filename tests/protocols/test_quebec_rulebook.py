"""The shipped Québec rulebook against the extract of the grid."""

import json

import pytest
from django.core.management import call_command

from protocols.actions import publish_rulebook
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.triage import evaluate
from protocols.management.commands.triage import answer

from .grid import source
from .test_belgian_rulebook import CASES

QC = files.shipped("qc")


@pytest.mark.parametrize("case", [c for c in CASES if c["input"]["rulebook"] == "qc"], ids=str)
def test_the_reference_cases(case):
    assert answer(json.dumps(case["input"]))["level"] == case["expect"]["level"]


@source.needs_shared
def test_every_code_gives_the_priority_and_marks_of_the_source():
    expected = source.codes()
    assert QC.nodes.keys() == {code for code, (level, *_) in expected.items() if level}
    for code, (level, marks, doubtful) in expected.items():
        proposal = evaluate(QC, merge(QC, Answers(), {"facts": {"mpds_code": code}}))
        assert (proposal.level, proposal.open) == (level, []), code
        if level:
            warning = ["marks_unconfirmed"] if doubtful and not code.startswith("24") else []
            assert proposal.resources + proposal.actions == ["ambulance", *marks, *warning], code
            assert bool(QC.nodes[code].row.review) == doubtful, code


def test_rulebook_rows_lists_codes_and_no_descriptor(capsys):
    call_command("rulebook_rows", "qc")
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert len(rows) == 467
    assert all(row["path"] == {"fr": [row["key"]], "en": [row["key"]]} for row in rows)


def test_a_call_is_taken_by_its_code(centre, client, taker, api):
    publish_rulebook(None, centre, QC, reason="")
    reference = api.post("/api/v1/cases/", {}).json()["reference"]
    url = f"/api/v1/cases/{reference}/"
    assert api.post(url + "answers/", {"facts": {"mpds_code": "2-e-1"}}).json()["level"] == "P0"
    assert api.post(url + "answers/", {"facts": {"mpds_code": "2F1"}}).status_code == 400
    assert api.post(url + "decisions/", {"level": "P0"}).json()["proposed_level"] == "P0"
    client.force_login(taker)
    assert "MPDS code" in client.get(f"/cases/{reference}/").text
    assert "2E1" in client.get(f"/cases/{reference}/console/").text
    assert "MPDS code = 30D1" in client.get("/protocols/30/").text
