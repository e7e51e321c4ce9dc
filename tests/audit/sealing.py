"""What the tests of seals, case files and purges share."""

from datetime import date

import pytest
from django.db import connection

from audit import seal_folder, verify
from dispatch.actions import cases, people, triage


@pytest.fixture
def folder(db, settings, tmp_path):
    settings.SEAL_DIR = str(tmp_path / "seals")
    return seal_folder.required()


@pytest.fixture
def story(case, taker):
    """A case that has been through every action, with values that PostgreSQL writes its own way."""
    cases.update_case(taker, case, {"address": "Écluse 🚑", "latitude": -0.0, "longitude": 1e-7})
    people.add_call(taker, case, {"phone": "0470 00 00 01"})
    people.add_patient(taker, case, {"birth_date": date(1990, 1, 2)})
    triage.record_answers(taker, case, {"facts": {"temperature": "38,50", "pain": 7.0}})
    triage.requalify(taker, case, ["033"], "A fall")
    triage.decide(taker, case, "5", "x" * 1000)
    triage.start_card(taker, case, "bleeding")
    cases.close_case(taker, case, "advice")
    cases.reopen_case(taker, case, "Called again")
    cases.add_note(taker, case, "Last")
    return case


def as_superuser(*statements, values=None):
    """With every trigger off."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement in statements:
            cursor.execute(statement, values)
        cursor.execute("SET LOCAL session_replication_role = origin")
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def faults():
    """The problems of each broken subject, as one text."""
    found = {}
    for subject, problem in verify.faults():
        found[subject] = found.get(subject, "") + f"{problem}. "
    return found
