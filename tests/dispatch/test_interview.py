"""The interview through the API and the console."""

import io
import json
import sys

import pytest
from django.core.management import call_command

from audit import trail
from benchmarks.callers import play, well
from dispatch.actions.triage import decide, record_answers
from dispatch.timeline import describe
from protocols.engine.answers import Answers
from reporting.oversight.moments import rerun

AWAKE = {"consciousness": "alert", "breathing": "normal", "age": "58"}


@pytest.fixture
def screen(client, case):
    client.force_login(case.opened_by)
    return lambda part="state", **query: client.get(
        f"{case.get_absolute_url()}console/{part}/", query
    ).json()


def test_the_api_and_the_command_give_the_same_next_step(api, url, monkeypatch):
    given = {"protocols": ["011"], "facts": AWAKE, "unknown": ["011.shock"]}
    line = json.dumps({"rulebook": "be", **given}).encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(line))))
    call_command("triage", stdout=(printed := io.StringIO()))
    answer = api.post(f"{url}answers/", given).json()
    assert json.loads(printed.getvalue()).items() <= answer.items()
    assert (answer["level"], answer["doubts"]) == ("5", ["011.shock"])
    assert [set(question["text"]) for question in answer["next"]] == [{"fr", "nl", "en"}]
    assert "console" not in answer


def test_the_console_gets_its_next_screen_with_the_answer(api, url, case):
    given = {"facts": {"consciousness": "alert"}}
    screen = api.post(f"{url}answers/", given, headers={"X-Vigie-Console": "1"}).json()["console"]
    assert (screen["step"], screen["revision"]) == (["facts.breathing"], case.revision)
    assert "Are they breathing normally?" in screen["panels"]["step"]


def test_words_of_danger_bring_a_question_forward_and_set_no_level(api, url, screen):
    api.patch(url, {"complaint": "sa bouche est de travers"})
    state = screen()
    assert (state["step"], state["proposed_level"]) == (["rows.NET.stroke"], None)


def test_words_of_danger_after_reassuring_answers_call_for_asking_again(api, url, case, screen):
    record_answers(case.opened_by, case, {"facts": AWAKE})
    assert "ask again" not in screen()["panels"]["answered"]
    api.patch(url, {"complaint": "il ne respire plus"})
    assert "ask again" in screen()["panels"]["answered"]


def test_an_expected_death_is_asked_about_before_cpr_is_proposed(api, url, case, screen):
    api.patch(url, {"complaint": "papa est parti, il ne respire plus, il était en palliatif"})
    truth = {"palliative_confirmed": True, "consciousness": "unconscious", "breathing": "absent"}
    assert screen()["step"] == ["facts.complaint"]
    record_answers(case.opened_by, case, {"protocols": ["003"]})
    for key, value in truth.items():
        assert screen()["step"] == [f"facts.{key}"]
        record_answers(case.opened_by, case, {"facts": {key: value}})
        assert screen()["cards"]["due"] == []


def test_the_complaint_suggests_protocols_for_the_patients_age(case, screen):
    record_answers(case.opened_by, case, {"facts": {"age": "6 semaines"}})
    found = screen("matches", q="<b>de la fièvre")
    assert found["html"].split('data-add="')[1].startswith("070")
    assert (found["dangers"], "<b>" in found["html"]) == ([], False)


def test_a_low_level_is_premature_until_the_urgent_questions_are_asked(case, screen):
    taker = case.opened_by
    record_answers(taker, case, {"facts": AWAKE, "rows": {"063.minor": True}})
    assert (screen()["proposed_level"], screen()["premature_levels"]) == ("7", ["6", "7", "8"])
    while step := screen()["step"]:
        given = {"facts": {}, "rows": {}}
        for kind, key in (name.split(".", 1) for name in step):
            given[kind][key] = {"pain": 0, "circulation": "normal"}.get(key, False)
        record_answers(taker, case, given)
    assert (screen()["proposed_level"], screen()["premature_levels"]) == ("7", [])
    decide(taker, case, "7")
    assert "within 12 hours" in screen()["panels"]["step"]


def test_a_finished_interview_leaves_the_auditor_no_unanswered_row(case, be):
    ended = play(be, Answers(("064",), well(be))).answers[-1]
    given = {"protocols": ["064"], "facts": ended.facts, "rows": ended.rows}
    record_answers(case.opened_by, case, given)
    decision = decide(case.opened_by, case, "8")
    assert "000.arrest" in decision.proposal["open"]
    assert decision.unanswered == []
    assert [again.differences for again in rerun([decision])] == [[]]
    lines = describe(case, trail.events(case.audit_subject).last()).lines
    assert "unanswered" not in str(lines)
