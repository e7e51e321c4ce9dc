from datetime import UTC, datetime, timedelta

import psycopg
import time_machine
from django.db import connection
from django.utils import timezone

from audit import seals, verify
from audit.models import Event
from audit.parts import Part
from dispatch.actions.cases import add_note, open_case
from reporting.oversight import nightly
from reporting.oversight.models import Verification
from tests.audit.sealing import as_superuser


def test_it_runs_once_a_night_and_makes_up_for_a_night_that_was_missed(db, monkeypatch):
    monkeypatch.setattr(verify, "parts", lambda: [verify.seal_part()])
    year = timezone.now().year + 2
    # 03:00 in Brussels is 01:00 UTC in July.
    for day, hour, runs in ((1, 12, 1), (1, 23, 1), (2, 0, 1), (2, 1, 2), (2, 2, 2), (4, 15, 3)):
        with time_machine.travel(datetime(year, 7, day, hour, 1, tzinfo=UTC)):
            nightly.run_if_due()
        assert Verification.objects.exclude(finished_at=None).count() == runs, (day, hour)


def test_never_two_at_once_and_a_killed_run_starts_again(db, monkeypatch):
    monkeypatch.setattr(verify, "parts", lambda: [Part("events", Event, lambda span: 1 / 0)])
    Verification.objects.create(asked_at=timezone.now(), started_at=timezone.now())
    with psycopg.connect(**connection.get_connection_params()) as other_worker:
        other_worker.execute(
            "SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [nightly.RUNNING]
        )
        nightly.run_if_due()
        assert Verification.objects.get().finished_at is None
    nightly.run_if_due()
    assert "could not finish" in Verification.objects.get().faults[0][1]["en"]


def test_a_table_that_cannot_be_read_ends_the_run_with_a_fault(supervisor, monkeypatch):
    monkeypatch.setattr(Part, "next_id", lambda part: 1 / 0)
    nightly.ask(supervisor)
    for _ in range(2):
        nightly.run_if_due()
    run = Verification.objects.get()
    assert (run.fault_count, run.covered_since) == (1, None)
    assert "could not finish" in run.faults[0][1]["en"]


def test_the_page_names_the_faults_of_its_own_centre(folder, case, staff, client, supervisor):
    assert "Not verified yet" in client.get("/audit/").text
    theirs = open_case(staff("call_taker", "BBB"))
    seals.seal_all(folder)
    assert "Waiting for the worker" in client.post("/audit/", follow=True).text
    nightly.run_if_due()
    page = client.get("/audit/").text
    assert "The trail was whole" in page
    assert "Sealing is up to date" in page

    as_superuser("UPDATE dispatch_case SET level = '8'")
    client.post("/audit/")
    nightly.run_if_due()
    page = client.get("/audit/")
    assert page.context["faults"] == [
        (case.audit_subject, case.reference, "a dispatch.case row differs from its history")
    ]
    assert page.context["unlisted"] == 1
    assert theirs.reference not in page.text


def test_the_page_says_how_long_sealing_and_verifying_have_been_waiting(
    folder, case, taker, client, supervisor
):
    nightly.ask(supervisor)
    nightly.run_if_due()
    seals.seal_all(folder)
    add_note(taker, case, "Not sealed")
    with time_machine.travel(timezone.now() + timedelta(days=2, minutes=1)):
        client.logout()
        client.force_login(supervisor)
        page = client.get("/audit/").text
    for warning in ("Sealing is behind", "2\xa0days", "did not take place"):
        assert warning in page
