"""The nightly check is held against the full one, on a trail too long for one night."""

import json
import shutil
from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.db import OperationalError, transaction
from django.utils import timezone

from audit import access, seal_folder, seals, verify
from audit.models import PurgeMarker
from audit.parts import HIGHEST, LOWEST, Span
from dispatch.actions.cases import add_note, open_case, update_case
from reporting.oversight import nightly, rotation, stretches
from reporting.oversight.case_file import issuing
from reporting.oversight.models import Stretch, Verification
from tests.audit.sealing import as_superuser
from tests.vigie.test_metrics import scrape  # noqa: F401

pytestmark = pytest.mark.slow
CASE = "(SELECT id FROM dispatch_case WHERE 'case:' || reference = %(subject)s)"
LAST = "subject = %(subject)s AND sequence = 2"
NOTE = f"dispatch_note WHERE case_id = {CASE}"
VERSION = f"dispatch_historicalnote WHERE case_id = {CASE}"
LOOK = "%(subject)s = ANY(subjects)"
TAMPERING = [
    [f"UPDATE audit_event SET reason = 'x' WHERE {LAST}"],
    ["DELETE FROM audit_event WHERE subject = %(subject)s AND sequence = 1"],
    [f"DELETE FROM audit_leaf WHERE {LAST}"],
    [f"DELETE FROM audit_event WHERE {LAST}", f"DELETE FROM audit_leaf WHERE {LAST}"],
    [f"UPDATE dispatch_historicalnote SET text = 'x' WHERE case_id = {CASE}"],
    [f"DELETE FROM {VERSION}"],
    [f"UPDATE dispatch_note SET text = 'x' WHERE case_id = {CASE}"],
    [f"DELETE FROM {NOTE}"],
    [
        f"CREATE TEMPORARY TABLE twin AS SELECT * FROM {NOTE}",
        "UPDATE twin SET id = id + 10 ^ 15",
        "INSERT INTO dispatch_note SELECT * FROM twin",
    ],
    [
        f"CREATE TEMPORARY TABLE twin_version AS SELECT * FROM {VERSION}",
        "UPDATE twin_version SET history_id = nextval('dispatch_historicalnote_history_id_seq')",
        "INSERT INTO dispatch_historicalnote SELECT * FROM twin_version",
    ],
    [f"UPDATE audit_access SET page = 'x' WHERE {LOOK}"],
    [f"DELETE FROM audit_accessterms USING audit_access WHERE id = access_id AND {LOOK}"],
    [f"DELETE FROM audit_access WHERE {LOOK}"],
    [f"DELETE FROM audit_seal WHERE number = (SELECT seal_id FROM audit_leaf WHERE {LAST})"],
    [
        "UPDATE audit_seal SET statement = jsonb_set(statement, '{root}', '\"x\"')"
        f" WHERE number = (SELECT seal_id FROM audit_leaf WHERE {LAST})"
    ],
    [
        f"DELETE FROM {NOTE}",
        f"DELETE FROM {VERSION}",
        f"DELETE FROM dispatch_historicalcase WHERE id = {CASE}",
        f"DELETE FROM dispatch_case WHERE id = {CASE}",
        "DELETE FROM audit_event WHERE subject = %(subject)s",
        "DELETE FROM audit_leaf WHERE subject = %(subject)s",
    ],
]


@pytest.fixture
def night(db, settings, monkeypatch):
    """Go to the next night, and run its check with this allowance."""
    monkeypatch.setattr(stretches, "SIZE", 40)
    monkeypatch.setattr(rotation, "LEAST_COST", 0)
    with time_machine.travel(timezone.now()) as clock:

        def run(rows=10**6):
            settings.NIGHTLY_ROWS = rows
            clock.shift(timedelta(days=1))
            nightly.run_if_due()
            return Verification.objects.last()

        yield run


@pytest.fixture
def work(folder, taker):
    def add(count):
        made = []
        for _ in range(count):
            made.append(case := open_case(taker))
            add_note(taker, case, "A note")
            access.log(taker, "search", "/cases/", [case.audit_subject], "a neighbour")
            seals.seal_all(folder)
        return made

    return add


@pytest.fixture
def tamper(work, folder, staff):
    """Write a case for each kind of fault, and return what commits those faults."""

    def prepare():
        *cases, filed = work(len(TAMPERING) + 1)
        issuing.issue(staff("supervisor"), filed, "A court")
        work(3)

        def commit():
            for case, statements in zip(cases, TAMPERING, strict=True):
                as_superuser(*statements, values={"subject": case.audit_subject})
            as_superuser("UPDATE oversight_casefilecontent SET content = 'x'")
            PurgeMarker.objects.create(subject="case:AAA-1", events=1, statement={})
            *lines, edited, _removed, last = folder.seals.read_bytes().splitlines(keepends=True)
            folder.seals.write_bytes(b"".join([*lines, edited.replace(b"case:", b"x:"), last]))
            expected = full_check()
            assert len(expected) > len(TAMPERING) + 4
            return expected

        return commit

    return prepare


def full_check():
    return {(subject, str(problem)) for subject, problem in verify.faults()}


def found(run):
    return {(subject, worded["en"]) for subject, worded in run.faults}


def test_every_fault_in_new_data_is_found_the_next_night(night, work, tamper, monkeypatch):
    work(1)
    assert night().covered_all
    expected = tamper()()
    monkeypatch.setattr(rotation.Rotation, "_check_oldest", lambda *arguments: None)
    run = night()
    assert (found(run), run.fault_count, run.older_rows) == (expected, len(expected), 0)


def test_every_fault_in_old_data_is_found_in_one_rotation_and_stays(night, tamper, scrape):  # noqa: F811
    commit = tamper()
    size = night().recent_rows
    assert (night().fault_count, night(1).recent_rows) == (0, 0)
    expected, tampered_at, seen, nights = commit(), timezone.now(), set(), 0
    allowance = size // 3
    while nights == 0 or run.covered_since < tampered_at:  # noqa: F821
        run, nights = night(allowance), nights + 1
        assert run.older_rows < allowance + stretches.SIZE
        assert seen <= found(run) <= expected
        seen = found(run)
    assert (seen, 3 <= nights <= 7) == (expected, True)
    assert found(night(1)) == expected
    gauges = scrape()
    assert gauges["vigie_audit_faults"] == len(expected)
    assert 2.9 < gauges["vigie_audit_coverage_age_seconds"] / 86_400 < nights + 0.1


def test_an_old_row_that_changes_and_a_row_that_commits_late_are_new(
    night, work, taker, monkeypatch
):
    (old,) = work(1)
    night(), night()
    monkeypatch.setattr(rotation.Rotation, "_check_oldest", lambda *arguments: None)
    late = open_case(taker)
    as_superuser(
        "CREATE TEMPORARY TABLE late AS SELECT * FROM dispatch_case WHERE id = %s",
        "DELETE FROM dispatch_case WHERE id = %s",
        values=[late.pk],
    )
    night()
    as_superuser("UPDATE late SET address = 'x'", "INSERT INTO dispatch_case SELECT * FROM late")
    update_case(taker, old, {"address": "Here"})
    as_superuser("UPDATE dispatch_case SET address = 'x' WHERE id = %s", values=[old.pk])
    differs = "a dispatch.case row differs from its history"
    assert found(night()) == {(old.audit_subject, differs), (late.audit_subject, differs)}


def test_a_backlog_is_bounded_newest_first_and_the_page_says_so(night, work, client, supervisor):
    def page():
        client.force_login(supervisor)
        return client.get("/audit/").text

    *_, newest = work(3)
    assert not night(100).fault_count
    assert "never been checked" in page()
    Stretch.objects.all().delete()
    as_superuser(*TAMPERING[0], values={"subject": newest.audit_subject})
    run = night(600)
    assert (run.has_backlog, run.covered_since) == (True, None)
    assert max(run.recent_rows, run.older_rows) < 600 + stretches.SIZE
    assert found(run) == {(newest.audit_subject, "entry 2 was altered")}
    assert f"{run.recent_rows} recent and {run.older_rows} older" in page()
    assert "more to catch up" in page()

    as_superuser("UPDATE audit_event SET reason = '' WHERE reason = 'x'")
    client.post("/audit/")
    nightly.run_if_due()
    assert "The trail was whole" in page()
    assert "The last check covered the whole trail" in page()
    night(100)
    assert "No fault was found" in page()
    assert "The whole trail has been covered since" in page()


def test_the_report_of_an_earlier_release_stands_until_all_has_had_its_turn(night, work):
    work(1)
    now, fault = timezone.now(), ["case:AAA-1", {"en": "entry 1 was altered"}]
    Verification.objects.create(
        asked_at=now, started_at=now, finished_at=now, fault_count=1, faults=[fault]
    )
    run = night(100)
    assert (run.faults, run.fault_count, run.covered_since) == ([fault], 1, now)
    assert night().faults == []


def test_a_run_that_loses_the_database_goes_on_from_where_it_was(night, work, monkeypatch):
    work(1)
    check, checked = stretches.check, []

    def failing(part, stretch, now):
        checked.append(result := check(part, stretch, now))
        if len(checked) == 100:
            raise OperationalError
        return result

    monkeypatch.setattr(stretches, "check", failing)
    with pytest.raises(OperationalError):
        night()
    nightly.run_if_due()
    assert Verification.objects.get().covered_all
    assert sum(rows for rows, _ in checked) == sum(p.table.objects.count() for p in verify.parts())


def test_each_machine_checks_its_own_seal_file_and_one_checks_the_rest(
    night, work, folder, settings, tmp_path
):
    work(4)
    shutil.copytree(folder.path, tmp_path / "second")
    first, _second, *rest = folder.seals.read_bytes().splitlines(keepends=True)
    (tmp_path / "second/seals.jsonl").write_bytes(b"".join([first, *rest]))
    as_superuser("DELETE FROM audit_seal WHERE number = 3")
    assert night().fault_count == 1

    settings.SEAL_DIR = str(tmp_path / "second")
    others = Stretch.objects.exclude(part__startswith="seals").values_list("checked_at")
    before = set(others)
    nightly.run_if_due()
    assert (Verification.objects.get().fault_count, set(others.all())) == (2, before)
    settings.SEAL_DIR = str(folder.path)
    assert ("seals", "seals 2 to 2 are missing from the seal file") in found(night())

    with time_machine.travel(timezone.now() + timedelta(days=8)):
        nightly.run_if_due()
        assert Verification.objects.last().fault_count == 2
        Verification.objects.create(asked_at=timezone.now(), is_full=True)
        nightly.run_if_due()
        assert Verification.objects.last().fault_count == 1


def test_seals_cut_at_any_number_show_the_faults_of_the_whole(work, folder):
    def problems(*spans):
        check = verify.seal_part().check
        return sorted(str(problem) for span in spans for _subject, problem in check(span))

    def same_wherever_it_is_cut():
        whole = problems(Span())
        for cut in range(1, 13):
            assert problems(Span(LOWEST, cut - 1), Span(cut, HIGHEST)) == whole, cut
        return whole

    work(2)
    with transaction.atomic():
        work(2)
        transaction.set_rollback(True)
    call_command("seal_audit", accept="Restored")
    retired = folder.private_key.read_bytes()
    seals.rotate(folder)
    work(1)
    assert same_wherever_it_is_cut() == []
    folder.private_key.write_bytes(retired)
    work(4)
    lines = folder.seals.read_bytes().splitlines(keepends=True)
    folder.seals.write_bytes(b"".join([*lines[:7], b"torn\n", *lines[8:]]))
    as_superuser("DELETE FROM audit_leaf WHERE seal_id = 10")
    as_superuser("DELETE FROM audit_seal WHERE number = 10")
    whole = same_wherever_it_is_cut()
    assert "seal 7 is signed by a retired key" in whole
    assert "seals 8 to 8 are missing from the seal file" in whole
    assert "seals 10 to 10 are missing from the database" in whole


def test_the_seal_file_is_not_read_from_its_start(tmp_path, monkeypatch):
    folder, read, lines = seal_folder.SealFolder(tmp_path), seal_folder._read, []
    rows = (json.dumps({"seal": {"number": number}, "leaves": []}) for number in range(1, 10_001))
    folder.seals.write_text("\n".join(rows))
    monkeypatch.setattr(seal_folder, "_read", lambda line: lines.append(line) or read(line))
    assert [seal.number for _place, seal in folder.filed(9998)] == [9998, 9999, 10_000]
    assert len(lines) < 30
