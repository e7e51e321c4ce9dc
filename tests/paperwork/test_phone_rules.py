"""A phone with no network concludes as the server does. Node runs the page's own scripts."""

import json
import random
import subprocess
from pathlib import Path

import pytest
from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone, translation

from dispatch.actions import triage
from reporting.paperwork import cleaning, for_pages, rules
from reporting.paperwork.actions import forms
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet
from tests.scripts.test_scripts import NODE

from .samples import BILAN, REFUSAL, injury, reading
from .test_bilans import MESSAGES
from .test_refusals import OBSTACLES


@pytest.fixture
def compare(crew, case):
    def run(kind, variants):
        patient = case.patients.get()
        sheets = []
        for values in variants:
            form = Form(case=patient.case, patient=patient, kind=kind)
            cleaned = cleaning.clean(Sheet(form), values)
            form.values = {name: value for name, value in cleaned.items() if value is not None}
            sheets.append(Sheet(form))
        file = for_pages.file(crew, patient)
        given = {
            "rules": for_pages.rules(crew, sheets[0]),
            "file": file | {"inForce": [*file["forms"].values(), *file["others"]]},
            "now": timezone.now().timestamp() * 1000,
            "forms": [sheet.form.values for sheet in sheets],
        }
        script = Path(__file__).with_name("phone.mjs")
        text = json.dumps(given, cls=DjangoJSONEncoder)
        done = subprocess.run([NODE, script], input=text, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        for sheet, phone in zip(sheets, json.loads(done.stdout), strict=True):
            server = rules.judge(sheet)
            assert phone == {
                "message": server.facts.get("message"),
                "radio": server.radio,
                "alarms": len(server.alarms),
                "obstacles": server.facts.get("obstacles", []),
                "warnings": server.warnings,
                "blanks": sorted(server.blanks),
            }, sheet.form.values

    return run


def shuffled(count, hospitals):
    """Bilans with several answers changed at random."""
    chance = random.Random(20)
    changes = [change for change, _message in MESSAGES] + [
        *({"sex": sex} for sex in ("female", "unknown")),
        *({"birth_date": born} for born in (None, "2026-06-30", "2026-06-10", "2025-01-15")),
        *({"birth_date": "unknown", "age": age} for age in (None, 1, 52, 90)),
        *({"outcome": outcome} for outcome in (None, "refusal", "deceased")),
        {"outcome": "transported", "hospital": hospitals[0], "chosen_by": "samu", "wish": "Lyon."},
        {"consciousness": "drowsy", "breathing": "not_assessable", "haemorrhage": "yes"},
        {"allergies": "Latex", "treatments": "aucun", "pain": "au  repos"},
        {"actions": ["tourniquet", "oxygen"], "tourniquet_at": "2026-07-01T11:51"},
        reading(2, at="2026-07-01T11:55", glucose=0.4, temperature=38.5, pulse="normal"),
        injury("wound", "chest", 3, complicated="yes"),
    ]
    picks = (chance.sample(changes, 4) for _bilan in range(count))
    return [BILAN | {name: v for change in pick for name, v in change.items()} for pick in picks]


@pytest.mark.parametrize(("region", "language"), [("FR", "fr"), ("BE", "nl"), ("CA", "en")])
def test_bilans(region, language, in_country, compare, hospital, taker, case, sign):
    in_country(region)
    triage.record_answers(taker, case, {"facts": {"age": "P52Y"}})
    sign("refusal", REFUSAL)
    variants = [BILAN | change for change, _message in MESSAGES if region == "FR"]
    later = {"hygiene": "done", "language": "fr"}
    with translation.override(language):
        compare("bilan", [values | later for values in variants + shuffled(30, [hospital("Near")])])


@pytest.mark.parametrize(
    "bilan",
    [
        {},
        {"drunk": "yes"},
        {"consciousness": "confused"},
        reading(gcs=14),
        {"birth_date": "2009-01-01"},
    ],
)
def test_refusals(bilan, compare, crew, patient, sign):
    sign("bilan", BILAN | bilan)
    # A signed bilan counts until its correction is signed.
    forms.correct(crew, patient, "bilan", "Mistake")
    forms.fill(crew, patient, "bilan", BILAN)
    changes = [*(change for change, _found in OBSTACLES), {"risks": None}]
    compare("refusal", [REFUSAL | {"language": "fr"} | change for change in changes])
