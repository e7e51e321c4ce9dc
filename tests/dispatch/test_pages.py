import re
from datetime import UTC, datetime
from html import unescape

import pytest
import time_machine

from dispatch.actions import cases, people, triage
from protocols.engine import files

SCRIPT = "<script>alert('x')</script>"


@pytest.fixture
def page(client, taker):
    client.force_login(taker)
    return client


def words(response):
    return " ".join(unescape(re.sub("<[^>]+>", " ", response.text)).split())


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("", True),
        ("lefevre", True),
        ("ZOË lef", True),
        ("eglise 12b", True),
        ("l'Église", True),
        ("0470 00 00 01", True),
        ("+32 470.00.00.01", True),
        ("047000", True),
        ("voisin", True),
        ("lefevre dupont", False),
        ("0470 00 00 02", False),
        ("'; -- & | ! :* \\", False),
    ],
)
def test_search(page, api, taker, query, found):
    call = {"phone": "0470/00.00.01", "caller_name": "Le voisin"}
    case = cases.open_case(taker, {"address": "Rue de l’Église 12B"}, call)
    people.update_patient(taker, case, 1, {"given_name": "Zoé", "family_name": "Lefèvre"})
    assert (case.reference in page.get("/cases/", {"q": query}).text) == found
    assert len(api.get("/api/v1/cases/", {"q": query}).data["results"]) == found


@pytest.mark.parametrize("newest", [3, 100])
@pytest.mark.parametrize("query", ["rue", "rue haute", "basse rue", "rue hautte", "bsase rue"])
def test_common_and_rare_words_give_every_match_page_after_page(
    api, taker, staff, monkeypatch, query, newest
):
    monkeypatch.setattr("dispatch.search.SAMPLE", 4)
    monkeypatch.setattr("dispatch.search.NEWEST", newest)
    monkeypatch.setattr("dispatch.api.views.NewestFirst.page_size", 2)
    addresses = ["Rue Basse", "Place Basse", *["Rue Haute", "Place Haute", "Rue Haute"] * 3]
    opened = [cases.open_case(taker, {"address": address}) for address in addresses]
    cases.open_case(staff("call_taker", "BBB"), {"address": "Rue Haute"})
    meant = query.replace("hautte", "haute").replace("bsase", "basse")
    expected = [c for c in opened if set(meant.split()) <= set(c.address.lower().split())]
    answer = api.get("/api/v1/cases/", {"q": query}).data
    found = list(answer["results"])
    while answer["next"]:
        answer = api.get(answer["next"]).data
        found += answer["results"]
    assert [one["reference"] for one in found] == [c.reference for c in reversed(expected)]


def test_a_case_is_found_by_its_reference_or_its_last_digits(page, case):
    for query in (case.reference.lower(), case.reference[4:], case.reference[-4:]):
        assert case.get_absolute_url() in page.get("/cases/", {"q": query}).text
    assert case.reference not in page.get("/cases/", {"state": "closed"}).text


def test_the_list_pages_and_its_queries_do_not_grow(page, taker, case, django_assert_num_queries):
    for _ in range(50):
        triage.decide(taker, cases.open_case(taker), "5")
    # Only the first look is written to the access log.
    page.get("/cases/")
    with django_assert_num_queries(6):
        first = page.get("/cases/")
    assert case.reference not in first.text
    assert case.reference in page.get("/cases/", {"before": first.context["older"]}).text


def test_the_timeline_tells_the_call_in_words_and_in_the_centres_time(page, taker):
    with time_machine.travel(datetime(2026, 7, 1, 10, tzinfo=UTC), tick=False) as clock:
        case = cases.open_case(taker)
        triage.record_answers(
            taker, case, {"protocols": ["011"], "facts": {"pain": 5, "age": "3m"}}
        )
        triage.record_answers(taker, case, {"facts": {"pain": 8}})
        clock.shift(42)
        triage.decide(taker, case, "5", "The doctor insists")
    text = words(page.get(case.get_absolute_url()))
    for expected in (
        "12:00:42 +42 s Decision recorded 5 Test call_taker",
        "Age 3 months",
        "Pain 5 /10 → 8 /10",
        "Proposed level 3 · PIT → 2 · SMUR and ambulance",
        "Reason The doctor insists",
        "Because Pain still present › Strong",
        "011 Chest pain v1",
    ):
        assert expected in text
    page.cookies["django_language"] = "nl"
    assert "Leeftijd 3 maanden" in words(page.get(case.get_absolute_url()))


def test_users_text_stays_text(page, taker):
    case = cases.open_case(taker, {"address": SCRIPT, "complaint": SCRIPT}, {"phone": SCRIPT})
    people.update_patient(taker, case, 1, {"family_name": SCRIPT})
    triage.record_answers(taker, case, {"facts": {"dnr_reported_by": SCRIPT}})
    triage.decide(taker, case, "1", SCRIPT)
    cases.add_note(taker, case, SCRIPT)
    base = case.get_absolute_url()
    for path in ("/cases/", base, base + "console/"):
        text = page.get(path, {"q": SCRIPT}).text
        assert "alert(" in text
        assert "<script>alert" not in text
    assert "<script>" not in "".join(page.get(base + "console/state/").json()["panels"].values())


def test_a_case_is_requalified_closed_and_reopened_from_its_page(page, case):
    def submit(form, **fields):
        data = {f"{form}-{name}": value for name, value in fields.items()}
        return page.post(case.get_absolute_url(), {"form": form, **data}, follow=True)

    console = submit("requalify", patient=1, protocols="033", reason="A fall")
    assert console.request["PATH_INFO"].endswith("/console/")
    stale = submit("close", outcome="advice", outcome_note="Kept", revision=1)
    assert (stale.status_code, "has changed since" in stale.text) == (400, True)
    assert 'value="Kept"' in stale.text
    assert 'name="close-revision" value="2"' in stale.text
    assert "Closed · Advice only" in words(submit("close", outcome="advice", revision=2))
    assert "Afterwards" in submit("note", text="Afterwards").text
    assert "State Closed → Open" in words(submit("reopen", reason="Called again"))


@pytest.mark.parametrize("language", ["fr", "nl", "en"])
def test_the_console_renders_every_protocol(page, taker, case, language):
    numbers = list(files.shipped("be").protocols)[1:-1]
    triage.record_answers(taker, case, {"protocols": numbers})
    page.cookies["django_language"] = language
    state = page.get(case.get_absolute_url() + "console/state/").json()
    assert [number for number, _ in state["sheets"]] == numbers
    assert state["proposed_level"] is None
    title = files.shipped("be").protocols["011"].title[language]
    assert title in dict(state["sheets"])["011"]


def test_an_idle_console_costs_little(page, case, django_assert_num_queries):
    path = case.get_absolute_url() + "console/state/"
    revision = page.get(path).json()["revision"]
    with django_assert_num_queries(4):
        assert page.get(path, {"revision": revision}).status_code == 204
