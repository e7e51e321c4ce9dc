"""Assignments, progress, drafts, and calls that are made from examples."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import override

from audit.conflicts import Conflict
from protocols.actions import drafting, review
from protocols.editions import rulebook_in_force
from protocols.engine.drafts import part
from reporting.practice import caller, catalogue, demo, examples, progress
from reporting.practice.actions import assignments, attempts, making
from reporting.practice.debrief import Debrief
from reporting.practice.models import Assignment, Attempt, MadeCall
from tests.protocols.drafting import approve, draft_of, pain_from

from .playing import finish, interview

EXAMPLE = {"title": "Ulcer", "level": "4", "rows": {"012.present.history": "true"}}


@pytest.fixture
def editor(staff):
    return staff("protocol_editor")


@pytest.fixture
def supervisor(staff):
    return staff("supervisor")


def test_an_assignment_comes_first_until_a_decision_meets_it(page, taker, supervisor, staff):
    form = {"person": [taker.pk, staff("dispatcher").pk], "call": ["wasp"]}
    for _ in range(2):
        page("supervisor").post(reverse("practice-assign"), form)
    assert Assignment.objects.count() == 2
    html = page("call_taker").get("/practice/").text
    assert html.index("A wasp in the garden") < html.index("A meal that will not go down")

    attempts.end(taker, attempts.start(taker, "wasp"))
    assert len(progress.assigned_to(taker)) == 1
    finish(attempts.start(taker, "wasp"), "5")
    assert progress.assigned_to(taker) == []

    context = page("supervisor").get(reverse("practice-progress")).context
    assert dict(context["people"])[taker].counts == [0, 0, 0, 1, 1]
    ((script, tally),) = context["calls"]
    assert (script.key, len(tally.attempts), tally.waiting) == ("wasp", 2, 1)


def test_an_assignment_needs_people_of_the_centre_and_a_known_call(supervisor, taker, staff):
    for people in ([], [staff("crew")], [staff("call_taker", "BBB")]):
        with pytest.raises(ValidationError):
            assignments.assign(supervisor, people, ["wasp"])
    with pytest.raises(Conflict, match="not on offer"):
        assignments.assign(supervisor, [taker], ["nothing"])


def test_attempts_are_listed_for_their_trainee_and_their_supervisors_only(page, attempt):
    link = finish(attempt, "2").get_absolute_url()
    of_call = reverse("practice-call", args=["indigestion"])
    assert link in page("call_taker").get(reverse("practice-mine")).text
    assert link not in page("dispatcher").get(reverse("practice-mine")).text
    assert link in page("medical_director").get(of_call).text
    assert link not in page("supervisor", "BBB").get(of_call).text


def test_a_call_taker_plays_an_assigned_draft_to_its_end(page, editor, supervisor, taker):
    """The draft gives level 2 from a pain of 3, which is the ankle's."""
    amendment = pain_from(editor, 3).amendment
    with pytest.raises(Conflict, match="still being written"):
        attempts.start(taker, "ankle", amendment)
    assignments.assign(supervisor, [taker], ["ankle", "wasp"], amendment)
    attempt = attempts.start(taker, "ankle", amendment)
    review.discard(editor, amendment, "No")

    client = page("call_taker")
    assert "has since been discarded" in client.get(attempt.get_absolute_url()).text
    interview(attempt)
    assert finish(attempt, "7").verdict == "under"
    html = client.get(attempt.get_absolute_url()).text
    assert "taken on a draft" in html
    assert "written for level 7. The rulebook that it was taken on gives 2." in html
    assert [(o.script.key, o.amendment) for o in progress.assigned_to(taker)] == [("wasp", None)]
    again = {"call": "ankle", "draft": amendment.pk}
    assert "is no longer a draft" in client.post("/practice/start/", again, follow=True).text


def test_a_faulty_draft_says_what_is_wrong(page, editor):
    amendment = draft_of(editor, "033", "033.limited", level="9").amendment
    html = page("protocol_editor").get("/practice/", {"draft": amendment.pk}).text
    assert "cannot be played until an editor mends it" in html
    assert "Unknown level 9" in html


@pytest.mark.slow
def test_the_caller_answers_a_drafts_new_row_and_a_removed_one_is_named(editor, page):
    content = part(rulebook_in_force(editor.centre_id), "033")
    new = {"key": "033.new", "label": {"en": "Young"}, "question": {"en": "Under 30?"}}
    new |= {"level": "5", "when": {"age": {"under": "P30Y"}}}
    rows = [new, *(row for row in content["rows"] if row["key"] != "033.risk")]
    amendment = draft_of(editor, "033", rows=rows).amendment
    attempt = attempts.start(editor, "ankle", amendment)
    assert caller.answer(attempt.truth, "033.new").words.startswith("Yes")
    approve(amendment)
    assert (
        "has since been published" in page("protocol_editor").get(f"/practice/{attempt.pk}/").text
    )
    with pytest.raises(Conflict, match=r"changed or removed: 033\.risk"):
        attempts.start(editor, "small-bump")


@pytest.mark.slow
def test_a_drafts_example_becomes_a_call_in_one_step(page, editor, supervisor, centre):
    draft = draft_of(editor, "012", examples=[EXAMPLE])
    amendment, client = draft.amendment, page("supervisor")
    url = f"{reverse('practice-make')}?draft={amendment.pk}"
    line = client.get(url).context["examples"][0].line
    assert (line.example.title, line.is_new) == ("Ulcer", True)
    form = {"example": line.key, "opening": "My <b>belly</b> hurts", "lesson": "Ask about ulcers."}
    assert "My &lt;b&gt;belly" in client.post(url, form, follow=True).text

    key = MadeCall.objects.get().script["key"]
    assert key not in catalogue.calls_on(centre, None)
    attempt = attempts.start(supervisor, key, amendment)
    attempts.record_answers(supervisor, attempt, {"protocols": ["012"]})
    attempts.record_answers(supervisor, attempt, attempt.truth.given(attempt.truth.volunteered))
    interview(attempt)
    debrief = Debrief(finish(attempt, "4"))
    assert (debrief.lacks, debrief.verdict, debrief.lesson) == ([], "right", "Ask about ulcers.")

    changed = draft.content | {"examples": [EXAMPLE | {"title": "Old ulcer"}]}
    drafting.save_draft(editor, draft, changed, draft.revision)
    assert "This example has changed" in client.post(url, form).text


def test_a_red_flags_example_gets_a_protocol_and_can_be_retired(supervisor, taker, centre, staff):
    example = rulebook_in_force(centre.pk).protocols["NET"].examples[0]
    with pytest.raises(ValidationError, match="first words"):
        making.make_call(supervisor, "NET", example, "")
    call = making.make_call(supervisor, "NET", example, "My mother is not well")
    assert call.script["protocols"] == ["004"]
    key = call.script["key"]
    assert attempts.start(taker, key).truth.expected.level == "4"
    assert example.title not in str(call.script["title"])
    assert key not in catalogue.every_call(staff("supervisor", "BBB").centre)
    assignments.assign(supervisor, [taker], [key])
    making.retire(supervisor, call)
    assert key not in catalogue.calls_on(centre, None)
    assert progress.assigned_to(taker) == []


@pytest.mark.slow
@pytest.mark.parametrize("code", ["AAA", "fr"])
def test_the_demo_gets_some_history_once(staff, code):
    taker = staff("call_taker", code)
    for _ in range(2):
        demo.seed(taker.centre)
    verdicts = list(Attempt.objects.values_list("verdict", flat=True))
    assert (len(verdicts), set(verdicts) - {"lacking"}) == (8, {"right", "under", "over"})
    assert len(progress.assigned_to(taker)) == 2


def test_a_guessed_protocol_is_not_expected_and_the_lesson_comes_from_the_rows(
    page, supervisor, taker, centre
):
    book = rulebook_in_force(centre.pk)
    call = making.make_call(supervisor, "NET", book.protocols["NET"].examples[0], "She is odd")
    attempt = attempts.start(taker, call.script["key"])
    interview(attempt, ["059"])
    assert finish(attempt, "4").verdict == "right"
    assert "Protocol expected" not in page("call_taker").get(attempt.get_absolute_url()).text
    with override("nl"):
        assert book.nodes["NET.stroke"].row.label["nl"] in Debrief(attempt).lesson


def test_an_example_is_shown_with_its_age_signs_and_level(be):
    with override("fr"):
        shown = examples.preview(be, examples.listed(be, None)[0])
    assert (shown.heading, shown.level) == (be.nodes["NET.stroke"].row.label["fr"], "4")
    assert shown.signs[0].endswith("45 ans")
    assert be.facts["fast_face"].label["fr"] in shown.signs


@pytest.mark.slow
@pytest.mark.parametrize("query", ["thoracique", "011"])
def test_examples_are_found_by_the_protocols_that_lead_to_them(be, query):
    with override("fr"):
        found = examples.matching(be, examples.listed(be, None), query)
    assert ("NET.chest_typical",) in [line.example.holding for line in found]
