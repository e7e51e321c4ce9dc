"""Taking a practice call, and its debrief."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from reporting.practice.actions import attempts
from reporting.practice.debrief import Debrief

from .playing import finish, interview


@pytest.fixture
def send(page, attempt):
    client = page("call_taker")

    def to(route, body, method="post", **headers):
        url = f"/practice/{attempt.pk}/entries/{route}"
        return getattr(client, method)(url, body, "application/json", headers=headers)

    return to


def rows_outside_practice():
    models = [m for m in apps.get_models() if m._meta.app_label not in ("practice", "sessions")]
    return {model._meta.label: model._base_manager.count() for model in models}


def test_a_whole_call_writes_nothing_outside_practice(send, client, attempt):
    before = rows_outside_practice()
    answers = [
        client.get(attempt.get_absolute_url()),
        send("", {"address": "Rue Haute 1", "complaint": "stomach ache"}, "patch"),
        send("calls/1/", {"phone": "0470 00 00 64"}, "patch"),
        send("patients/1/", {"family_name": "Delcourt"}, "patch"),
        send("answers/", {"facts": {"consciousness": "unconscious", "breathing": "absent"}}),
        send("cards/", {"card": next(iter(attempt.book.cards))}),
        send("notes/", {"text": "A dog", "danger": True}),
        send("decisions/", {"level": "1"}),
        send("end/", {}),
        client.get(reverse("practice-debrief", args=[attempt.pk])),
    ]
    assert [answer.status_code for answer in answers if answer.status_code > 201] == []
    assert rows_outside_practice() == before


def test_the_console_is_marked_and_has_nothing_of_the_room(page, attempt, case):
    html = page("call_taker").get(attempt.get_absolute_url()).text
    assert "PRACTICE, not a real call" in html.partition("</title>")[0]
    assert "it must be indigestion" in html
    for absent in ("breastbone", "open-desk", 'id="repeats"', "data-new", case.reference):
        assert absent not in html


def test_words_of_danger_and_the_search_work_as_on_a_real_call(send, client, attempt):
    state = send("", {"complaint": "he is not breathing"}, "patch").json()["console"]
    assert state["dangers"] == ["arrest"]
    found = client.get(reverse("practice-matches", args=[attempt.pk]), {"q": "chest pain"})
    assert 'data-add="011"' in found.json()["html"]


def test_lowering_takes_a_reason_and_a_decision_is_not_doubled(send, attempt):
    send("answers/", {"facts": {"consciousness": "drowsy"}})
    assert "reason" in send("decisions/", {"level": "7"}).json()
    for _ in range(2):
        send("decisions/", {"level": "7", "reason": "Asleep"}, **{"Idempotency-Key": "one"})
    assert [(d.level, d.proposed_level) for d in attempt.decisions.all()] == [("7", "3")]


def test_a_date_of_birth_gives_the_age(clock, send):
    state = send("patients/1/", {"birth_date": "12/03/1968"}, "patch").json()["console"]
    assert state["values"]["facts.age"] == "P58Y"


@pytest.mark.parametrize(
    ("route", "method", "body", "field"),
    [
        ("answers/", "post", {"facts": {"pain": "eleven"}}, "facts.pain"),
        ("decisions/", "post", {"level": "0"}, "level"),
        ("cards/", "post", {"card": "none"}, "card"),
        ("calls/1/", "patch", {"line": "999"}, "line"),
        ("patients/1/", "patch", {"birth_date": "01/01/1800"}, "birth_date"),
    ],
)
def test_bad_input_names_its_field(send, route, method, body, field):
    answer = send(route, body, method)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_only_its_trainee_writes_to_it_and_only_until_it_ends(send, attempt, staff):
    with pytest.raises(PermissionDenied):
        attempts.end(staff("supervisor"), attempt)
    send("end/", {})
    assert send("decisions/", {"level": "2"}).json()["code"] == "practice_ended"
    attempt.refresh_from_db()
    assert attempt.verdict == "undecided"


def test_the_clock_stops_while_the_console_is_closed(clock, taker, page):
    attempt = attempts.start(taker, "ankle")
    for seconds in (20, 20, 3600, 15):
        clock.shift(timedelta(seconds=seconds))
        attempts.keep_time(taker, attempt)
    assert "Resume the call" in page("call_taker").get("/practice/").text
    assert finish(attempt, "7").seconds_to_decide == pytest.approx(55, abs=3)


def test_a_wrong_no_is_shown_with_the_row_that_it_hid(attempt, page):
    interview(attempt, **{"NET.chest_typical": False})
    debrief = Debrief(finish(attempt, "5", address=""))
    (miss,) = debrief.misses
    assert (debrief.verdict, miss.entered, miss.leads_to.row.level) == ("under", "No", "2")
    html = page("call_taker").get(attempt.get_absolute_url()).text
    for shown in (miss.question, "tight behind the breastbone", "The address was not taken"):
        assert shown in html


def test_a_question_that_the_wrong_protocol_never_asks_is_missed(taker):
    attempt = attempts.start(taker, "tired")
    interview(attempt, ["076"])
    (miss,) = Debrief(finish(attempt, "8")).misses
    assert (miss.key, miss.entered, miss.leads_to.key) == ("NET.melaena", "", "NET.melaena")


def test_a_wrong_yes_is_shown_with_the_row_that_it_brought(taker):
    attempt = attempts.start(taker, "ankle")
    interview(attempt, **{"033.alarm": True})
    debrief = Debrief(finish(attempt, "2"))
    assert (debrief.verdict, [miss.led_to.key for miss in debrief.misses]) == (
        "over",
        ["033.alarm"],
    )


def test_a_faultless_call_misses_nothing_but_first_aid_still_counts(taker):
    attempt = attempts.start(taker, "snoring")
    interview(attempt)
    debrief = Debrief(finish(attempt, "1"))
    assert (debrief.verdict, debrief.misses, debrief.was_cut_short) == ("lacking", [], False)
    assert [(card.metronome, seconds) for card, seconds in debrief.first_aid] == [(110, None)]


@pytest.mark.slow
@pytest.mark.parametrize(("call", "missed"), [("indigestion", []), ("ankle", ["000.suspected"])])
def test_ones_own_judgement_is_a_mistake_only_beyond_the_level_expected(staff, call, missed):
    attempt = attempts.start(staff("call_taker", "fr"), call)
    interview(attempt, **{"000.suspected": True})
    assert [miss.key for miss in Debrief(finish(attempt, "P0")).misses] == missed


def lacks(attempt, level, **details):
    found = Debrief(finish(attempt, level, **details)).lacks
    assert attempt.verdict == ("lacking" if found else "right")
    return " ".join(found)


def test_an_arrest_needs_the_address_and_cpr_but_no_questions(taker, page):
    bare, quick = (attempts.start(taker, "snoring") for _ in range(2))
    interview(bare)
    assert "address was not taken" in lacks(bare, "1", address="")
    html = page("call_taker").get(bare.get_absolute_url()).text
    assert "Right level, but…" in html
    assert "First aid was due and was not started" in html
    attempts.start_card(taker, quick, "cpr")
    assert lacks(quick, "1") == ""


@pytest.mark.parametrize(("call", "due"), [("restaurant", ["adrenaline"]), ("wasp", [])])
def test_an_urged_card_is_due_only_if_the_patient_needs_it(taker, call, due):
    assert [card.key for card, _ in Debrief(attempts.start(taker, call)).first_aid] == due


@pytest.mark.parametrize(
    ("call", "level", "given", "lack"),
    [
        ("inhaler", "1", {}, "was a guess"),
        ("tired", "4", {}, "was a guess"),
        ("tired", "4", {"rows": {"NET.stroke": True}}, "was a guess"),
        ("remote-control", "5", {"rows": {"NET.battery": True}}, "opening questions"),
    ],
)
def test_a_right_level_needs_the_answers_behind_it(taker, call, level, given, lack):
    attempt = attempts.start(taker, call)
    attempts.record_answers(taker, attempt, given)
    assert lack in lacks(attempt, level)


def test_a_minor_level_waits_until_the_dangers_are_ruled_out(taker):
    attempt = attempts.start(taker, "ankle")
    given = attempt.truth.given([*attempt.book.opening, "033.limited"])
    attempts.record_answers(taker, attempt, given | {"protocols": ["033"]})
    assert "more urgent signs" in lacks(attempt, "7")


def test_another_protocol_that_finds_the_sign_is_right(attempt):
    interview(attempt, ["011"])
    assert lacks(attempt, "2") == ""


@pytest.mark.slow
def test_a_cut_finger_is_not_a_pregnancy(staff):
    attempt = attempts.start(staff("call_taker", "fr"), "kitchen-knife")
    interview(attempt, ["V17"])
    assert "V17" in lacks(attempt, "P3")


def test_the_debrief_gives_the_actions_that_were_due(taker, page):
    attempt = finish(attempts.start(taker, "family-flu"), "4")
    html = page("call_taker").get(attempt.get_absolute_url()).text
    assert attempt.book.actions["fire_service"].label["en"] in html
    assert "Get everyone out into the open air" in html
