import json

import pytest
from django.core.management import CommandError, call_command

from audit import hashing, seals, trail, verify
from dispatch.actions.cases import open_case

from .sealing import as_superuser, faults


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


def test_a_row_slipped_in_with_no_history_is_found(story):
    as_superuser(
        "CREATE TEMPORARY TABLE twin AS SELECT * FROM dispatch_note",
        "UPDATE twin SET id = -1",
        "INSERT INTO dispatch_note SELECT * FROM twin",
    )
    assert faults() == {story.audit_subject: "a dispatch.note row has no history. "}


def test_a_row_whose_case_is_gone_is_named_by_its_table_and_id(story):
    note = story.notes.get()
    as_superuser("DELETE FROM dispatch_historicalnote", "UPDATE dispatch_note SET case_id = -1")
    assert "has no history" in faults()[f"dispatch.note:{note.pk}"]


def test_an_event_rehashed_to_name_a_column_that_never_was_is_found(story):
    event = trail.events(story.audit_subject).last()
    event.records[0]["fields"].append("invented")
    as_superuser(
        "UPDATE audit_event SET records = %s, hash = %s WHERE id = %s",
        values=[json.dumps(event.records), hashing.event_hash(event), event.pk],
    )
    found = problems_of(story)
    assert f"history row of event {event.sequence} was altered" in found


def problems_of(case):
    return " ".join(str(problem) for _subject, problem in verify.faults_of(case.audit_subject))


def test_the_check_of_one_case_finds_its_own_altered_event_and_no_other(story, taker):
    other = open_case(taker)
    as_superuser("UPDATE audit_event SET reason = 'x' WHERE code = 'decision.recorded'")
    assert ("was altered" in problems_of(story), problems_of(other)) == (True, "")


def test_the_check_of_one_case_finds_a_seal_that_does_not_prove_it(folder, story):
    seals.seal_all(folder)
    assert problems_of(story) == ""
    as_superuser("UPDATE audit_seal SET statement = jsonb_set(statement, '{number}', '9')")
    assert "entry 1 was rewritten" in problems_of(story)
