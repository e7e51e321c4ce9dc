import json
from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction
from django.utils import timezone
from rest_framework.test import APIClient

from accounts.actions import create_centre
from audit import trail, verify
from audit.conflicts import Conflict
from dispatch.actions.triage import decide, record_answers
from dispatch.models import Case
from protocols import tasks
from protocols.actions import drafting, review
from protocols.editions import rulebook_in_force
from protocols.engine.answers import Answers, merge
from protocols.engine.drafts import FRAME, part
from protocols.engine.errors import RulebookError
from protocols.engine.keys import copied
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Protocol
from protocols.engine.triage import evaluate
from tests import factories
from tests.protocols.drafting import approve, changed, draft_of, entry, pain_from

SUGAR = {"key": "sugar", "label": {"en": "Sugar"}, "type": "boolean"}


@pytest.fixture
def editor(staff):
    return staff("protocol_editor")


@pytest.fixture
def director(staff):
    return staff("medical_director")


def client_of(user):
    client = APIClient(headers={"Authorization": f"Token {factories.token(user)}"})
    client.default_format = "json"
    return client


def refused(code):
    return pytest.raises(Conflict, check=lambda conflict: conflict.code == code)


def test_three_calls_publish_even_an_unchanged_draft(editor, director, centre):
    ours, theirs = client_of(editor), client_of(director)
    paths = []
    for version in (2, 3):
        started = ours.post("/api/v1/protocols/033/drafts/", {"reason": "Yearly review"})
        assert (started.status_code, started.json()["state"]) == (201, "draft")
        paths.append(path := f"/api/v1/protocol-versions/{started.json()['id']}/")
        assert theirs.post(f"{path}publish/", {"reason": "Early"}).status_code == 409
        assert ours.post(f"{path}submit/", {"reason": "Ready"}).json()["state"] == "in_review"
        assert theirs.post(f"{path}publish/", {}).status_code == 400
        assert theirs.post(f"{path}publish/", {"reason": "Read"}).json()["state"] == "published"
        assert rulebook_in_force(centre.pk).versions["033"] == version
    assert [ours.get(path).json()["state"] for path in paths] == ["retired", "published"]
    approval = trail.events("amendment:AAA/1").get(code="amendment.approved")
    assert (approval.actor, approval.reason, approval.data["replay"]) == (director, "Read", None)
    assert list(verify.faults()) == []


def test_a_program_edits_a_draft_and_reads_what_the_checker_finds(editor):
    api = client_of(editor)
    draft = api.post("/api/v1/protocols/009/drafts/", {}).json()
    path = f"/api/v1/protocol-versions/{draft['id']}/"

    def put(**fields):
        content = changed(draft["content"], "009.altered.other", **fields)
        return api.put(path, {"content": content, "revision": 1})

    assert list(put(levle=1).json()) == ["content.rows.2.rows.4.levle"]
    assert put(when={"pain": "\x00"}).status_code == 400
    (problem,) = put(level=9).json()["problems"]
    assert (problem["item"], problem["blocks"]) == ("009.altered.other", True)
    assert put(level=1).json()["code"] == "changed_by_another"
    assert api.post(f"{path}submit/", {}).json()["code"] == "checks_failed"
    beside = api.post("/api/v1/protocols/065/drafts/", {"beside": draft["id"], "retire": True})
    assert (beside.json()["amendment"], beside.json()["content"]) == (draft["amendment"], None)
    assert api.post("/api/v1/protocols/999/drafts/", {}).status_code == 404


def test_nobody_who_had_a_hand_in_it_publishes_it(editor, director):
    draft = pain_from(editor, 6)
    drafting.save_draft(director, draft, changed(draft.content, "033.blast", level="2"), 1)
    with pytest.raises(PermissionDenied, match="had a hand"):
        approve(draft.amendment)


def test_a_failing_example_blocks_it(editor):
    example = {"title": "Fall", "level": "2", "facts": {"pain": "6"}}
    with pytest.raises(Conflict, match=r"Fall.*should get level 2, but gets 3"):
        approve(draft_of(editor, "033", examples=[example]).amendment)


def test_what_is_sent_back_and_changed_must_be_read_again(editor, director):
    draft = pain_from(editor, 6)
    amendment = review.submit(editor, draft.amendment)
    seen = review.candidate_of(amendment).fingerprint
    edit = changed(draft.content, "033.blast", level="5")
    with refused("wrong_state"):
        drafting.save_draft(editor, draft, edit, 1)
    with pytest.raises(ValidationError):
        review.send_back(director, amendment, " ")
    review.send_back(director, amendment, "Too many SMURs")
    drafting.save_draft(editor, draft, edit, 1)
    with refused("amendment_changed"):
        approve(amendment, seen=seen)


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE protocols_draft SET content = '{}'",
        "UPDATE protocols_amendment SET state = 'draft'",
        "UPDATE protocols_protocolversion SET content = '{}' WHERE number = 2",
    ],
)
def test_the_database_freezes_a_published_amendment(editor, change):
    approve(draft_of(editor, "065").amendment)
    with pytest.raises(IntegrityError, match="is refused"), transaction.atomic():
        connection.cursor().execute(change)


def test_an_overtaken_draft_undoes_nothing(editor, centre):
    first, clashing = pain_from(editor, 6), pain_from(editor, 8)
    other = draft_of(editor, "033", "033.blast", level="2")
    approve(first.amendment)
    with refused("overtaken"):
        approve(other.amendment)
    drafting.bring_up_to_date(editor, other)
    approve(other.amendment)
    with refused("changed_by_another"):
        drafting.bring_up_to_date(editor, clashing)
    for prefer, threshold in (("published", "6"), ("draft", "8")):
        with transaction.atomic():
            content = drafting.bring_up_to_date(editor, clashing, prefer).content
            transaction.set_rollback(True)
        assert entry(content, "033.pain.very_strong")["when"] == {"pain": {"at_least": threshold}}
        assert entry(content, "033.blast")["level"] == "2"


def test_a_set_time_is_kept_and_the_rulebook_checked_again_then(editor, centre):
    now = timezone.now()
    with pytest.raises(ValidationError), transaction.atomic():
        approve(pain_from(editor, 6).amendment, at=now - timedelta(minutes=1))
    first, second = (
        approve(pain_from(editor, n).amendment, at=now + timedelta(hours=n)) for n in (6, 8)
    )
    tasks.publish_due()
    assert rulebook_in_force(centre.pk).versions["033"] == 1
    with time_machine.travel(now + timedelta(hours=9)):
        for _sweep in range(3):
            tasks.publish_due()
        review.publish_if_due(first)
    assert rulebook_in_force(centre.pk).versions["033"] == 2
    second.refresh_from_db()
    assert (second.state, second.approved_by) == ("draft", None)
    assert "Another publication" in trail.events(second.audit_subject).last().reason


def test_drafts_that_need_each_other_are_published_together(be, editor, centre):
    draft = draft_of(editor, "033", "033.blast", when={"sugar": True})
    with refused("checks_failed"):
        approve(draft.amendment)
    frame = part(be, FRAME)
    drafting.add_draft(editor, draft.amendment, FRAME, frame | {"facts": [*frame["facts"], SUGAR]})
    assert approve(draft.amendment).edition.number == 2
    assert "sugar" in rulebook_in_force(centre.pk).facts


def test_a_new_frame_changes_no_past_decision(editor, case, taker):
    record_answers(taker, case, {"protocols": ["033"], "facts": {"pain": 5}})
    decision = decide(taker, case, "3")
    approve(draft_of(editor, FRAME, "3", label={"en": "Taxi"}, resources=["gp"]).amendment)
    book = Case.objects.get(pk=case.pk).book
    assert (book.levels["3"].label["en"], decision.resources) == ("PIT", ["pit"])
    assert rulebook_in_force(case.centre_id).levels["3"].resources == ("gp",)


def test_the_advice_of_a_copy_names_the_rows_of_the_copy(be):
    copy = Protocol.model_validate(copied(part(be, "003"), "900"))
    book = Rulebook(be.frame, [*be.protocols.values(), copy])
    expected = next(row.key for row in copy.rows if row.exception)
    for ticked in (True, False):
        answers = merge(book, Answers(), {"protocols": ["900"], "rows": {expected: ticked}})
        assert evaluate(book, answers).shows(copy.advice[0]) != ticked


def test_advice_cannot_name_a_row_of_another_protocol(be):
    other = Protocol.model_validate(part(be, "033") | {"advice": part(be, "003")["advice"]})
    with pytest.raises(RulebookError, match=r"not 003\.expected"):
        Rulebook(be.frame, (be.protocols | {"033": other}).values())


def test_a_protocol_is_copied_retired_and_put_back(be, editor, centre):
    content = part(be, "033") | {
        "examples": [{"title": "x", "level": "1", "rows": {"033.blast": 1}}]
    }
    copy = copied(content, "900")
    for contents, in_force in (
        ({"900": copy}, True),
        ({"900": None}, False),
        ({"900": copy}, True),
    ):
        approve(drafting.start_amendment(editor, centre, contents))
        assert ("900" in rulebook_in_force(centre.pk).protocols) == in_force
    book = rulebook_in_force(centre.pk)
    assert (book.versions["900"], len(book.trees["900"])) == (2, len(book.trees["033"]))
    with pytest.raises(Conflict, match="cannot point to protocol 033"):
        approve(drafting.start_amendment(editor, centre, {"033": None}))
    with refused("cannot_retire"):
        drafting.start_amendment(editor, centre, {"000": None})


def test_a_new_centre_has_its_whole_rulebook_reviewed(be, db):
    values = {"time_zone": "UTC", "language": "fr", "phone_region": "FR"}
    centre = create_centre(code="NEW", name="New", rulebook="be", **values)
    for role in ("protocol_editor", "medical_director"):
        factories.user(centre, role)
    amendment = drafting.draft_rulebook(None, centre, be, "First")
    assert amendment.drafts.count() == len(be.protocols) + 1
    approve(amendment)
    book = rulebook_in_force(centre.pk)
    assert (book.frame, book.protocols) == (be.frame, be.protocols)
    with refused("nothing_to_change"):
        drafting.draft_rulebook(None, centre, be.protocols.values(), "Again")
    fewer = Rulebook(be.frame, [p for p in be.protocols.values() if p.number != "065"])
    drafts = drafting.draft_rulebook(None, centre, fewer, "Fewer").drafts
    assert list(drafts.values_list("number", "content")) == [("065", None)]


def test_a_program_publishes_only_what_it_read(editor, director):
    draft, api = pain_from(editor, 6), client_of(director)
    url = f"/api/v1/protocol-versions/{draft.pk}/"

    def publish(seen):
        return api.post(f"{url}publish/", {"reason": "Read", "seen": seen}, format="json")

    earlier = api.get(url).json()["fingerprint"]
    drafting.save_draft(editor, draft, changed(draft.content, "033.blast", level="7"), 1)
    review.submit(editor, draft.amendment)
    assert publish(earlier).json()["code"] == "amendment_changed"
    assert publish(api.get(url).json()["fingerprint"]).json()["state"] == "published"


def test_a_draft_that_is_taken_out_is_neither_edited_nor_published(be, editor, centre):
    kept = pain_from(editor, 6)
    dropped = drafting.add_draft(editor, kept.amendment, "065", None)
    with refused("already_drafted"):
        drafting.add_draft(editor, kept.amendment, "065", part(be, "065"))
    drafting.drop_draft(editor, dropped)
    with refused("draft_dropped"):
        drafting.save_draft(editor, dropped, part(be, "065"), 1)
    with refused("draft_needed"):
        drafting.drop_draft(editor, kept)
    approve(kept.amendment)
    versions = rulebook_in_force(centre.pk).versions
    assert (versions["033"], versions["065"]) == (2, 1)


def test_a_centres_first_amendment_cannot_do_without_the_frame(be, db):
    values = {"time_zone": "UTC", "language": "fr", "phone_region": "FR"}
    centre = create_centre(code="NEW", name="New", rulebook="be", **values)
    editor = factories.user(centre, "protocol_editor")
    with refused("no_rulebook"):
        drafting.start_amendment(editor, centre, {"000": part(be, "000")})
    amendment = drafting.start_amendment(editor, centre, {n: part(be, n) for n in (FRAME, "000")})
    with refused("draft_needed"):
        drafting.drop_draft(editor, amendment.drafts.get(number=FRAME))


def test_a_director_who_changes_nothing_may_still_publish(editor, director):
    draft = pain_from(editor, 6)
    assert drafting.save_draft(director, draft, draft.content, 1).revision == 1
    assert drafting.bring_up_to_date(director, draft).revision == 1
    assert approve(draft.amendment).state == "published"


@pytest.mark.parametrize(
    ("change", "revision", "field"),
    [
        ({}, 2, "revision"),
        ({"number": "034"}, 1, "content.number"),
        ({"review": json.loads("[" * 40 + "]" * 40)}, 1, "content"),
    ],
)
def test_a_bad_edit_names_its_field_and_is_not_saved(editor, change, revision, field):
    draft = pain_from(editor, 6)
    with pytest.raises(ValidationError) as error:
        drafting.save_draft(editor, draft, draft.content | change, revision)
    assert (list(error.value.message_dict), draft.history.count()) == ([field], 1)


@pytest.mark.parametrize("reason", ["x" * 10_000, "a\x00"], ids=["too long", "not text"])
def test_a_reason_that_cannot_be_kept_is_refused(be, editor, centre, reason):
    with pytest.raises(ValidationError) as error:
        drafting.start_amendment(editor, centre, {"065": part(be, "065")}, reason)
    assert list(error.value.message_dict) == ["reason"]
