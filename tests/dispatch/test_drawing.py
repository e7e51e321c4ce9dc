"""A board that says when it was read is sent only the rows that it lacks."""

import re
import time

import pytest

from audit import access
from audit.models import Access
from dispatch.actions import cases
from dispatch.room import drawing, pace

BOARD = "/board/state/"


@pytest.fixture
def board(client, taker):
    client.force_login(taker)
    return lambda **asked: client.get(BOARD, asked)


def rows(response, sent="digest"):
    """The digests of the rows, or with `same` of the stubs, by reference."""
    tags = re.findall(rf'<a [^>]*data-{sent}="[^>]*>', response.text)
    return {
        re.search('data-key="([^"]+)', tag)[1]: re.search(f'data-{sent}="([^"]+)', tag)[1]
        for tag in tags
    }


def test_only_what_changed_is_sent_and_the_rest_is_named_by_its_digest(board, taker, case):
    same, closed = cases.open_case(taker), cases.open_case(taker)
    whole = board()
    cases.update_case(taker, case, {"complaint": "A fall"})
    cases.close_case(taker, closed, "false_call")
    new = cases.open_case(taker)
    part = board(since=whole["X-Since"])
    assert rows(part, "same") == {same.reference: rows(whole)[same.reference]}
    assert rows(part).keys() == {case.reference, new.reference}
    assert "A fall" in part.text
    assert (rows(part) | rows(part, "same"), part["X-Version"]) == (
        rows(again := board()),
        again["X-Version"],
    )


@pytest.mark.parametrize("since", [None, "", "yesterday", "-5", "9" * 5000])
def test_a_page_that_does_not_say_when_gets_every_row(board, case, since):
    board()
    answer = board(version="old", **({} if since is None else {"since": since}))
    assert (list(rows(answer)), rows(answer, "same")) == ([case.reference], {})


def test_a_process_that_has_just_started_sends_every_row(board, case):
    since = board()["X-Since"]
    drawing._last_rows.clear()
    assert list(rows(board(since=since))) == [case.reference]


def test_a_page_is_never_sent_an_older_board_unless_a_clock_was_put_back(board, case):
    read_at = int(board()["X-Since"])
    assert board(version="newer", since=read_at + 2900).status_code == 204
    assert board(version="newer", since=read_at + 60_000).status_code == 200


def test_a_reading_is_cut_short_only_by_a_commit(board, taker, case, monkeypatch):
    monkeypatch.setattr(drawing, "SHARED_SECONDS", 60)
    monkeypatch.setattr(pace, "seconds_between_readings", lambda: 0)
    # A test's own writes are never committed.
    snapshot = ["before"]
    monkeypatch.setattr(drawing, "_moment", lambda: (snapshot[0], time.time_ns() // 10**6))
    first = board()
    asked = {"version": first["X-Version"], "since": first["X-Since"]}
    cases.update_case(taker, case, {"complaint": "A fall"})
    assert board(**asked).status_code == 204
    snapshot[0] = "after"
    assert "A fall" in board(**asked).text


@pytest.mark.parametrize(("used", "soon", "seconds"), [(1, True, 0.1), (900, False, 1.5)])
def test_a_busy_process_slows_the_boards_down(board, monkeypatch, used, soon, seconds):
    monkeypatch.setattr(pace, "WINDOW_SECONDS", 500)
    monkeypatch.setattr(pace, "_window", (time.monotonic() - 1000, time.process_time() - used, 0))
    assert ("X-Ask-Soon" in board().headers, pace.seconds_between_readings()) == (soon, seconds)


def test_a_row_that_is_not_sent_again_is_still_logged_as_seen(clock, board, taker, case):
    since = board()["X-Since"]
    clock.shift(access.FOLD_SECONDS)
    assert list(rows(board(since=since), "same")) == [case.reference]
    looks = Access.objects.filter(user=taker, page=BOARD)
    assert [look.subjects for look in looks] == [[case.audit_subject]] * 2
