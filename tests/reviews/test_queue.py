from datetime import UTC, datetime

import pytest

from dispatch.actions import alerts, cases, engagements, merges, people, triage
from protocols.engine import files
from reporting.figures import upkeep
from reporting.paperwork.actions import forms
from reporting.reviews import actions, policies, rules
from reporting.reviews.models import QueueEntry
from tests.paperwork import samples

from .calls import decided, proposing, wait

PHONE = {"phone": "0470 00 00 01"}
ANNA = {"given_name": "Anna", "family_name": "Lefèvre"}


@pytest.fixture(autouse=True)
def supervisor(staff, time):
    user = staff("supervisor")
    actions.set_policy(user, {"sample_percent": 0})
    return user


def owed(case):
    upkeep.catch_up()
    return {e.call_taker.roles[0]: e.reasons for e in QueueEntry.objects.filter(case=case)}


def test_a_sound_call_is_not_queued(taker):
    assert owed(decided(taker, "5")) == {}


def test_a_lowered_level_is_for_whoever_lowered_it(taker, staff):
    case = decided(taker, "3")
    triage.decide(staff("doctor"), case, "5", "Walking")
    assert owed(case) == {"doctor": ["lowered"]}


def test_open_questions_count_only_if_they_could_have_raised_the_level(taker):
    hasty, raised = (proposing(taker, "5", thorough=False) for _ in range(2))
    triage.decide(taker, hasty, "5")
    triage.decide(taker, raised, "1")
    assert (owed(hasty), owed(raised)) == ({"call_taker": ["open_questions"]}, {})


def test_a_question_that_the_caller_could_not_answer_was_not_left_open(taker):
    case = proposing(taker, "3")
    patient = triage.record_answers(taker, case, {"unknown": ["033.blast"]})
    assert triage.decide(taker, case, patient.proposed_level).proposal["open"] == ["033.blast"]
    assert owed(case) == {}


def test_an_upgrade_is_for_whoever_decided_before(taker, staff, unit):
    upgraded, reinforced, doubled = (decided(taker, "5") for _ in range(3))
    triage.decide(staff("doctor"), upgraded, "2")
    for case, name, resource in ((reinforced, "A1", "smur"), (doubled, "A2", "ambulance")):
        engagements.send_report(taker, engagements.engage(taker, case, unit(name)), "", resource)
    assert owed(upgraded) == owed(reinforced) == {"call_taker": ["upgraded"]}
    assert owed(doubled) == {}


@pytest.mark.parametrize(
    ("level", "hours", "place", "call", "patient", "queued"),
    [
        ("7", 23.9, {}, {"phone": "+32470000001"}, {}, True),
        ("7", 24.1, {}, PHONE, {}, False),
        ("5", 1, {}, PHONE, {}, False),
        ("7", 1, {}, {}, {"given_name": "LEFEVRE", "family_name": "anna"}, True),
        ("7", 1, {"address": "12, av. des Tilleuls"}, {}, {}, True),
        ("7", 1, {"address": "Avenue des Tilleuls 14"}, {}, {}, False),
        ("7", 1, {}, PHONE, {"given_name": "Marcel", "family_name": "Dubois"}, False),
    ],
)
def test_a_repeat_call_in_its_own_case(taker, time, level, hours, place, call, patient, queued):
    home = {"address": "Avenue des Tilleuls 12"}
    first = decided(taker, level, place=home, call=PHONE, patient=ANNA)
    assert owed(first) == {}
    wait(time, hours=hours)
    second = proposing(taker, "3", place, call, patient)
    assert owed(first) == ({"call_taker": ["repeat_call"]} if queued else {})
    assert owed(second) == {}


def test_a_repeat_call_goes_with_a_mistyped_number_and_never_crosses_centres(taker, staff, time):
    first = decided(taker, "7", call=PHONE)
    wait(time, hours=1)
    cases.open_case(staff("call_taker", "BBB"), call=PHONE)
    second = cases.open_case(taker, call=PHONE)
    assert owed(first) == {"call_taker": ["repeat_call"]}
    people.update_call(taker, second, 1, {"phone": "0470 00 00 02"})
    assert owed(first) == {}


def test_a_merged_repeat_call_counts_until_it_is_detached(taker, time):
    first = decided(taker, "7")
    wait(time, hours=2)
    second = cases.open_case(taker)
    merges.attach(taker, second, first)
    assert owed(first) == {"call_taker": ["repeat_call"]}
    merges.undo(taker, second, "Another patient")
    assert owed(first) == {}


def test_a_missed_deadline_counts_with_or_without_an_alert(taker, time, unit):
    """Level 5 is to be sent within three minutes."""
    prompt, late, forgotten = (decided(taker, "5") for _ in range(3))
    wait(time, seconds=179)
    engagements.engage(taker, prompt, unit("A1"))
    wait(time, seconds=2)
    engagements.engage(taker, late, unit("A2"))
    alerts.check_deadlines(forgotten)
    assert owed(prompt) == {}
    assert owed(late) == owed(forgotten) == {"call_taker": ["deadline"]}


def test_a_signed_refusal_and_a_restraint(taker, staff, unit, time):
    time.move_to(datetime(2026, 7, 1, 10, tzinfo=UTC))
    case, crew = decided(taker, "5"), staff("crew")
    engagements.engage(taker, case, unit("A1"))
    patient = case.patients.get()
    forms.fill(crew, patient, "refusal", samples.REFUSAL)
    assert owed(case) == {}
    forms.sign(crew, patient, "refusal", samples.SIGNATURES)
    restraint = samples.entry("restraints", ordered_by="regulator")
    forms.fill(crew, patient, "without_consent", restraint | {"restrained": "yes"})
    assert owed(case) == {"call_taker": ["refusal", "restraint"]}


def test_a_review_settles_its_reasons_and_a_new_one_comes_back(taker, supervisor):
    case = proposing(taker, "3")
    triage.decide(taker, case, "5", "Walking")
    assert owed(case) == {"call_taker": ["lowered"]}
    actions.finish(supervisor, case, taker, [], "5")
    assert not QueueEntry.objects.exists()
    assert owed(case) == {}
    cases.close_case(taker, case, "refusal")
    assert owed(case) == {"call_taker": ["refusal"]}


def test_a_case_keeps_the_policy_under_which_it_opened(taker, supervisor, time):
    before = proposing(taker, "3")
    wait(time, minutes=1)
    actions.set_policy(supervisor, {"sample_percent": 100, "rules": []})
    after = proposing(taker, "3")
    for case in (before, after):
        triage.decide(taker, case, "5", "Walking")
    assert (owed(before), owed(after)) == ({"call_taker": ["lowered"]}, {"call_taker": ["sample"]})


def test_the_sample_draws_its_share():
    drawn = sum(rules.is_sampled(f"AAA-260327-{n:04}", 5) for n in range(10_000))
    # Four standard deviations of the binomial law.
    assert abs(drawn - 500) < 88


def test_the_low_levels_that_each_rulebook_starts_with():
    low = {key: policies.default(files.shipped(key)).low_levels for key in ("be", "fr", "qc")}
    assert low == {"be": ["6", "7", "8"], "fr": ["P3"], "qc": ["P4", "P5", "P6", "P7", "P8"]}
