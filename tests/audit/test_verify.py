from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from audit import verify
from dispatch.actions import cases, people, triage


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


def as_superuser(statement):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement)


def test_an_honest_trail_is_whole(story, capsys):
    call_command("verify_audit")
    assert "is whole" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("UPDATE audit_event SET reason = 'x' WHERE code = 'decision.recorded'", "was altered"),
        ("UPDATE audit_event SET records = '7' WHERE code = 'decision.recorded'", "was altered"),
        ("DELETE FROM audit_event WHERE code = 'card.started'", "chain is broken"),
        ("DELETE FROM audit_event WHERE code = 'case.opened'", "chain is broken"),
        ("DELETE FROM audit_event WHERE code = 'note.added'", "has no event"),
        ("UPDATE dispatch_historicaldecision SET level = '1'", "was altered"),
        ("UPDATE dispatch_historicalcall SET history_user_id = NULL", "was altered"),
        ("DELETE FROM dispatch_historicalnote", "is missing"),
        ("UPDATE dispatch_decision SET level = '1'", "differs from its history"),
        ("UPDATE dispatch_patient SET facts = '{}'", "differs from its history"),
        ("DELETE FROM dispatch_decision", "was removed"),
    ],
)
def test_tampering_is_found_and_its_case_named(story, statement, problem, capsys):
    as_superuser(statement)
    with pytest.raises(CommandError, match="broken for 1 subject"):
        call_command("verify_audit")
    lines = capsys.readouterr().out.splitlines()
    assert all(line.startswith(f"case:{story.reference}: ") for line in lines)
    assert any(problem in line for line in lines)


def test_a_column_added_later_raises_no_alarm(story):
    for table in ("audit_event", "dispatch_note", "dispatch_historicalnote"):
        as_superuser(f"ALTER TABLE {table} ADD COLUMN later integer DEFAULT 1")
    assert list(verify.faults()) == []
