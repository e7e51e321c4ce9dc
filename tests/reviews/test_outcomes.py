"""From an outcome to the queue, the review, and an example that guards the protocol."""

import json

import pytest

from dispatch.actions import cases, people, triage
from protocols.candidates import candidate_of
from protocols.engine.schema import Example
from reporting.figures import upkeep
from reporting.practice.actions import attempts, making
from reporting.reviews import actions
from tests.outcomes.journeys import outcome
from tests.protocols.drafting import changed

from .calls import ROWS, decided, proposing, wait


@pytest.fixture
def supervisor(staff):
    return staff("supervisor")


@pytest.fixture
def queue(api_as):
    def read():
        upkeep.catch_up()
        found = api_as("supervisor").get("/api/v1/reviews/queue/").json()["results"]
        grave = ((e, [r for r in e["reasons"] if r in ("outcome", "arrest")]) for e in found)
        return {(e["reference"], e["call_taker"]): reasons for e, reasons in grave if reasons}

    return read


def test_a_more_urgent_outcome_and_every_arrest_are_queued_whatever_the_policy(
    queue, taker, supervisor
):
    actions.set_policy(supervisor, {"rules": [], "sample_percent": 0})
    short, right, generous, arrest = (decided(taker, level) for level in "7533")
    for case, needed in ((short, "2"), (right, "5"), (generous, "8")):
        outcome(case, needed)
    outcome(arrest, "3", arrest="later")
    on_the_call = cases.open_case(taker)
    triage.record_answers(taker, on_the_call, {"facts": {"circulation": "arrest"}})
    triage.decide(taker, on_the_call, "1")
    undecided = cases.open_case(taker)
    outcome(undecided, "2")
    assert queue() == {
        (short.reference, taker.username): ["outcome"],
        (arrest.reference, taker.username): ["arrest"],
        (on_the_call.reference, taker.username): ["arrest"],
        (undecided.reference, taker.username): ["outcome"],
    }


def test_an_outcome_brings_back_a_reviewed_case_and_a_correction_takes_it_out(
    queue, taker, supervisor
):
    case = decided(taker, "7")
    actions.finish(supervisor, case, taker, [], "7")
    outcome(case, "2")
    assert len(queue()) == 1
    outcome(case, "7")
    assert queue() == {}


def test_whose_decision_an_outcome_judges(queue, time, taker, staff):
    doctor = staff("doctor")
    slip, recalled, lowered = (decided(taker, level) for level in "773")
    wait(time, seconds=30)
    triage.decide(taker, slip, "3")
    people.add_call(taker, recalled, {})
    wait(time, seconds=30)
    triage.decide(taker, recalled, "3")
    triage.decide(doctor, lowered, "7", "Sounds well")
    for case in (slip, recalled, lowered):
        outcome(case, "3")
    assert set(queue()) == {
        (recalled.reference, taker.username),
        (lowered.reference, doctor.username),
    }


def test_an_under_triage_never_scores_full_marks(api_as, client, taker, supervisor):
    api, case = api_as("supervisor"), decided(taker, "7")
    path, marks = f"/api/v1/cases/{case.reference}/reviews/", ["met"] * 8
    assert api.post(path, {"level": "7", "marks": marks}).json()["score"] == 100
    assert "comment" in api.post(path, {"level": "2", "marks": marks}).json()
    assert "marks" in api.post(path, {"level": "7", "marks": marks[1:]}).json()
    review = api.post(path, {"level": "2", "marks": marks, "comment": "Typical"}).json()
    # Eight points met, and the level missed.
    assert (review["verdict"], review["score"]) == ("under", 89)
    assert api_as("call_taker").get("/api/v1/reviews/").json()["results"][0] == review
    assert api_as("dispatcher").get(path).json()["results"] == []


def test_the_page_shows_each_question_with_its_answer(client, time, taker, supervisor):
    case = cases.open_case(taker)
    for given in ({"facts": {"pain": 6}}, {"facts": {"pain": 3}, "unknown": ["breathing"]}):
        wait(time, seconds=20)
        triage.record_answers(taker, case, {"protocols": ["011"], **given})
    triage.decide(taker, case, "1")
    triage.record_answers(taker, case, {"facts": {"age": "P44Y"}})
    client.force_login(supervisor)
    page = " ".join(client.get(f"/reviews/cases/{case.reference}/").text.split())
    table = page.partition('class="transcript"')[2].partition("</table>")[0]
    for key, answer in (("pain", "<del>6 /10</del> → 3 /10"), ("breathing", "Cannot say")):
        question = case.book.facts[key].question["en"]
        assert f'40\xa0s</td> <th scope="row">{question}</th> <td>'.replace("\xa0", " ") in table
        assert answer in table
    assert "44 years" not in table


def test_a_reviewed_call_becomes_an_example_that_names_nobody(api_as, taker, supervisor):
    who = {"family_name": "Sarrevaux"}
    case = decided(taker, "7", place={"complaint": "Mrs Sarrevaux, rue Haute"}, patient=who)
    said = {"facts": {"age": "P57Y", "complaint": "Mrs Sarrevaux"}, "unknown": ["diabetes"]}
    triage.record_answers(taker, case, said)
    decision = triage.decide(taker, case, "6")
    review = actions.finish(supervisor, case, taker, [], "2", "Mrs Sarrevaux", decision.pk)
    for _ in range(2):
        api_as("supervisor").post(f"/api/v1/reviews/{review.pk}/example/", {})
    draft = review.examples.get().draft
    example = Example.model_validate(draft.content["examples"][-1])
    assert (draft.number, example.level, example.unknown) == ("011", "2", ("diabetes",))
    assert (example.facts, example.rows[ROWS["7"]]) == ({"age": "P55Y"}, True)
    stored = json.dumps(draft.content) + draft.amendment.purpose
    assert not any(secret in stored for secret in ("Sarrevaux", "Haute", case.serial))
    assert draft.amendment.author_ids == []

    # It holds the draft back until the protocol gives the reviewer's level.
    assert [error.params["expected"] for error in candidate_of(draft.amendment).errors] == ["2"]
    mended = changed(draft.content, ROWS["7"], level="2")
    path = f"/api/v1/protocol-versions/{draft.pk}/"
    api_as("protocol_editor").put(path, {"content": mended, "revision": draft.revision})
    assert candidate_of(draft.amendment).errors == []

    other = actions.finish(supervisor, decided(taker, "7"), taker, [], "7")
    assert actions.make_example(supervisor, other).draft == draft


def test_a_call_that_went_wrong_becomes_a_practice_call(taker, supervisor):
    case = proposing(taker, "3")
    triage.record_answers(taker, case, {"unknown": ["age"]})
    triage.decide(taker, case, "7", "Sounded calm")
    draft = actions.make_example(
        supervisor, actions.finish(supervisor, case, taker, [], "3", "No")
    ).draft
    example = Example.model_validate(draft.content["examples"][-1])
    made = making.make_call(supervisor, draft.number, example, "He fell", draft.amendment)
    truth = attempts.start(supervisor, made.script["key"], draft.amendment).truth
    assert (truth.expected.level, truth.answer("age")) == ("3", None)
