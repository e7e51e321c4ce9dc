from datetime import timedelta

import pytest
from django.urls import reverse

from dispatch.actions import callbacks, cases, engagements, fleet, handovers, people, triage
from dispatch.models import Unit
from protocols import wording
from protocols.actions import publish_rulebook
from tests import factories
from tests.audit.sealing import as_superuser

ANSWERS = {"protocols": ["033"], "facts": {"breathing": "absent"}}


@pytest.fixture
def story(clock, taker, unit):
    """One event a minute, from 12:00 in Brussels."""
    case = cases.open_case(taker, {"address": "Rue Haute 1"})
    for step in (
        lambda: people.update_patient(taker, case, 1, {"family_name": "Zéphyr"}),
        lambda: triage.record_answers(taker, case, ANSWERS),
        lambda: triage.decide(taker, case, "5", "The caller now says that he talks"),
        lambda: cases.update_case(taker, case, {"address": "Rue Basse 2"}),
        lambda: engagements.engage(taker, case, unit("A1")),
        lambda: callbacks.schedule(taker, case, case.opened_at + timedelta(hours=1), "Check"),
        lambda: handovers.hand_over(taker, case, queue="doctors"),
        lambda: engagements.send_report(taker, case.engagements.get(), "Door locked"),
        lambda: cases.add_note(taker, case, "<b>Last</b>"),
    ):
        clock.shift(60)
        step()
    return case


@pytest.fixture
def show(story, client, staff):
    client.force_login(staff("supervisor"))
    return lambda **query: client.get(reverse("reconstruction", args=[story.reference]), query)


def known(page):
    sections = page.context["sections"]
    return {line.label: (line.old, line.new) for section in sections for line in section.lines}


def test_a_moment_holds_what_was_known_then_and_nothing_later(show):
    first = known(show(event=1))
    assert first["Address"][1] == "Rue Haute 1"
    assert first["Proposed level"][1] == "—"
    assert "Family name" not in first

    answered = known(show(event=3))
    assert answered["Family name"] == ("", "Zéphyr")
    assert answered["Proposed level"][1].startswith("1 ")
    assert answered["Decided level"][1] == "—"
    assert known(show(event=5))["Address"] == ("Rue Haute 1", "Rue Basse 2")

    latest = show()
    assert {"A1 AAA", "Check", "Doctors AAA"} <= known(latest).keys()
    assert "Door locked" in latest.text
    assert "&lt;b&gt;Last" in latest.text


def test_a_time_picks_the_last_event_before_it(show):
    assert show(at="2026-07-01T12:03:30").context["current"].code == "decision.recorded"
    assert show(at="2026-07-01T10:02:59Z").context["current"].code == "answers.recorded"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"event": 99}, "none with that number"),
        ({"event": "x"}, "whole number"),
        ({"at": "2026-07-01T11:00"}, "not open yet"),
        ({"at": "noon"}, "valid date"),
    ],
)
def test_a_moment_that_does_not_exist_is_refused(show, query, message):
    page = show(**query)
    assert page.status_code == 400
    assert message in page.text


def test_later_changes_to_the_rulebook_and_the_fleet_leave_the_past_alone(show, centre, unit):
    revised = factories.rulebook_with(factories.row("all", level="8"), number="033")
    publish_rulebook(None, centre, revised, reason="")
    ambulance = Unit.objects.get(pk=unit("A1"))
    fleet.save_entry(None, centre, Unit, {"name": "Renamed"}, ambulance.pk)
    page = show()
    assert [(rerun.level, rerun.differences) for rerun in page.context["reruns"]] == [("1", [])]
    assert "Same level, resources, actions and rows" in page.text
    assert known(page)["Protocol versions"][1].endswith(" v1")
    assert "Renamed" not in page.text


def test_a_proposal_that_the_answers_do_not_give_is_shown_up(show):
    as_superuser(
        """UPDATE dispatch_historicaldecision SET proposal = proposal || '{"level": "5"}'"""
    )
    assert "Differs from the stored proposal" in show().text
    as_superuser("DELETE FROM dispatch_historicalnote")
    assert "history is missing" in show().text


def test_cannot_say_is_listed_as_an_answer_and_its_decision_runs_again(be, story, taker, show):
    triage.record_answers(taker, story, {"unknown": ["pain", "033.blast"]})
    pain, lines = wording.fact_or_row(be, "pain"), known(show())
    assert lines[pain] == lines[wording.row(be, "033.blast")] == ("—", "Cannot say")
    assert "Answered no" not in lines

    triage.decide(taker, story, "1")
    triage.record_answers(taker, story, {"facts": {"pain": 8}})
    page = show()
    assert known(page)[pain][0] == "Cannot say"
    assert [rerun.differences for rerun in page.context["reruns"]] == [[], []]


def test_rows_in_doubt_are_not_listed_as_unanswered(be, story, taker, show):
    triage.record_answers(taker, story, {"facts": {"breathing": None}, "unknown": ["033.blast"]})
    lines = {line.label: line for part in show().context["sections"] for line in part.lines}
    assert lines["Not ruled out"].new == wording.row(be, "033.blast")
    assert wording.row(be, "033.blast") not in lines["More urgent, unanswered"].items
