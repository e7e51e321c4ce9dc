"""Simultaneous requests, through the demo's real web server."""

from collections import Counter

from tests.demo import vigie
from tests.threads import at_once


def test_simultaneous_answers_are_all_kept_in_one_whole_chain(demo, be):
    case = demo.new_case()
    keys = [node.key for node in be.trees["011"]][:12]
    results = at_once(lambda n: demo.request(case + "answers/", {"rows": {keys[n]: False}}))
    assert {status for status, _ in results} == {200}
    assert demo.get(case + "answers/")["rows"] == dict.fromkeys(keys, False)
    assert vigie("verify_audit", "--data-dir", demo.folder).returncode == 0


def test_of_simultaneous_edits_to_one_field_one_wins(demo):
    case = demo.new_case()
    results = at_once(
        lambda n: demo.request(
            case, {"address": f"No. {n}", "seen": {"address": ""}}, method="PATCH"
        )
    )
    assert Counter(status for status, _ in results) == {200: 1, 409: 11}


def test_a_request_sent_twelve_times_at_once_opens_one_case(demo):
    results = at_once(lambda n: demo.request("cases/", {}, headers={"Idempotency-Key": "twelve"}))
    assert len({(status, answer["reference"]) for status, answer in results}) == 1


def test_of_twelve_attempts_to_engage_one_unit_one_wins(demo):
    cases, unit = [demo.new_case() for _ in range(12)], demo.unit("AMB 31")["id"]
    results = at_once(lambda n: demo.request(cases[n] + "engagements/", {"unit": unit}))
    assert Counter(status for status, _ in results) == {201: 1, 409: 11}
    winner = demo.unit("AMB 31")["case"]
    refusals = {answer["detail"] for status, answer in results if status == 409}
    assert refusals == {f"AMB 31 is already engaged on {winner}."}
    assert sum(demo.codes(case).count("unit.engaged") for case in cases) == 1


def test_of_several_who_answer_a_ringing_call_one_gets_it(demo):
    case = f"cases/{demo.request('ringing/', {})[1]['reference']}/"
    path = f"{case}handovers/{demo.get(case + 'handovers/')['results'][0]['id']}/acknowledge/"
    roles = ["call_taker", "dispatcher", "doctor", "supervisor"]
    results = at_once(lambda n: demo.request(path, {}, roles[n]), 4)
    assert Counter(status for status, _ in results) == {200: 1, 409: 3}


def test_simultaneous_calls_get_a_reference_each(demo):
    assert len(set(at_once(lambda n: demo.new_case()))) == 12
