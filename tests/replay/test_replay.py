import random
from dataclasses import asdict
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from audit import trail
from audit.conflicts import Conflict
from dispatch.actions.cases import open_case
from dispatch.actions.triage import decide, record_answers
from protocols.actions import drafting, review
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.drafts import FRAME, DraftFrame, DraftProtocol, DraftRulebook, part
from protocols.engine.rulebook import Rulebook
from protocols.engine.triage import evaluate
from reporting.replay import actions, judging
from reporting.replay.models import Replay
from tests.outcomes.journeys import outcome
from tests.protocols.drafting import approve, changed, draft_of, entry, pain_from


@pytest.fixture
def editor(staff):
    return staff("protocol_editor")


def call(taker, protocol="033", rows=None, **facts):
    case = open_case(taker, {"complaint": "Fell off a ladder"})
    record_answers(taker, case, {"protocols": [protocol], "facts": facts, "rows": rows})
    decide(taker, case, "1")
    return case


def replayed(editor, draft, days=None):
    replay = actions.start_replay(editor, draft.amendment, days)
    while actions.advance():
        pass
    replay.refresh_from_db()
    assert replay.state == "done"
    return replay


def test_levels_demand_and_who_sees_the_calls(client, staff, editor, taker):
    cases = [call(taker, pain=pain) for pain in (5, 7, 7, 9)]
    call(staff("call_taker", "BBB"), pain=7)
    draft = pain_from(editor, 8)
    tally = replayed(editor, draft).tally
    assert tally["levels"] == {"3": {"3": 1}, "2": {"3": 2, "2": 1}}
    assert tally["demand"] == {"smur": [3, 1], "ambulance": [3, 1], "pit": [1, 3]}
    assert (tally["decisions"], tally["less_help"], tally["unjudged"]) == (4, 2, 0)

    for role, shown in (
        ("medical_director", [False, True, True, False]),
        ("protocol_editor", [False] * 4),
    ):
        client.force_login(staff(role))
        page = client.get(f"{draft.amendment.get_absolute_url()}review/").text
        assert [case.reference in page for case in cases] == shown
        assert ("ladder" in page) == any(shown)


def test_calls_that_were_never_asked_a_new_question_are_counted_apart(be, editor, taker):
    call(taker, pain=5)
    call(taker, pain=9)
    call(taker, "011", pain=5)
    new = {"key": "033.new", "label": {"en": "New"}, "level": "2"}
    tally = replayed(editor, draft_of(editor, "033", rows=[new, *part(be, "033")["rows"]])).tally
    assert (tally["decisions"], tally["unjudged"]) == (3, 1)

    # A fact that this protocol never asked, which one caller happened to give.
    call(taker, pain=5, diabetes=False)
    draft = draft_of(editor, "033", "033.high_energy", when={"diabetes": True})
    assert replayed(editor, draft).tally["unjudged"] == 1


def test_removed_rows_actions_values_and_protocols(be, editor, taker, centre):
    call(taker, rows={"033.blast": True}, pain=5)
    call(taker, "065", pain=9)
    call(taker, circulation="arrest")
    call(taker, temperature=45)
    trauma, general = part(be, "033"), part(be, "000")
    trauma["rows"].remove(entry(trauma, "033.blast"))
    contents = {
        "033": trauma,
        "065": None,
        "000": changed(general, "000.arrest", actions=[]),
        FRAME: changed(part(be, FRAME), "temperature", maximum="44"),
    }
    replay = replayed(editor, drafting.start_amendment(editor, centre, contents).drafts.first())
    assert (replay.tally["less_help"], replay.tally["unjudged"]) == (2, 2)
    found = replay.less_help.filter(judged=True).order_by("decision_id")
    assert [(f.old_level, f.new_level, f.lost) for f in found] == [
        ("1", "3", {}),
        ("1", "1", {"actions": ["phone_cpr"]}),
    ]


def test_slices_resume_where_they_stopped(editor, taker, monkeypatch):
    monkeypatch.setattr(actions, "BATCH", 1)
    with time_machine.travel(timezone.now() - timedelta(days=40)):
        call(taker, pain=7)
    for _ in range(3):
        call(taker, pain=7)
    replay = actions.start_replay(editor, pain_from(editor, 8).amendment, days=30)
    call(taker, pain=7)
    progress = []
    while actions.advance(seconds=0):
        replay.refresh_from_db()
        progress.append((replay.tally["decisions"], replay.less_help.count(), replay.state))
    assert progress == [(1, 1, "running"), (2, 2, "running"), (3, 3, "done")]


def test_a_replay_ends_if_its_draft_changes_or_it_fails(editor, taker, monkeypatch):
    call(taker, pain=7)
    draft = pain_from(editor, 8)
    actions.start_replay(editor, draft.amendment)
    drafting.save_draft(editor, draft, changed(draft.content, "033.blast", level="2"), 1)
    actions.advance()
    actions.start_replay(editor, draft.amendment)
    monkeypatch.setattr(judging.Judge, "verdict", lambda *args: 1 / 0)
    actions.advance()
    assert [replay.state for replay in Replay.objects.order_by("pk")] == ["abandoned", "failed"]


def test_the_approval_keeps_the_replay_that_was_seen(client, staff, editor, taker):
    call(taker, pain=7)
    draft, director = pain_from(editor, 8), staff("medical_director")
    outdated = replayed(editor, draft)
    drafting.save_draft(editor, draft, changed(draft.content, "033.blast", level="2"), 1)
    amendment = review.submit(editor, draft.amendment)
    with pytest.raises(Conflict, match="replay them again"):
        actions.publish(director, amendment, "Fine", replay=outdated.pk)

    client.force_login(director)
    url = f"{amendment.get_absolute_url()}review/"
    refusal = client.post(url, {"reason": "My long reason"}).text
    assert "Replay past calls first" in refusal
    assert "My long reason" in refusal
    replay = replayed(editor, draft)
    client.post(url, {"reason": "Fine", "replay": replay.pk})
    seen = trail.events(amendment.audit_subject).get(code="amendment.approved").data["replay"]
    assert (seen["id"], seen["less_help"], seen["levels"]) == (replay.pk, 1, {"2": {"3": 1}})
    assert "Would get less help" in client.get(url).text


def test_protocols_judged_one_by_one_give_what_the_engine_gives_them_together(be):
    chance, reader = random.Random(5), judging.Reader(be)
    exceptional = [node.protocol for node in be.nodes.values() if node.row.exception]
    for _ in range(150):
        numbers = [*chance.sample(list(be.protocols)[1:9], 2), chance.choice(["033", *exceptional])]
        keys = [node.key for number in ("000", *numbers) for node in be.trees[number]]
        given = {
            "protocols": numbers,
            "facts": {"pain": chance.randrange(11), "palliative_confirmed": chance.random() < 0.3},
            "rows": {key: chance.random() < 0.3 for key in chance.sample(keys, 8)},
        }
        whole, outcome = evaluate(be, merge(be, Answers(), given)), reader.outcome(given)
        assert outcome[:3] == (whole.level, set(whole.resources), set(whole.actions))


def test_cannot_say_gives_the_replay_what_it_gives_the_engine(be):
    chance, reader = random.Random(7), judging.Reader(be)
    for _ in range(150):
        numbers = chance.sample(list(be.protocols)[1:30], 2)
        keys = [node.key for number in numbers for node in be.trees[number]]
        given = {
            "protocols": numbers,
            "rows": {key: chance.random() < 0.1 for key in chance.sample(keys, len(keys) // 2)},
            "unknown": chance.sample([*keys, "pain", "breathing", "age"], 2),
        }
        answers = merge(be, Answers(), given)
        whole, outcome = evaluate(be, answers), reader.outcome(asdict(answers))
        assert outcome[:3] == (whole.level, set(whole.resources), set(whole.actions))


def test_cannot_say_on_a_row_that_is_gone_is_ignored(be):
    reader, recorded = judging.Reader(be), {"protocols": ["033"], "facts": {"pain": 7}, "rows": {}}
    assert reader.outcome(recorded | {"unknown": ["033.gone"]})[:4] == reader.outcome(recorded)[:4]


def test_a_caller_who_could_not_say_was_asked_the_new_question(editor, taker):
    case = call(taker, pain=5)
    record_answers(taker, case, {"unknown": ["diabetes"]})
    decide(taker, case, "1")
    draft = draft_of(editor, "033", "033.high_energy", when={"diabetes": True})
    tally = replayed(editor, draft).tally
    assert (tally["decisions"], tally["unjudged"]) == (2, 1)


def test_a_call_that_would_reach_no_doctor_gets_less_help(client, staff):
    director = staff("medical_director", "fr")
    case = open_case(taker := staff("call_taker", "fr"))
    record_answers(taker, case, {"protocols": ["COVID"], "facts": {"operator_doubt": True}})
    decide(taker, case, "P2")
    draft = draft_of(director, "COVID", "COVID.doubt", no_queue=True)
    assert replayed(director, draft).tally["less_help"] == 1
    client.force_login(director)
    page = client.get(f"{draft.amendment.get_absolute_url()}review/")
    ((found, (lost,)),) = page.context["less"]["calls"]
    assert found.decision.case == case
    assert lost.endswith(": doctors")


def french(frame=None, **doubt):
    fr = files.shipped("fr")
    covid = DraftProtocol(**changed(part(fr, "COVID"), "COVID.doubt", **doubt))
    return DraftRulebook(frame or fr.frame, [fr.protocols["000"], covid])


DOUBT = {"protocols": ["COVID"], "facts": {"operator_doubt": True}, "rows": {}}


def test_a_higher_level_does_not_hide_a_lost_resource():
    verdict = judging.Judge(french(resources=["vsav"]), french(level="P1")).verdict(DOUBT)
    assert (verdict.lowered, verdict.lost) == (False, {"resources": ["vsav"]})


def test_reordering_the_levels_does_not_hide_a_lower_one():
    frame = part(files.shipped("fr"), FRAME)
    frame["levels"].reverse()
    assert judging.Judge(french(), french(DraftFrame(**frame), level="P3")).verdict(DOUBT).lowered


def test_a_code_is_judged_by_the_grid_that_has_it():
    new = files.shipped("qc")
    old = Rulebook(new.frame, [p for p in new.protocols.values() if p.number.lstrip("0") != "2"])
    call = {"protocols": [], "facts": {"mpds_code": "2E1"}, "rows": {}}
    gained, lost = judging.Judge(old, new).verdict(call), judging.Judge(new, old).verdict(call)
    assert (gained.judged, gained.old.level, gained.new.level) == (True, None, "P0")
    assert lost.is_less_help


def test_an_amendment_that_is_faulty_or_published_is_not_replayed(editor):
    faulty = draft_of(editor, "033", "033.blast", level="9").amendment
    for amendment in (faulty, approve(pain_from(editor, 6).amendment)):
        with pytest.raises(Conflict, match="Only an open amendment with no errors"):
            actions.start_replay(editor, amendment)


def test_an_approval_cites_only_a_finished_replay_of_its_own_amendment(editor, staff, taker):
    call(taker, pain=7)
    other, amendment = replayed(editor, pain_from(editor, 6)), pain_from(editor, 8).amendment
    running = actions.start_replay(editor, review.submit(editor, amendment))
    for replay in (other, running):
        with pytest.raises(Conflict, match="no such finished replay"):
            actions.publish(staff("medical_director"), amendment, "Read", replay=replay.pk)


def test_known_under_triages_that_a_draft_catches_and_what_it_costs(client, staff, editor, taker):
    """In the manual, pain of 7 or more after a trauma is level 2, and of 5 or more level 3."""
    cases = {}
    for name, pain, level, needed in (
        ("caught", 6, "3", "2"),
        ("closer", 6, "3", "1"),
        ("missed", 5, "3", "2"),
        ("proposed_already", 7, "3", "2"),
        ("right", 6, "3", "3"),
    ):
        cases[name] = case = open_case(taker)
        record_answers(taker, case, {"protocols": ["033"], "facts": {"pain": pain}})
        decide(taker, case, level, "As planned")
        outcome(case, needed)
    draft = pain_from(editor, 6)
    tally = replayed(editor, draft).tally
    assert tally["under_triages"] == dict.fromkeys(cases.keys() - {"right"}, 1)
    assert (tally["new_over_triages"], tally["by_protocol"]) == (1, {"033": [1, 4]})

    for role, sees_calls in (("medical_director", True), ("protocol_editor", False)):
        client.force_login(staff(role))
        page = client.get(f"{draft.amendment.get_absolute_url()}review/")
        assert "1 / 4" in page.text
        assert (cases["caught"].reference in page.text) == sees_calls
    cost = page.context["report"]["outcomes"]["cost"]
    assert cost == [("SMUR", 3, 3), ("PIT", -3, None), ("Ambulance", 3, 3)]


def test_a_draft_that_would_make_an_under_triage_says_so(editor, taker):
    for needed in ("2", "3"):
        outcome(call(taker, pain=7), needed)
    assert replayed(editor, pain_from(editor, 8)).tally["under_triages"] == {"new": 1}
