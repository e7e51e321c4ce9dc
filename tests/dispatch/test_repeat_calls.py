from datetime import date, timedelta

import pytest
from django.utils import timezone

from audit import verify
from audit.conflicts import Conflict
from dispatch import repeats
from dispatch.actions import callbacks, cases, engagements, merges, people, telephone, triage
from protocols.engine.drafts import FRAME, part
from tests.protocols.drafting import approve, draft_of

ZOE = {"given_name": "Zoé", "family_name": "Lefèvre"}
BORN = {"birth_date": date(1950, 3, 4)}


def call(taker, place=None, phone="", patient=None, **answers):
    case = cases.open_case(taker, place, {"phone": phone})
    people.update_patient(taker, case, 1, patient or {})
    triage.record_answers(taker, case, answers)
    return case


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Avenue des Trois-Tilleuls 112", "112 av trois tileuls", True),
        ("Rue de l’Église 4", "r. de l'eglise 90", True),
        ("Kerkstraat 12", "kerkstr. 12b", True),
        ("Sint-Jansplein", "St Jansplein 3", True),
        ("Rue de la Gare 4", "Rue de la Paix 4", False),
        ("Kerkstraat 12", "Molenstraat 12", False),
        ("Rue 12", "Rue 12", False),
        ("", "", False),
    ],
)
def test_a_similar_address(taker, first, second, alike):
    call(taker, {"address": first})
    assert bool(repeats.find(call(taker, {"address": second}))) == alike


def test_the_same_street_in_another_town_is_not_similar_but_the_same_spot_is(taker):
    call(taker, {"address": "Rue Haute 1", "municipality": "Nordville"})
    assert not repeats.find(call(taker, {"address": "Rue Haute 1", "municipality": "Sudbourg"}))
    first = call(taker, {"latitude": 50, "longitude": 4})
    assert repeats.find(call(taker, {"latitude": 50.001, "longitude": 4}))[0].case == first


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (ZOE, {"given_name": "zoe", "family_name": "LEFEBVRE"}, True),
        (ZOE, {"given_name": "Lefèvre", "family_name": "Zoé"}, True),
        (ZOE | BORN, {"family_name": "Lefevre"} | BORN, True),
        (ZOE, {"given_name": "Marc", "family_name": "Lefèvre"}, False),
        (ZOE, {"family_name": "Lefèvre"}, False),
        (ZOE | BORN, ZOE | {"birth_date": date(1990, 3, 4)}, False),
    ],
)
def test_the_same_patient(taker, first, second, same):
    call(taker, patient=first)
    assert bool(repeats.find(call(taker, patient=second))) == same


def test_the_same_number_within_a_day_and_the_centre(clock, api, staff, taker):
    call(staff("call_taker", "BBB"), phone="0470 00 00 01")
    closed = cases.close_case(taker, call(taker, phone="0470/00.00.01"), "advice")
    url = f"/api/v1/cases/{call(taker, phone='+32 470 000 001').reference}/repeats/"
    (found,) = api.get(url).data["results"]
    assert (found["case"]["reference"], found["same_phone"]) == (closed.reference, True)
    clock.shift(24 * 3600 + 60)
    assert api.get(url).data["results"] == []


@pytest.fixture
def first(taker):
    facts = {"consciousness": "alert", "pain": 2}
    case = call(taker, {"address": "Rue Haute 1"}, "0470 00 00 01", ZOE, facts=facts)
    triage.record_answers(taker, case, {"rows": {"033.pain.very_strong": False}})
    triage.decide(taker, case, "7")
    return case


def test_attaching_brings_the_new_answers_and_prompts_a_fresh_triage(api, taker, first, rows):
    second = call(taker, {"access_notes": "Code 12"}, "0470 00 00 02", facts={"pain": 8})
    url = f"/api/v1/cases/{second.reference}/"
    merge = api.post(url + "attach/", {"into": first.reference, "patient": 1}).data
    assert (merge["case"], merge["call"], merge["patient"]) == (first.reference, 2, 1)
    case = api.get(f"/api/v1/cases/{first.reference}/").data
    (patient,) = case["patients"]
    assert (case["access_notes"], case["calls"][1]["phone"]) == ("Code 12", "0470 00 00 02")
    assert (patient["facts"]["pain"], patient["rows"], patient["level"]) == (8, {}, "7")
    assert (list(rows()), rows()[first].triage_again, rows()[first].group) == ([first], True, 0)
    assert api.post(url + "reopen/", {"reason": "x"}).data["code"] == "case_merged"
    triage.decide(taker, first, "2")
    assert not rows()[first].triage_again


def test_a_wrong_merge_is_undone_on_both_sides(api, client, taker, first):
    def state():
        case = api.get(f"/api/v1/cases/{first.reference}/").data
        return case["access_notes"], case["level"], case["patients"]

    before = state()
    answers = {"protocols": ["011"], "facts": {"pain": 8}}
    second = call(taker, {"access_notes": "Code 12"}, "0470 00 00 02", BORN, **answers)
    merges.attach(taker, second, first, patient=1)
    people.update_call(taker, first, 2, {"caller_name": "Noted afterwards"})
    merges.undo(taker, second, "Another flat")
    assert state() == before
    second.refresh_from_db()
    assert (second.is_open, second.calls.get().caller_name) == (True, "Noted afterwards")
    assert second.patients.get().facts["pain"] == 8
    assert [c["reference"] for c in api.get("/api/v1/cases/?q=0470000002").data["results"]] == [
        second.reference
    ]
    with pytest.raises(Conflict, match="not attached"):
        merges.undo(taker, second, "Again")
    client.force_login(taker)
    assert "Merge undone" in client.get(first.get_absolute_url()).text
    assert list(verify.faults()) == []


def test_a_more_urgent_decision_is_carried_over_and_an_undo_lowers_nothing(taker, first, rows):
    second = call(taker, facts={"circulation": "arrest"})
    triage.decide(taker, second, "1")
    merges.attach(taker, second, first, patient=1)
    assert rows()[first].case.level == "1"
    merges.undo(taker, second, "Another flat")
    assert (rows()[first].case.level, rows()[first].triage_again) == ("1", True)
    assert rows()[second].case.level == "1"


def test_a_call_about_someone_else_adds_a_patient_whom_an_undo_takes_away(taker, first, rows):
    second = call(taker, patient={"given_name": "Marc"}, facts={"circulation": "arrest"})
    triage.decide(taker, second, "1")
    merges.attach(taker, second, first)
    assert [(p.name, p.level) for p in first.patients.all()] == [
        ("Zoé Lefèvre", "7"),
        ("Marc", "1"),
    ]
    merges.undo(taker, second, "Another flat")
    row = rows()[first]
    assert (row.case.level, row.cover.missing, row.undecided) == ("7", {"gp": 1}, False)


def test_attaching_reopens_a_closed_case_and_a_drop_follows_the_call(taker, first, rows):
    cases.close_case(taker, first, "advice")
    second = call(taker, phone="0470 00 00 02")
    merges.attach(taker, second, first)
    assert rows()[first].triage_again
    callback = telephone.drop_call(taker, second)
    assert (callback.case, callback.number_to_ring) == (first, "0470 00 00 02")


def test_a_case_with_a_unit_on_its_way_is_never_merged_out_of_sight(taker, first, case, unit):
    engagements.engage(taker, case, unit("A1"))
    with pytest.raises(Conflict, match="unit engaged"):
        merges.attach(taker, case, first)
    assert first.calls.count() == 1


def test_a_call_added_by_hand_prompts_a_fresh_triage(client, taker, first):
    people.add_call(taker, first, {})
    client.force_login(taker)
    state = client.get(first.get_absolute_url() + "console/state/").json()
    assert "Ask the vital signs again" in state["panels"]["decided"]
    assert not state["decided"]


def test_a_fresh_triage_asks_the_vital_signs_again_but_keeps_an_alarming_one(taker, case):
    facts = {"consciousness": "alert", "breathing": "moderate", "age": "P40Y"}
    first = call(taker, facts=facts)
    merges.attach(taker, case, first)
    assert first.patients.get().facts == {"breathing": "moderate", "age": "P40Y"}


def test_a_fresh_triage_keeps_a_yes_or_no_that_is_no_vital_sign(taker, case):
    first = call(taker, facts={"consciousness": "alert", "caller_with_patient": True})
    merges.attach(taker, case, first)
    assert first.patients.get().facts == {"caller_with_patient": True}


def test_no_decision_is_carried_below_what_the_answers_together_propose(taker, case, rows):
    first = call(taker, facts={"circulation": "arrest"})
    triage.decide(taker, case, "6")
    merges.attach(taker, case, first, patient=1)
    row = rows()[first]
    assert (row.case.level, row.triage_again, row.outgrown, row.group) == (None, True, "1", 0)


@pytest.mark.parametrize("patient", [1, merges.NEW_PATIENT])
def test_what_was_entered_after_a_merge_goes_back_with_the_call(taker, first, case, rows, patient):
    number = merges.attach(taker, case, first, patient).patients["1"]
    triage.record_answers(taker, first, {"facts": {"circulation": "arrest"}}, number)
    triage.decide(taker, first, "1", patient=number)
    telephone.drop_call(taker, case)
    merges.undo(taker, case, "Another flat")
    assert (rows()[case].case.level, rows()[case].callback_due) == ("1", True)
    assert case.patients.get().facts == {"circulation": "arrest"}
    assert rows()[first].callbacks == []


def test_an_undo_keeps_a_patient_whom_a_later_call_is_about(taker, first, case, rows):
    merges.attach(taker, case, first, merges.NEW_PATIENT)
    third = call(taker, facts={"circulation": "arrest"})
    triage.decide(taker, third, "1")
    merges.attach(taker, third, first, 2)
    merges.undo(taker, case, "Another flat")
    assert rows()[first].case.level == "1"


def test_another_address_is_shown_on_an_open_case_and_taken_by_a_closed_one(taker, first, rows):
    merges.attach(taker, call(taker, {"address": "1 r. haute"}), first)
    merges.attach(taker, call(taker, {"address": "Avenue Neuve 99"}), first)
    assert rows()[first].other_addresses == ["Avenue Neuve 99"]
    cases.close_case(taker, first, "advice")
    merges.attach(taker, call(taker, {"address": "Quai Bas 3"}), first)
    assert rows()[first].case.address == "Quai Bas 3"


@pytest.mark.parametrize(("closed", "complaint"), [(False, "Headache"), (True, "Collapsed")])
def test_only_a_reopened_case_takes_the_new_complaint(taker, rows, closed, complaint):
    first = call(taker, {"complaint": "Headache"})
    if closed:
        cases.close_case(taker, first, "advice")
    merges.attach(taker, call(taker, {"complaint": "Collapsed"}), first)
    assert rows()[first].case.complaint == complaint


def test_an_answer_that_the_older_edition_lacks_does_not_stop_a_merge(taker, first, staff):
    editor = staff("protocol_editor")
    facts = part(first.book, FRAME)["facts"]
    sugar = {"key": "sugar", "label": {"en": "Sugar"}, "type": "boolean"}
    approve(draft_of(editor, FRAME, facts=[*facts, sugar]).amendment)
    second = call(taker, facts={"sugar": True, "pain": 8})
    merges.attach(taker, second, first, patient=1)
    assert first.patients.get().facts == {"pain": 8}
    assert second.patients.get().facts == {"sugar": True, "pain": 8}


def test_a_decision_that_the_answers_together_outgrow_asks_for_a_fresh_triage(taker, first, case):
    triage.record_answers(taker, first, {"facts": {"circulation": "arrest"}})
    triage.decide(taker, case, "5")
    merges.attach(taker, case, first, patient=1)
    assert (first.patients.get().level, first.patients.get().triage_again) == ("7", True)


def test_an_undo_keeps_an_answer_that_was_corrected_after_the_merge(taker, first):
    second = call(taker, facts={"pain": 5})
    merges.attach(taker, second, first, patient=1)
    triage.record_answers(taker, first, {"facts": {"pain": 9}})
    merges.undo(taker, second, "Another flat")
    assert first.patients.get().facts == {"consciousness": "alert", "pain": 9}
    assert (first.patients.get().triage_again, second.patients.get().facts) == (True, {"pain": 9})


def test_nothing_is_recorded_for_a_patient_whom_an_undo_took_away(taker, first, case):
    merges.attach(taker, case, first, merges.NEW_PATIENT)
    merges.undo(taker, case, "Another flat")
    with pytest.raises(Conflict, match="belongs to another case"):
        triage.decide(taker, first, "1", patient=2)


def test_a_merge_is_undone_even_if_its_patient_was_withdrawn_meanwhile(taker, first, rows):
    second = call(taker, facts={"circulation": "arrest"})
    triage.decide(taker, second, "1")
    merges.attach(taker, second, first, merges.NEW_PATIENT)
    people.withdraw_patient(taker, first, 2, "Not at this address")
    merges.undo(taker, second, "Another flat")
    assert (rows()[first].case.level, rows()[second].case.level) == ("7", "1")
    assert first.patients.get(number=2).withdrawn


def test_every_callback_planned_for_a_call_goes_back_with_it(taker, first, case):
    merges.attach(taker, case, first)
    planned = {"Is the door open?": timezone.now(), "News": timezone.now() + timedelta(hours=2)}
    for reason, due_at in planned.items():
        callbacks.schedule(taker, first, due_at, reason, call=2)
    merges.undo(taker, case, "Another flat")
    assert dict(case.callbacks.filter(settled_at=None).values_list("reason", "due_at")) == planned
    assert not first.callbacks.filter(settled_at=None).exists()


def test_a_callback_that_the_protocol_asks_for_is_not_doubled_by_an_undo(taker, first, case):
    merges.attach(taker, case, first, merges.NEW_PATIENT)
    people.update_call(taker, first, 2, {"phone": "0470 00 00 02"})
    triage.record_answers(taker, first, {"facts": {"caller_cooperative": False}}, 2)
    triage.decide(taker, first, "5", patient=2)
    merges.undo(taker, case, "Another flat")
    assert [(c.origin, c.settled_at) for c in case.callbacks.all()] == [("protocol", None)]
    assert not first.callbacks.filter(settled_at=None).exists()
