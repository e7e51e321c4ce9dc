from datetime import UTC, datetime
from uuid import uuid4

import pytest

from audit import trail
from dispatch.models import Case
from protocols.actions import publish_rulebook
from protocols.engine import files
from reporting.figures import upkeep
from reporting.paperwork import printouts, tasks
from reporting.paperwork.models import Printout
from reporting.reviews.models import QueueEntry

from .samples import pages


def test_the_rulebook_in_force_and_a_call_sheet_are_kept_ready(client, taker, centre):
    client.force_login(taker)
    printouts.make(centre, "call_sheet")
    assert "Planned care" in pages(client.get("/paperwork/printouts/call_sheet/").content)[0]

    book = files.shipped("fr")
    publish_rulebook(None, centre, book, reason="Another rulebook")
    assert client.get("/paperwork/printouts/call_sheet/").status_code == 302
    assert client.get("/paperwork/").text.count("Being prepared") == 2
    while len(printouts.up_to_date(centre)) < len(Printout.Kind):
        tasks.print_for_outages()
    text = "".join("".join(pages(client.get("/paperwork/printouts/rulebook/").content)).split())
    for node in book.nodes.values():
        assert "".join(node.row.label["en"].split())[:20] in text


@pytest.fixture
def sheet(client, staff, unit, case):
    """The unit is on another case by now."""
    client.force_login(staff("dispatcher"))
    return {
        "key": uuid4(),
        "received_at": "2026-06-30T23:50",
        "taken_by": "Lucie",
        "family_name": "Roy",
        "level": "5",
        "decided_at": "2026-06-30T23:52",
        "outcome": "transported",
        "closed_at": "2026-07-01T01:00",
        "form-TOTAL_FORMS": 3,
        "form-INITIAL_FORMS": 0,
        "form-0-unit": unit("A1"),
        "form-0-engaged_at": "2026-06-30T23:53",
        "form-0-on_scene_at": "2026-07-01T00:04",
        "form-0-ended_at": "2026-07-01T00:55",
    }


def test_a_paper_call_keeps_its_real_times(client, sheet):
    page = client.post("/paperwork/late-entry/", sheet, follow=True).text
    client.post("/paperwork/late-entry/", sheet)
    case = Case.objects.get(late_entry__isnull=False)
    assert "-260630-" in case.reference
    times = [
        case.opened_at,
        case.calls.get().received_at,
        case.decisions.get().decided_at,
        case.engagements.get().on_scene_at,
        case.closed_at,
    ]
    expected = [(21, 50), (21, 50), (21, 52), (22, 4), (23, 0)]
    assert times == [datetime(2026, 6, 30, *time, tzinfo=UTC) for time in expected]
    assert case.late_entry.entered_at.day == 1
    assert "Late entry from paper" in page
    assert "30/06/2026 23:50 · Lucie" in page


def test_a_paper_call_that_cannot_be_right_is_refused_whole(client, sheet):
    for change, message in [
        ({"closed_at": "2026-07-01T12:01"}, "must be in order"),
        ({"form-0-on_scene_at": "2026-06-30T23:52"}, "must be in order"),
        ({"received_at": "2016-06-30T23:50"}, "not plausible"),
        ({"decided_at": ""}, "required"),
        ({"form-0-ended_at": ""}, "on another case now"),
    ]:
        response = client.post("/paperwork/late-entry/", sheet | change)
        assert response.status_code == 400
        assert message in response.text
        assert "Lucie" in response.text
    assert Case.objects.count() == 1


def test_a_paper_call_owes_the_regulation_nothing(client, sheet, centre):
    centre.partner = "SAMU 01"
    trail.record(None, "centre.saved", centre)
    client.post("/paperwork/late-entry/", sheet)
    liaisons = Case.objects.get(late_entry__isnull=False).liaisons
    assert {one.contact for one in liaisons.all()} == {"Not recorded (call taken on paper)"}


def test_the_next_sheet_typed_on_the_same_page_is_another_case(client, sheet):
    client.post("/paperwork/late-entry/", sheet)
    client.post("/paperwork/late-entry/", sheet | {"received_at": "2026-06-30T23:51"})
    assert Case.objects.filter(late_entry__isnull=False).count() == 2


def test_a_paper_call_is_not_reviewed_for_questions_that_the_sheet_lacks(client, sheet):
    client.post("/paperwork/late-entry/", sheet)
    upkeep.catch_up()
    entries = QueueEntry.objects.filter(case=Case.objects.get(late_entry__isnull=False))
    assert not entries.filter(reasons__contains=["open_questions"])


def test_a_paper_call_with_no_decision_or_outcome_stays_open_with_its_note(client, sheet):
    known = {name: value for name, value in sheet.items() if not name.startswith("form-0")}
    blank = dict.fromkeys(("level", "decided_at", "outcome", "closed_at"), "")
    client.post("/paperwork/late-entry/", known | blank | {"note": "The line was cut"})
    case = Case.objects.get(late_entry__isnull=False)
    assert (case.is_open, case.level, case.notes.get().text) == (True, None, "The line was cut")
