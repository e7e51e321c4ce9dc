"""Brussels went from 02:00 to 03:00 on Sunday 29 March 2026, at 01:00 UTC.

The expected values are worked out by hand from the steps below.
"""

import html
import re
from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from accounts.actions import update_centre
from dispatch.actions import callbacks, cases, engagements, merges, people, triage
from dispatch.models import Decision
from reporting.figures import deriving, upkeep
from reporting.figures.models import CaseFigures, Change
from reporting.reviews.actions import finish
from tests.reviews.calls import ROWS, decided, proposing, wait

MARCH = "start=2026-03-28&end=2026-03-30"


@pytest.fixture
def show(client, staff):
    def get(path="/figures/", query=MARCH):
        upkeep.catch_up()
        client.force_login(staff("supervisor"))
        return client.get(f"{path}?{query}" if query else path)

    return get


@pytest.fixture
def weekend(time, taker, staff, unit):
    def call(utc, proposed, level, seconds, user=taker):
        time.move_to(datetime.fromisoformat(f"2026-03-{utc}Z"))
        case = proposing(user, proposed)
        wait(time, seconds=seconds)
        triage.decide(user, case, level, "A reason")
        return case

    def drive(case, name, **steps):
        engagement = engagements.engage(taker, case, unit(name))
        for status, seconds in steps.items():
            wait(time, seconds=seconds)
            engagements.set_status(taker, engagement, status)

    call("27T22:59:59", "5", "5", 1)  # Friday 23:59:59: before the period.
    a = call("27T23:00:00", "5", "5", 20)  # Saturday 00:00.
    drive(a, "A1", en_route=60, on_scene=300, available=600)
    b = call("29T00:59:30", "3", "5", 60)  # Sunday 01:59:30, and decided at 03:00:30.
    drive(b, "A1", en_route=120, on_scene=500, transporting=1000, available=900)
    c = call("29T01:30:00", "3", "4", 60.5, staff("dispatcher"))  # Sunday 03:30.
    d = call("29T22:10:00", "7", "5", 200)  # Monday 00:10.
    e = cases.open_case(taker)  # Monday 00:13, and never decided.
    merges.attach(taker, cases.open_case(taker), e)
    call("30T22:00:00", "5", "5", 1)  # Tuesday 00:00: after the period.
    cases.open_case(staff("call_taker", "BBB"))
    supervisor = staff("supervisor")
    finish(supervisor, a, taker, [], "7", "Too much")
    finish(supervisor, a, taker, [], "5")
    finish(supervisor, b, taker, [], "3", "Too little")
    finish(supervisor, d, taker, [], "7", "Too much")
    return dict(zip("abcde", (a, b, c, d, e), strict=True))


def listed(page, weekend):
    names = {case.reference: name for name, case in weekend.items()}
    return "".join(names[found] for found in re.findall(r'href="/cases/(AAA[^/]+)/"', page.text))


def test_a_weekend_across_the_change_to_summer_time(weekend, show, staff):
    page = show()
    summary = page.context["charts"].summary
    saturday, sunday, monday = (date(2026, 3, day) for day in (28, 29, 30))
    assert summary.by_hour == {(saturday, 0): 1, (sunday, 1): 1, (sunday, 3): 1, (monday, 0): 2}
    # Of 20, 60, 60.5 and 200: halfway from 60 to 60.5, and seven tenths from 60.5 to 200.
    assert summary.times.pop("to_decision") == pytest.approx((60.25, 158.15))
    assert summary.times.pop("to_arrival") == (530, 650)
    assert summary.times == {"turnout": (90, 114), "travel": (400, 480), "on_scene": (800, 960)}
    counts = {"in_target": 2, "undecided": 1, "followed": 1, "lowered": 2, "raised": 1}
    counts |= {"under": 1, "over": 1, "agreed": 1}
    assert {key: summary.counts[key] for key in counts} == counts
    assert summary.overrides == [(ROWS["3"], 2, 0, 2), (ROWS["7"], 0, 1, 1)]
    assert "<b>50.0\xa0%</b> Decided within 60 s" in page.text

    behind = {
        "group=to_decision": "dcba",
        "group=in_target": "ba",
        "group=band_2": "c",
        "group=under": "b",
        "weekday=7": "cb",
        "weekday=7&hour=3": "c",
        f"row={ROWS['3']}&group=lowered": "cb",
        f"row={ROWS['7']}&group=raised": "d",
    }
    for query, names in behind.items():
        assert f'{MARCH}&{query}"' in html.unescape(page.text)
        assert listed(show("/figures/cases/", f"{MARCH}&{query}"), weekend) == names

    filters = {"protocol=033": "cb", "level=5": "dba", f"call_taker={staff('dispatcher').pk}": "c"}
    for query, names in filters.items():
        charts = show(query=f"{MARCH}&{query}").context["charts"]
        assert (charts.total, listed(show(charts.url(), ""), weekend)) == (len(names), names)

    before = list(CaseFigures.objects.order_by("pk").values())
    CaseFigures.objects.all().delete()
    call_command("rebuild_figures")
    assert list(CaseFigures.objects.order_by("pk").values()) == before


def test_an_overridden_row_leads_to_the_editor(time, taker, staff, show, client):
    triage.decide(taker, proposing(taker, "3"), "5", "Walking")
    assert f'href="/protocols/033/#{ROWS["3"]}"' in show(query="").text
    client.force_login(staff("medical_director"))
    (link,) = re.findall(r'href="([^"]+)">Open in the editor', client.get("/figures/").text)
    assert 'name="edit" value="033"' in client.get(link).text


def test_the_hour_that_october_repeats_counts_twice(time, taker, show):
    for hour in (0, 1):
        time.move_to(datetime(2026, 10, 25, hour, 30, tzinfo=UTC))
        cases.open_case(taker)
    summary = show(query="").context["charts"].summary
    assert summary.by_hour == {(date(2026, 10, 25), 2): 2}


def test_phone_cpr_is_timed_from_the_call_that_led_to_it(time, taker, show):
    def arrest(case, seconds=None):
        triage.record_answers(taker, case, {"facts": {"circulation": "arrest"}})
        triage.decide(taker, case, "1")
        if seconds:
            wait(time, seconds=seconds)
            triage.start_card(taker, case, "cpr")

    arrest(cases.open_case(taker), 50)
    arrest(cases.open_case(taker))
    worse = decided(taker, "7")
    triage.start_card(taker, worse, "bleeding")
    wait(time, hours=3)
    people.add_call(taker, worse, {})
    arrest(worse, 150)
    summary = show(query="").context["charts"].summary
    assert (summary.times["to_cpr"], summary.counts["cpr_not_started"]) == ((100, 140), 1)


def test_phone_cpr_begun_in_a_repeat_call_counts_for_its_case(time, taker, show):
    case = decided(taker, "7")
    wait(time, minutes=20)
    repeat = cases.open_case(taker)
    triage.record_answers(taker, repeat, {"facts": {"circulation": "arrest"}})
    triage.decide(taker, repeat, "1")
    wait(time, seconds=40)
    triage.start_card(taker, repeat, "cpr")
    merges.attach(taker, repeat, case)
    summary = show(query="").context["charts"].summary
    assert (summary.times["to_cpr"], summary.counts["cpr_not_started"]) == ((40, 40), 0)


def test_a_callback_is_judged_by_its_first_attempt(time, taker, staff, show):
    """The centre allows ten minutes."""
    case, due = cases.open_case(taker), timezone.now() + timedelta(minutes=5)
    retried, late, needless, dropped, _forgotten = (
        callbacks.schedule(taker, case, due, "News") for _ in range(5)
    )
    callbacks.schedule(taker, case, due + timedelta(days=1), "Not due yet")
    wait(time, minutes=14)
    callbacks.log_attempt(taker, retried, "no_answer")
    callbacks.cancel(taker, needless, "She rang")
    wait(time, minutes=2)
    callbacks.log_attempt(taker, late, "reached")
    callbacks.cancel(taker, dropped, "Too late")
    wait(time, minutes=60)
    callbacks.log_attempt(taker, retried, "reached")
    update_centre(staff("administrator"), case.centre, {"callback_grace": 200})
    counts = show(query="").context["charts"].summary.counts
    assert (counts["on_time"], counts["late"]) == (1, 3)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("start=2026-02-30", "Enter a valid date"),
        ("start=2026-03-02&end=2026-03-01", "earlier date first"),
        ("start=2024-01-01&end=2026-03-01", "1 to 366 days"),
        ("start=9999-12-31&end=9999-12-31", "less than or equal"),
        ("call_taker=99999999999999999999", "Select a valid choice"),
    ],
)
def test_a_bad_filter_is_named(show, query, cause):
    for path in ("/figures/", "/figures/cases/", "/figures/cases.csv"):
        answer = show(path, query)
        assert (answer.status_code, cause in answer.text) == (400, True)


def test_a_case_that_fails_holds_up_no_other_and_is_owned_up_to(taker, show, monkeypatch, time):
    bad, good, real = cases.open_case(taker), cases.open_case(taker), upkeep.figures_of
    monkeypatch.setattr(upkeep, "figures_of", lambda found: 1 / 0 if bad in found else real(found))
    assert "1 change is not counted yet" in show(query="").text
    assert CaseFigures.objects.get().case == good
    monkeypatch.undo()
    wait(time, minutes=11)
    assert "Up to date" in show(query="").text
    assert CaseFigures.objects.count() == 2


@pytest.mark.parametrize(
    ("first", "last", "is_counted"), [(10, 0, False), (10, 5, True), (40, 0, True)]
)
def test_the_worker_leaves_a_changing_case_for_a_while(case, taker, first, last, is_counted):
    triage.decide(taker, case, "5")
    now = timezone.now()
    Change.objects.update(at=now - timedelta(seconds=first))
    Change.objects.create(subject=case.audit_subject, at=now - timedelta(seconds=last))
    upkeep.catch_up(waits_for_quiet=True)
    assert CaseFigures.objects.exists() == is_counted


def test_a_change_that_commits_late_with_an_early_id_is_counted(case, taker):
    upkeep.catch_up()
    triage.decide(taker, case, "5")
    Change.objects.update(id=0)
    upkeep.catch_up()
    assert CaseFigures.objects.get().level == "5"


@pytest.mark.parametrize("doubts", [[], [ROWS["3"]]])
def test_a_proposal_with_no_row_that_holds_counts_for_adherence(case, doubts):
    decision = Decision(level="5", proposed_level="3", proposal={"matched": [], "doubts": doubts})
    figures = deriving._overrides(case, [decision])
    assert (figures["adherence"], figures["lowered_rows"]) == ("lowered", doubts)
