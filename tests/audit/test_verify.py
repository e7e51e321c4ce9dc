import pytest
from django.core.management import CommandError, call_command

from audit import verify

from .sealing import as_superuser


def test_an_honest_trail_is_whole(story, capsys):
    call_command("verify_audit")
    assert "is whole" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("UPDATE audit_event SET reason = 'x' WHERE code = 'decision.recorded'", "was altered"),
        ("UPDATE audit_event SET records = '7' WHERE code = 'decision.recorded'", "was altered"),
        ("UPDATE audit_event SET hash = 'x' WHERE code = 'note.added'", "was rewritten"),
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
