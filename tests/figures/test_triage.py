"""The expected rates are counted here from the plan of calls, and the intervals are SciPy's."""

from collections import Counter
from random import Random

import pytest
from django.http import QueryDict
from scipy.stats import binomtest

from dispatch.actions import cases, engagements, merges, people, triage
from reporting.figures import upkeep
from reporting.figures.forms import Selection
from reporting.figures.triage import rates
from reporting.figures.triage.report import Report
from reporting.reviews.models import QueueEntry
from tests.outcomes.journeys import carried, outcome
from tests.reviews.calls import ROWS, decided, wait

# By the row or red flag that is ticked: its protocol, and the level that the rulebook gives it.
CALLS = {row: (row[:3], int(level)) for level, row in ROWS.items()} | {"NET.stroke": ("000", 4)}


def report(centre):
    upkeep.catch_up()
    selection = Selection(centre, QueryDict())
    assert selection.is_valid()
    return Report(selection)


def test_intervals_are_wilsons():
    for part, whole in ((0, 1), (1, 1), (0, 30), (3, 7), (81, 263), (4999, 5000)):
        expected = binomtest(part, whole).proportion_ci(method="wilson")
        assert rates.Share(part, whole).interval == pytest.approx([100 * end for end in expected])


@pytest.mark.parametrize("count", [12, pytest.param(120, marks=pytest.mark.slow)])
def test_the_rates_equal_a_count_by_hand(client, centre, staff, count):
    dice, counted, known = Random(21), {}, 0
    for _ in range(count):
        person, row = staff(dice.choice(["call_taker", "dispatcher"])), dice.choice(list(CALLS))
        protocol, proposed = CALLS[row]
        level, needed = proposed + dice.choice([0, 0, 1, -1]), dice.randint(2, 8)
        case = cases.open_case(person)
        triage.record_answers(person, case, {"rows": {row: True}})
        triage.decide(person, case, str(level), "As planned")
        if dice.random() < 0.8:
            known += 1
            outcome(case, str(needed))
            verdict = "under" if needed < level else "over" if needed > level else "agreed"
            for key in ("all", protocol, row, person.pk):
                counted.setdefault(key, Counter())[verdict] += 1

    figures = report(centre)
    found = {"all": figures.overall}
    for column in ("protocols", "rows", "flags", "call_taker"):
        found |= rates.by(figures.patients, column)
    assert {key: (each.under, each.over) for key, each in found.items()} == {
        key: ((tally["under"], tally.total()), (tally["over"], tally.total()))
        for key, tally in counted.items()
    }
    assert figures.coverage == (known, count)

    client.force_login(staff("supervisor"))
    page = client.get("/figures/triage/").text
    low, high = binomtest(counted["all"]["under"], known).proportion_ci(method="wilson")
    assert f"({100 * low:.1f}–{100 * high:.1f}\xa0%)" in page
    assert ("Too few for a rate" in page) == (count == 12)
    listed = client.get("/figures/triage/patients/?group=under&protocol=011").context["page"]
    assert listed.paginator.count == counted["011"]["under"]


def test_each_patient_counts_and_an_export_says_so(client, centre, taker, staff):
    case = decided(taker, "7")
    people.add_patient(taker, case, {})
    triage.decide(taker, case, "3", patient=2)
    outcome(case, "2")
    outcome(case, "5", number=2)
    figures = report(centre)
    assert (figures.overall.under, figures.overall.over) == ((1, 2), (1, 2))
    client.force_login(staff("supervisor"))
    line = client.get("/figures/cases.csv").getvalue().decode().splitlines()[1]
    assert line.endswith("2 · SMUR and ambulance | 5 · Ambulance;Under-triage | Over-triage")


def test_arrests_found_on_scene(centre, time, taker, unit):
    def arrest(recognised, guided, arrived, when="found_on_scene"):
        case = cases.open_case(taker)
        engagement = engagements.engage(taker, case, unit("A1"))
        steps = {
            recognised: lambda: triage.record_answers(
                taker, case, {"facts": {"circulation": "arrest"}}
            ),
            guided: lambda: triage.start_card(taker, case, "cpr"),
            arrived: lambda: engagements.set_status(taker, engagement, "on_scene"),
        }
        elapsed = 0
        for seconds in sorted(filter(None, steps)):
            wait(time, seconds=seconds - elapsed)
            elapsed = seconds
            steps[seconds]()
        engagements.set_status(taker, engagement, "available")
        outcome(case, "1", arrest=when)

    arrest(30, 80, 400)
    arrest(70, None, 600)
    arrest(None, None, 800)
    # Entered once the crew had told the room.
    arrest(1100, None, 1000)
    arrest(None, None, 300, when="later")
    recognised, times = report(centre).arrests
    assert recognised == (2, 4)
    assert {name: (count, spread.median) for name, (count, spread) in times.items()} == {
        "to_recognition": (2, 50),
        "to_cpr": (1, 80),
        "to_arrival": (4, 700),
    }


def test_an_answer_that_was_taken_back_recognised_nothing(centre, taker):
    case = cases.open_case(taker)
    for circulation in ("arrest", "normal"):
        triage.record_answers(taker, case, {"facts": {"circulation": circulation}})
    outcome(case, "1", arrest="found_on_scene")
    assert report(centre).arrests.recognised == (0, 1)


@pytest.mark.parametrize("joins", [1, merges.NEW_PATIENT])
def test_a_merge_neither_hides_an_under_triage_nor_moves_the_blame(centre, time, staff, joins):
    taker, first = staff("call_taker"), decided(staff("call_taker"), "7")
    wait(time, minutes=40)
    second = decided(staff("doctor"), "3")
    merges.attach(staff("dispatcher"), first, second, joins)
    upkeep.catch_up()
    outcome(first, "3")
    assert {
        pk: each.under for pk, each in rates.by(report(centre).patients, "call_taker").items()
    } == {taker.pk: (1, 1)}
    assert QueueEntry.objects.get(reasons__contains=["outcome"]).call_taker == taker


def test_an_arrest_in_a_second_call_is_timed_from_that_call(centre, time, taker):
    case = decided(taker, "7")
    carried(case, to=None, until="available")
    wait(time, hours=3)
    people.add_call(taker, case, {})
    wait(time, seconds=40)
    triage.start_card(taker, case, "cpr")
    wait(time, seconds=400)
    carried(case, to=None, by="A2", until="on_scene")
    outcome(case, "1", arrest="found_on_scene")
    times = report(centre).arrests.times
    assert [spread.median for _count, spread in times.values()] == [40, 40, 440]
