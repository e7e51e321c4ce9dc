import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection

from audit import verify
from audit.conflicts import Conflict
from dispatch.actions import people, triage
from reporting.figures import upkeep
from reporting.reviews import actions, policies
from reporting.reviews.models import Review

from .calls import proposing
from .url_rules import POINTS

COMMENT = "<b>Pain of 7</b> calls for the PIT"


@pytest.fixture
def case(taker):
    case = proposing(taker, "3")
    triage.decide(taker, case, "5", "Walking")
    return case


@pytest.fixture
def submit(client, staff, case):
    client.force_login(staff("supervisor"))
    form = {"seen": 0, "policy": 0, "decision": case.decisions.get().pk, "level": "3", **POINTS}
    url = f"/reviews/cases/{case.reference}/"
    return lambda **values: client.post(url, form | {"comment": COMMENT} | values, follow=True)


def test_a_review_is_scored_read_and_answered(client, submit, case, taker, staff, api):
    upkeep.catch_up()
    assert case.reference in client.get("/reviews/?reason=lowered").text
    assert case.reference not in client.get("/reviews/?reason=refusal").text
    page = submit(point_0="missed", point_1="not_applicable").text
    review = Review.objects.get()
    # Six points met, of the seven that apply.
    assert (review.score, review.verdict, review.reasons[0]) == (86, "under", "lowered")
    assert "&lt;b&gt;Pain of 7" in page
    assert case.reference not in client.get("/reviews/").text

    client.force_login(taker)
    assert "(1)</strong>" in client.get("/cases/").text
    assert "Not read yet" in client.get("/reviews/mine/").text
    client.post(review.get_absolute_url(), {"text": "She said 4 later"})
    assert "Not read yet" not in client.get("/reviews/mine/").text
    assert client.post(review.get_absolute_url(), {"text": " "}).status_code == 400

    client.force_login(staff("dispatcher"))
    assert client.get(review.get_absolute_url()).status_code == 404
    shown = client.get(case.get_absolute_url()).text
    shown += api.get(f"/api/v1/cases/{case.reference}/timeline/").text
    assert "Call reviewed" in shown
    assert not any(secret in shown for secret in ("Pain of 7", "She said", "Under-triage"))
    assert list(verify.faults()) == []


@pytest.mark.parametrize(
    "act",
    [
        lambda user, case: triage.decide(user, case, "3"),
        lambda user, case: people.add_call(user, case, {}),
    ],
)
def test_nobody_reviews_a_case_that_they_worked_on(act, submit, case, staff, taker):
    act(staff("supervisor"), case)
    answer = submit()
    assert (answer.status_code, "Someone else must review it" in answer.text) == (409, True)
    with pytest.raises(Conflict):
        actions.finish(staff("supervisor"), case, taker, [], "5")
    assert actions.finish(staff("medical_director"), case, taker, [], "5").verdict == "agreed"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"point_3": ""}, "This field is required"),
        ({"level": "9"}, "Select a valid choice"),
        ({"policy": "x"}, "Enter a whole number"),
        ({"comment": " "}, "why the level differs"),
        ({"comment": "x" * 5001}, "at most 5000"),
    ],
)
def test_a_refused_review_says_why_and_keeps_the_marks(submit, values, cause):
    answer = submit(**values)
    assert (answer.status_code, cause in answer.text) == (400, True)
    assert answer.text.count(" checked") >= 7
    assert not Review.objects.exists()


def test_a_second_reviewer_is_told_of_the_first(submit, case, staff, taker, client):
    first = actions.finish(staff("medical_director"), case, taker, [], "6", "Too much")
    answer = submit()
    assert "has just been reviewed" in answer.text
    assert 'name="seen" value="1"' in answer.text
    assert submit(seen=1).status_code == 200
    assert "A later review replaces" in client.get(first.get_absolute_url()).text


def test_an_edit_changes_no_review_finished_or_under_way(submit, client, centre):
    edit = {"seen": 0, "checklist": "Polite\r\n\r\n Clear \r\n", "sample_percent": "2.5"}
    assert client.post("/reviews/policy/", edit).status_code == 302
    assert policies.in_force(centre.pk).checklist == ["Polite", "Clear"]
    assert "just changed this" in client.post("/reviews/policy/", edit).text
    for bad in ({"sample_percent": "101"}, {"checklist": "x" * 301}, {"checklist": "\n"}):
        assert client.post("/reviews/policy/", edit | {"seen": 1} | bad).status_code == 400

    submit()
    submit(seen=1, policy=1)
    client.post("/reviews/policy/", edit | {"seen": 1, "checklist": "Quick"})
    old, new = Review.objects.all()
    assert [point for point, _mark in old.marks] == policies.CHECKLIST
    assert new.marks == [["Polite", "met"], ["Clear", "met"]]
    with pytest.raises(IntegrityError, match="is refused"):
        connection.cursor().execute("UPDATE reviews_review SET level = '8'")


def test_a_review_is_of_someone_who_worked_the_case_and_of_their_own_decision(case, staff, taker):
    supervisor, doctors = staff("supervisor"), triage.decide(staff("doctor"), case, "3")
    with pytest.raises(ValidationError, match="took no call and no decision"):
        actions.finish(supervisor, case, staff("dispatcher"), [], "5")
    with pytest.raises(ValidationError, match="this person’s decisions"):
        actions.finish(supervisor, case, taker, [], "3", decision=doctors.pk)
    assert not Review.objects.exists()


@pytest.mark.parametrize(("role", "code"), [("dispatcher", "AAA"), ("supervisor", "BBB")])
def test_nobody_answers_a_review_that_they_may_not_read(case, staff, taker, role, code):
    review = actions.finish(staff("supervisor"), case, taker, [], "5")
    with pytest.raises(PermissionDenied):
        actions.answer(staff(role, code), review, "I agree")


def test_a_policy_takes_only_the_rulebooks_levels_and_is_numbered_only_when_it_changes(staff):
    with pytest.raises(ValidationError, match="low_levels"):
        actions.set_policy(staff("supervisor"), {"low_levels": ["8", "P3"]})
    saved = [actions.set_policy(staff("supervisor"), {"low_levels": ["8"]}) for _press in range(2)]
    assert [(policy.number, policy.low_levels) for policy in saved] == [(1, ["8"])] * 2


def test_the_reviewer_sees_what_the_caller_could_not_say(client, staff, taker):
    case = proposing(taker, "5", thorough=False)
    triage.record_answers(taker, case, {"protocols": ["033"], "unknown": ["033.blast"]})
    triage.decide(taker, case, "1")
    client.force_login(staff("supervisor"))
    page = client.get(f"/reviews/cases/{case.reference}/").text
    assert f"{case.book.nodes['033.blast'].row.question['en']}</th>" in page
    assert "Cannot say</td>" in page
    assert "<dt>Not ruled out</dt>" in page
