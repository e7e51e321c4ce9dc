from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine
from django.core.exceptions import ValidationError

from audit.models import Access
from dispatch import periods
from dispatch.actions import cases

BRUSSELS = ZoneInfo("Europe/Brussels")


def read(first, last):
    with time_machine.travel(datetime(2026, 7, 1, 10, tzinfo=UTC)):
        return periods.read(first, last, BRUSSELS)


@pytest.mark.parametrize(
    "typed",
    [
        *("03/04/2026", "3-4-26", "2026-04-03", "03042026", "3/4", "3 avril", "April 3rd"),
        *("le vendredi 3 avril 2026", "3 apr.", "3.4.2026"),
    ],
)
def test_a_day_is_read_as_people_write_it(typed):
    assert read(typed, typed)[:2] == (date(2026, 4, 3), date(2026, 4, 3))


@pytest.mark.parametrize(
    ("first", "last", "meant"),
    [
        ("25 déc", "", "2025-12-25.."),
        ("25 déc", "3 janvier", "2025-12-25..2026-01-03"),
        ("1/7", "31/7", "2026-07-01..2026-07-31"),
        ("3 mars", "4 mars 2024", "2024-03-03..2024-03-04"),
        ("3/3/2024", "4/3", "2024-03-03..2024-03-04"),
        ("", "29/2", "..2024-02-29"),
        ("hier", "aujourd’hui", "2026-06-30..2026-07-01"),
    ],
)
def test_a_missing_year_is_worked_out(first, last, meant):
    assert str(read(first, last)) == meant


@pytest.mark.parametrize("typed", ["31/02/2026", "soon", "3", "13/13", "1/1/0001", "31/12/9999"])
def test_what_is_no_day_is_quoted_in_the_error(typed):
    with pytest.raises(ValidationError, match=f"“{typed}” is not a day"):
        read("", typed)


@pytest.mark.parametrize("days", [("5/3/2026", "3/3/2026"), ("5 mars", "3 mars")])
def test_days_in_the_wrong_order_are_refused(days):
    with pytest.raises(ValidationError, match="before the first"):
        read(*days)


@pytest.fixture
def night(taker):
    """The last minute of 2 March, the first and last of the 3rd, and the first of the 4th."""
    opened = []
    for day, hour, minute in ((2, 23, 59), (3, 0, 0), (3, 23, 59), (4, 0, 0)):
        at = datetime(2026, 3, day, hour, minute, tzinfo=BRUSSELS)
        opened.append(cases.create_case(taker, {"address": "Rue Haute"}, {}, taker, at).reference)
    return opened


@pytest.mark.parametrize(
    ("asked", "places"),
    [
        ({"from": "3/3/2026", "to": "2026-03-03"}, [2, 1]),
        ({"from": "3/3/2026", "q": "haute"}, [3, 2, 1]),
        ({"to": "3/3/2026", "q": "hautte"}, [2, 1, 0]),
        ({"to": "3/3/2026", "q": "basse"}, []),
    ],
)
def test_both_days_count_in_the_centres_time(client, api, taker, night, asked, places):
    client.force_login(taker)
    page, wanted = client.get("/cases/", asked).context, [night[place] for place in places]
    assert [case.reference for case in page["cases"] + page["similar"]] == wanted
    assert [c["reference"] for c in api.get("/api/v1/cases/", asked).data["results"]] == wanted


@pytest.mark.parametrize("few", [0, 100])
def test_the_api_keeps_the_days_from_page_to_page(api, taker, night, monkeypatch, few):
    monkeypatch.setattr("dispatch.api.views.NewestFirst.page_size", 2)
    monkeypatch.setattr("dispatch.search.FEW", few)
    at = datetime(2026, 3, 3, 12, tzinfo=BRUSSELS)
    ties = [cases.create_case(taker, {"address": "Haute"}, {}, taker, at) for _ in range(3)]
    answer = api.get("/api/v1/cases/", {"from": "2026-03-03", "q": "haute"}).data
    found = list(answer["results"])
    while answer["next"]:
        answer = api.get(answer["next"]).data
        found += answer["results"]
    expected = [night[3], night[2], *(case.reference for case in reversed(ties)), night[1]]
    assert [case["reference"] for case in found] == expected


def test_the_page_keeps_and_logs_the_days(client, api, taker, night, monkeypatch):
    monkeypatch.setattr("dispatch.views.PAGE", 1)
    client.force_login(taker)
    page = client.get("/cases/", {"q": "haute", "from": "2026-03-03"})
    assert "from=2026-03-03&amp;before=" in page.text
    entry = Access.objects.get(kind="search")
    assert (entry.terms.text, entry.subjects) == ("haute [2026-03-03..]", [f"case:{night[3]}"])
    assert "First day: “soon” is not a day" in client.get("/cases/", {"from": "soon"}).text
    assert "is not a day" in api.get("/api/v1/cases/", {"to": "soon"}).data["to"][0]
