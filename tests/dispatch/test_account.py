from datetime import UTC, datetime

import pytest
import time_machine

from dispatch import account
from dispatch.actions import callbacks, cases, engagements, merges, people, triage, victims
from reporting.paperwork.actions import forms


@pytest.fixture
def night():
    """23:50 on 3 March in Brussels."""
    with time_machine.travel(datetime(2026, 3, 3, 22, 50, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def told(taker):
    def text(case):
        case.refresh_from_db()
        whole = account.account_of(case, taker)
        return " ".join([whole.summary, *(part.text for part in whole.parts), whole.remark])

    return text


def test_a_late_ambulance_past_midnight(night, taker, unit, told):
    caller = {"caller_name": "Anne Roy", "relation": "family", "phone": "0470000001"}
    case = cases.open_case(taker, {"complaint": "Chest pain", "address": "Rue Haute 1"}, caller)
    given = {"protocols": ["011"], "facts": {"pain": 8, "age": "81"}, "unknown": ["temperature"]}
    triage.record_answers(taker, case, given)
    night.shift(120)
    triage.decide(taker, case, "5", "She sounds well")
    callback = callbacks.schedule(taker, case, datetime(2026, 3, 3, 23, 10, tzinfo=UTC), "Check")
    night.shift(20 * 60)
    callbacks.log_attempt(taker, callback, "reached")
    night.shift(18 * 60)
    sent = engagements.engage(taker, case, unit("A1"))
    night.shift(12 * 60)
    for status in ("on_scene", "available"):
        engagements.set_status(taker, sent, status)
    cases.close_case(taker, case, "treated_on_scene")
    text = told(case)
    for expected in (
        "The centre was called on Tuesday 3 March 2026 at 23:50.",
        "The first unit was sent 40 min after the call, at 00:30 on 4 March.",
        "Help was on scene 52 min after the call",
        "from Anne Roy (a member of the family)",
        "pain (8 /10)",
        "could not answer about: temperature",
        "proposed level 2 (SMUR and ambulance), because of: “Pain still present, sharp",
        "At 23:52, 2 min after the call, Test call_taker decided on level 5",
        "less urgent than the protocol proposed. The reason given was: “She sounds well”.",
        "Level 2 means: “Very serious.",
        "The deadline for sending help (Ambulance) was 23:55: missed by 35 min.",
        "It was made at 00:12 on 4 March.",
        "with this outcome: “Treated on scene”",
    ):
        assert expected in text


def test_a_case_in_which_nothing_was_done(case, taker, told):
    for expected in ("No unit has been sent so far.", "No decision", "still open"):
        assert expected in told(case)
    cases.close_case(taker, case, "false_call")
    assert "No unit was sent." in told(case)
    cases.reopen_case(taker, case, "Called again")
    assert "The reason given was: “Called again”. The case is still open." in told(case)


def test_both_sides_of_a_merge_and_its_undoing(case, taker, told):
    repeat = cases.open_case(taker, {}, {"caller_name": "Second"})
    merges.attach(taker, repeat, case)
    assert f"joined to case {case}, which tells what was done next" in told(repeat)
    assert "No unit" not in told(repeat)
    assert "from Second" in told(case)
    merges.undo(taker, repeat, "Another street")
    assert "from Second" not in told(case)
    assert all("then parted" in told(each) for each in (case, repeat))
    assert "reopened" not in told(repeat)


def test_a_withdrawn_patient_and_a_restricted_form_are_not_described(case, taker, told):
    people.add_patient(taker, case, {"family_name": "Mistake"})
    people.withdraw_patient(taker, case, 2, "Typed twice")
    forms.fill(taker, case.patients.first(), "without_consent", {"family_name": "Secret"})
    text = told(case)
    assert "1 other patient was entered, then taken off the case." in text
    assert not any(word in text for word in ("Mistake", "Secret", "consent"))


@pytest.mark.slow
def test_a_long_case_is_shortened_and_says_so(case, taker, told):
    victims.add_victims(taker, case, 12, "T2")
    for number in (1, 2, 3):
        people.add_call(taker, case, {"caller_name": "Someone " * 20})
        for level in ("1", "5", "2"):
            triage.decide(taker, case, level, "For a reason " * 70, number)
    text = told(case)
    assert "The case had 13 patients: 12 × " in text
    assert text.endswith("The timeline that follows gives the detail.")
    assert len(text) < account.PAGE + 100


def test_a_second_call_its_words_and_the_questions_that_were_left(night, taker, told):
    case = cases.open_case(taker, {"complaint": "Fever"})
    triage.record_answers(taker, case, {"protocols": ["072"]})
    cases.add_note(taker, case, "Spots on the legs")
    triage.decide(taker, case, "7")
    night.shift(300)
    merges.attach(taker, cases.open_case(taker, {"complaint": "No longer wakes"}), case, 1)
    for expected in (
        "At 23:50 this was noted: “Spots on the legs”.",
        "The reason for the call at 23:55 was noted as: “No longer wakes”",
        "signs that would have been more urgent had no answer recorded",
    ):
        assert expected in told(case)


def test_a_decision_that_a_merge_carried_over_is_its_authors(night, case, taker, staff, told):
    triage.decide(taker, case, "7")
    repeat = cases.open_case(taker)
    triage.decide(staff("doctor"), repeat, "3")
    night.shift(600)
    merges.attach(staff("supervisor"), repeat, case, 1)
    assert "On the other call, at 23:50, Test doctor decided on level 3" in told(case)
    assert "Test supervisor" not in told(case)
