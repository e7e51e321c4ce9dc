"""A caller's "cannot say" is stored as an answer of its own."""

from datetime import date

import pytest

from accounts.models import User
from audit import trail, verify
from dispatch.actions import cases, merges, people, triage
from dispatch.models import Decision
from dispatch.timeline import Line, describe
from protocols import wording


@pytest.fixture
def rows(be):
    """Some rows of one protocol that are answered by yes or no."""
    return [node.key for node in be.trees["011"] if node.row.has_outcome and not node.when][:5]


@pytest.fixture
def answer(api, url):
    return lambda **body: api.post(f"{url}answers/", body)


def last_lines(case):
    return describe(case, trail.events(case.audit_subject).last()).lines


def test_it_is_stored_read_back_and_taken_back(api, url, case, answer, rows):
    both = sorted(["pain", rows[0]])
    assert answer(protocols=["011"], unknown=["pain", rows[0]]).json()["unknown"] == both
    read = api.get(f"{url}answers/").json()
    assert (read["unknown"], read["facts"], read["rows"]) == (both, {}, {})
    assert api.get(url).json()["patients"][0]["unknown"] == both

    assert answer(facts={"pain": None}, rows={rows[0]: None}).json()["unknown"] == []
    assert [version.unknown for version in case.patients.get().history.all()] == [[], both, []]
    assert not list(verify.faults())


@pytest.mark.parametrize("unknown", [["mood"], "pain", [None], [["pain"]], {"pain": True}, None])
def test_bad_keys_are_refused(case, answer, unknown):
    assert answer(unknown=unknown, facts={"age": "P40Y"}).status_code == 400
    assert case.patients.get().facts == {}


@pytest.mark.parametrize("kind", ["facts", "rows"])
def test_it_does_not_replace_a_value_that_was_not_seen(answer, rows, kind):
    key, value, other = ("pain", 8, 3) if kind == "facts" else (rows[0], True, False)
    name = f"{kind}.{key}"
    answer(**{kind: {key: value}})
    for seen in (None, other):
        refused = answer(unknown=[key], seen={name: seen})
        assert (refused.status_code, refused.json()["current"]) == (409, {name: value})
    assert answer(unknown=[key], seen={name: value}).json()[kind] == {}


@pytest.mark.parametrize("seen", [None, 3])
def test_a_value_replaces_it_with_no_conflict(answer, seen):
    answer(unknown=["pain"])
    stored = answer(facts={"pain": 8}, seen={"facts.pain": seen}).json()
    assert (stored["facts"], stored["unknown"]) == ({"pain": 8}, [])


def test_the_timeline_gives_one_line_for_each_change(be, case, answer):
    label, eight = wording.text(be.facts["pain"].label), wording.value(be.facts["pain"], 8)
    for body, new, old in [
        ({"unknown": ["pain"]}, "Cannot say", ""),
        ({"facts": {"pain": 8}}, eight, "Cannot say"),
        ({"unknown": ["pain"]}, "Cannot say", eight),
        ({"facts": {"pain": None}}, "—", "Cannot say"),
    ]:
        answer(**body)
        assert [line for line in last_lines(case) if line.label == label] == [Line(label, new, old)]


def test_the_timeline_never_counts_it_among_the_rows_answered_no(be, case, answer, rows):
    answer(protocols=["011"], rows=dict.fromkeys(rows[1:], False), unknown=rows[:1])
    lines = {line.label: line for line in last_lines(case)}
    assert lines[wording.row(be, rows[0])].new == "Cannot say"
    assert len(lines["Answered no"].items) == 4


def test_a_decision_keeps_it(taker, case, answer):
    answer(unknown=["pain"])
    triage.decide(taker, case, "1")
    decision = case.decisions.get()
    assert decision.answers["unknown"] == ["pain"]
    assert decision.made_on == case.patients.get().answers
    answer(facts={"pain": None})
    assert decision.made_on != case.patients.get().answers


def test_the_timeline_tells_rows_in_doubt_from_unanswered_ones(be, taker, case, answer):
    answer(protocols=["033"], unknown=["033.blast"])
    triage.decide(taker, case, "1")
    event = trail.events(case.audit_subject).get(code="decision.recorded")
    lines = {line.label: line for line in describe(case, event).lines}
    assert lines["Not ruled out"].new == wording.row(be, "033.blast")
    assert wording.row(be, "033.blast") not in lines["More urgent, unanswered"].items


def test_the_case_page_shows_it(client, taker, case, answer):
    answer(unknown=["pain"])
    client.force_login(taker)
    assert "Cannot say" in client.get(case.get_absolute_url()).text


def test_a_decision_of_an_earlier_release_was_made_on_the_same_answers(case, answer):
    answer(protocols=["011"], facts={"pain": 8})
    decision = Decision(answers={"protocols": ["011"], "facts": {"pain": 8}, "rows": {}})
    assert decision.made_on == case.patients.get().answers


def test_a_date_of_birth_replaces_it_but_clearing_that_date_does_not(taker, case, answer):
    answer(unknown=["age"])
    patient = people.update_patient(taker, case, 1, {"birth_date": date(1950, 3, 4)})
    assert ("age" in patient.facts, patient.unknown) == (True, [])
    answer(unknown=["age"])
    assert people.update_patient(taker, case, 1, {"birth_date": None}).unknown == ["age"]


def test_only_a_known_commune_replaces_it(db):
    arm = User.objects.get(username="fr.call_taker")
    case = cases.open_case(arm)
    triage.record_answers(arm, case, {"unknown": ["smur_station"]})
    cases.update_case(arm, case, {"municipality": "Nulle-Part"})
    assert case.patients.get().unknown == ["smur_station"]
    cases.update_case(arm, case, {"municipality": "Brévanne"})
    patient = case.patients.get()
    assert (patient.facts, patient.unknown) == ({"smur_station": True}, [])


def test_it_is_asked_again_when_a_sign_outdates_it(answer):
    answer(facts={"consciousness": "alert"}, unknown=["breathing", "pain"])
    assert answer(facts={"consciousness": "unconscious"}).json()["unknown"] == ["pain"]


def test_it_is_kept_when_it_comes_with_that_sign(answer):
    answer(facts={"consciousness": "alert", "breathing": "normal"})
    stored = answer(facts={"consciousness": "unconscious"}, unknown=["breathing"]).json()
    assert stored["unknown"] == ["breathing"]


@pytest.fixture
def call(taker):
    def take(**answers):
        case = cases.open_case(taker)
        triage.record_answers(taker, case, answers)
        return case

    return take


def test_in_a_repeat_call_it_replaces_only_what_would_be_asked_again(taker, call, rows):
    ticked, denied = rows[:2]
    facts = {"consciousness": "alert", "breathing": "moderate", "age": "P40Y"}
    first = call(facts=facts, rows={ticked: True, denied: False})
    before = first.patients.get().answers
    second = call(unknown=[*facts, ticked, denied, "pain"])

    merges.attach(taker, second, first, patient=1)
    merged = first.patients.get()
    assert (merged.facts, merged.rows) == ({"breathing": "moderate", "age": "P40Y"}, {ticked: True})
    assert merged.unknown == sorted(["consciousness", denied, "pain"])

    merges.undo(taker, second, "Another patient")
    assert first.patients.get().answers == before


def test_a_repeat_caller_is_asked_what_the_first_could_not_say(taker, call, rows):
    first = call(protocols=["011"], unknown=["age", "breathing", "pain", rows[0]])
    before = first.patients.get().answers
    second = call(facts={"age": "P40Y"}, unknown=["pain"])

    merges.attach(taker, second, first, patient=1)
    merged = first.patients.get()
    assert (merged.facts, merged.unknown) == ({"age": "P40Y"}, ["pain"])

    merges.undo(taker, second, "Another patient")
    assert first.patients.get().answers == before
    assert not list(verify.faults())


def test_a_repeat_call_brings_no_decision_below_the_level_of_an_earlier_doubt(taker, call):
    first, second = call(unknown=["breathing", "consciousness"]), call()
    triage.decide(taker, second, "6")
    merges.attach(taker, second, first, patient=1)
    merged = first.patients.get()
    assert (merged.level, merged.triage_again, merged.unknown) == (None, True, [])


def test_a_repeat_call_with_nothing_else_still_brings_its_own_patient(taker, call):
    first = call(facts={"age": "P40Y"})
    merges.attach(taker, call(unknown=["breathing"]), first)
    assert [patient.unknown for patient in first.patients.all()] == [[], ["breathing"]]


def test_undoing_a_merge_keeps_what_was_entered_since_and_sends_it_back(taker, call):
    first = call(unknown=["pain"])
    second = call(facts={"age": "P40Y"})
    merges.attach(taker, second, first, patient=1)
    triage.record_answers(taker, first, {"facts": {"pain": 8}, "unknown": ["age", "breathing"]})

    merges.undo(taker, second, "Another patient")
    ours, theirs = first.patients.get(), second.patients.get()
    assert (ours.facts, ours.unknown) == ({"pain": 8}, ["age", "breathing"])
    assert (theirs.facts, theirs.unknown) == ({"age": "P40Y", "pain": 8}, ["breathing"])
