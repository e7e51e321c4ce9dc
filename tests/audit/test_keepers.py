"""Two machines, each with its own seal folder. A rollback stands for what a failover loses."""

import shutil
from contextlib import contextmanager
from itertools import count

import pytest
from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from audit import failovers, losses, seals, tasks
from audit.models import Failover, Keeper, Leaf, Seal
from audit.seal_folder import SealFolder
from audit.verify_seals import SealCheck
from dispatch.actions.cases import add_note, open_case
from reporting.oversight import tasks as oversight_tasks
from reporting.oversight.models import Verification

Problem = Keeper.Problem


@pytest.fixture
def first(folder, case):
    seals.seal_all(folder)
    return folder


@pytest.fixture
def second(first, tmp_path):
    copy = SealFolder(shutil.copytree(first.path, tmp_path / "second"))
    seals.seal(copy)
    return copy


@pytest.fixture
def work(case, taker):
    """A note, sealed by each of these folders in turn."""

    def add(*folders):
        for folder in folders:
            add_note(taker, case, "More")
            assert seals.seal(folder) >= 1

    return add


@pytest.fixture
def replication(monkeypatch):
    state = {"timeline": 1, "synchronous": False}
    monkeypatch.setattr(failovers, "server", lambda: failovers.Server(**state))
    return state


@pytest.fixture
def lost_in_a_failover(replication):
    timelines = count(2)

    @contextmanager
    def block():
        with transaction.atomic():
            yield
            transaction.set_rollback(True)
        replication["timeline"] = timeline = next(timelines)
        Failover.objects.create(timeline=timeline, noticed_at=timezone.now(), skipped_from={})

    return block


def numbers(folder):
    return [seal.number for _, seal in folder.filed()]


def problems(folder):
    return [str(fault.problem) for fault in SealCheck(folder).faults()]


def stops(folder):
    with pytest.raises(seals.Stopped) as stop:
        seals.seal(folder)
    return stop.value.problem


def accept(folder, settings):
    settings.SEAL_DIR = str(folder.path)
    call_command("seal_audit", accept="The primary’s disk failed")


def test_two_machines_take_turns_and_both_files_are_whole(first, second, work):
    work(first, second, second, first, first, first)
    assert (numbers(second), problems(second)) == ([1, 2, 3, 4], [])
    seals.seal(second)
    assert numbers(first) == [1, 2, 3, 4, 5, 6, 7]
    assert first.seals.read_bytes() == second.seals.read_bytes()
    assert problems(first) == problems(second) == []


def test_a_machine_that_was_long_away_copies_before_it_seals(first, second, work, monkeypatch):
    monkeypatch.setattr(seals, "FILED_AT_ONCE", 2)
    work(first, first, first)
    assert stops(second) == Problem.FILING
    work(second)
    assert numbers(second) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("has_a_key_of_its_own", [False, True])
def test_a_machine_without_the_key_signs_nothing_and_says_so(
    first, work, tmp_path, settings, caplog, has_a_key_of_its_own
):
    stranger = SealFolder(tmp_path / "stranger")
    if has_a_key_of_its_own:
        stranger.new_key()
    settings.SEAL_DIR = str(stranger.path)
    tasks.seal()
    tasks.seal()
    assert caplog.text.count("Copy the seal folder from a machine that seals") == 1
    work(first)
    assert stops(stranger) == Problem.NO_KEY
    assert (numbers(stranger), problems(first)) == ([], [])

    order = Verification.objects.create(asked_at=timezone.now())
    oversight_tasks.verify()
    order.refresh_from_db()
    assert order.started_at is None


def test_a_machine_that_missed_a_new_key_stops_until_it_has_it(first, second, work):
    seals.rotate(first)
    work(second, first)
    assert stops(second) == Problem.NO_KEY
    for file in (first.public_keys, first.private_key):
        shutil.copy(file, second.path)
    work(second)
    assert problems(second) == []


def test_after_a_loss_the_longest_file_goes_on(first, second, work, lost_in_a_failover, settings):
    with lost_in_a_failover():
        work(second, first, first)
    assert (stops(second), losses.seals_lost()) == (Problem.WAITING, 1)
    work(first, second)
    assert losses.seals_lost() == 3
    assert list(Seal.objects.order_by("pk").values_list("pk", flat=True)) == [1, 5, 6]
    assert "seals 2 to 4 are missing from the database" in problems(first)

    accept(first, settings)
    seals.seal(second)
    assert (losses.seals_lost(), problems(first), problems(second)) == (0, [], [])


def test_the_shorter_file_waits_even_once_both_have_reported(
    first, second, work, lost_in_a_failover
):
    with lost_in_a_failover():
        work(second, first)
    assert stops(first) == stops(second) == Problem.WAITING
    work(first)
    assert numbers(first) == [1, 2, 3, 4]


def test_a_dead_machine_is_waited_for_only_if_seals_may_be_lost(
    clock, first, second, work, replication, lost_in_a_failover, settings
):
    with lost_in_a_failover():
        pass
    clock.shift(3600)
    assert stops(second) == Problem.WAITING
    accept(second, settings)

    replication["synchronous"] = True
    work(first, second)
    with lost_in_a_failover():
        pass
    assert stops(second) == Problem.WAITING
    clock.shift(31)
    work(second, first)
    assert problems(first) == []


def test_a_machine_that_comes_back_with_lost_seals_never_adds_to_them(
    clock, first, second, work, lost_in_a_failover, settings, taker
):
    with lost_in_a_failover():
        gone = open_case(taker, {}, {})
        work(first, first, first)
    clock.shift(60)
    accept(second, settings)
    assert losses.seals_lost() == 0

    for _ in range(4):
        assert stops(first) == Problem.DIFFERS
        work(second)
    assert (numbers(first), losses.seals_lost()) == ([1, 2, 3, 4], 3)
    assert gone.audit_subject in losses.outstanding().get().subjects
    assert problems(second) == []


def test_a_loss_shows_to_the_supervisor_and_in_health_until_it_is_accepted(
    first, case, taker, staff, client, lost_in_a_failover, settings
):
    with lost_in_a_failover():
        gone = open_case(taker, {}, {})
        add_note(taker, case, "The door code is 12")
        seals.seal(first)
    tasks.seal()

    def notices_of(user):
        client.force_login(user)
        return client.get("/notices/").text

    assert "Check your calls, units and callbacks" in notices_of(taker)
    assert "See the lost cases" not in notices_of(taker)
    assert "See the lost cases" in notices_of(staff("supervisor"))
    page = client.get("/audit/")
    assert page.context["vanished_cases"] == [gone.reference]
    assert page.context["damaged_cases"] == [case.reference]
    ((since, until),) = page.context["lost_periods"]
    assert gone.opened_at <= since <= until
    assert "The database has lost sealed entries" in page.text
    assert client.get("/health/").json()["sealed_entries"] == "lost"

    accept(first, settings)
    page = client.get("/audit/").text
    assert "lost sealed entries" not in page
    assert gone.reference in page
    assert "were lost" not in notices_of(taker)
    assert "sealed_entries" not in client.get("/health/").json()
    assert not Leaf.objects.filter(seal=None).exists()


def test_a_case_tells_of_each_of_its_losses_even_once_they_are_accepted(
    first, case, taker, staff, client, lost_in_a_failover, settings
):
    whole = open_case(taker, {}, {})
    for _ in range(2):
        with lost_in_a_failover():
            add_note(taker, case, "The door code is 12")
            seals.seal(first)
        tasks.seal()
        accept(first, settings)

    client.force_login(staff("supervisor"))
    warning = "lost entries of this case"
    assert client.get("/board/state/").text.count("Entries lost") == 1
    assert client.get(f"/cases/{case.reference}/desk/").text.count(warning) == 2
    assert client.get(case.get_absolute_url()).text.count(warning) == 2
    assert warning not in client.get(whole.get_absolute_url()).text
    assert len(client.get("/audit/").context["lost_periods"]) == 2
