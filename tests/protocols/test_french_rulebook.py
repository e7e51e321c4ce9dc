"""Expected values are from annex 2 and § II-2-5 of IPOPS 11, and from the SAS recommendation."""

import re
from collections import Counter
from pathlib import Path

import pytest

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.search import search
from protocols.engine.triage import evaluate

SOURCE = Path(__file__).parents[3] / "shared/sources/sdis01-ipops11.txt"


@pytest.fixture(scope="module")
def fr():
    return files.shipped("fr")


def propose(book, *ticked, protocols=(), **facts):
    given = {"protocols": list(protocols), "facts": facts, "rows": dict.fromkeys(ticked, True)}
    return evaluate(book, merge(book, Answers(), given))


def mark(book, key):
    """The annex's SSSM column, worked out from what the row sends in and out of a SMUR town."""
    outside, inside = (propose(book, key, smur_station=value) for value in (False, True))
    assert (outside.level, inside.level) == ("P0", "P0")
    assert {"vsav", "smur"} <= set(inside.resources)
    if "imp" in outside.resources:
        return "IMP"
    assert "sssm" in outside.resources
    assert ("sssm" in inside.resources) != ("sssm" in inside.offered_at("P0"))
    return "X" if "sssm" in inside.resources else "X*"


def reflexes(book):
    return [(n.row.codes, mark(book, key)) for key, n in book.nodes.items() if n.row.codes]


def test_there_are_thirty_reflex_departures(fr):
    assert Counter(mark for _, mark in reflexes(fr)) == {"X*": 16, "X": 9, "IMP": 5}


@pytest.mark.skipif(not SOURCE.exists(), reason="the source is not beside the project")
def test_each_has_the_codes_and_the_mark_of_the_annex(fr):
    text = SOURCE.read_text()
    lines = text[text.index("Motif d'appel\tCode") :].splitlines()[1:31]
    expected = []
    for line in lines:
        _reason, codes, _vsav, sssm = line.split("\t")
        codes = codes.replace(" avec notion de victime", "")
        mark = sssm if sssm == "IMP" else "X" + sssm[1:]
        expected.append((tuple(re.split(" ?/ ?", codes)), mark))
    assert Counter(reflexes(fr)) == Counter(expected)


@pytest.mark.parametrize(
    ("facts", "at_once"),
    [
        ({}, True),
        ({"smur_station": True}, False),
        ({"smur_station": True, "serious_victims": 1, "victims": 5}, False),
        ({"smur_station": True, "serious_victims": 2}, True),
        ({"smur_station": True, "victims": 6}, True),
    ],
)
def test_in_a_smur_town_the_sssm_is_offered_unless_victims_are_many(fr, facts, at_once):
    proposal = propose(fr, "020.drowning", **facts)
    assert ("sssm" in proposal.resources) == at_once
    assert proposal.summary().get("offered") == (None if at_once else ["sssm"])


def test_a_row_that_sends_the_sssm_wins_over_one_that_offers_it(fr):
    proposal = propose(fr, "010.burn", "050.fire", smur_station=True)
    assert ("sssm" in proposal.resources, proposal.offered_at("P0")) == (True, [])


def test_vital_signs_alone_give_a_p0_and_nothing_gives_nothing(fr):
    arrest = propose(fr, circulation="arrest")
    assert (arrest.level, arrest.actions) == ("P0", ["phone_cpr"])
    assert propose(fr, "000.suspected").level == "P0"
    assert {propose(fr, protocols=[number]).level for number in fr.protocols} == {None}
    assert search(fr, "il s’est noyé")[0].number == "020"


def test_no_one_is_told_to_stay_home_once_a_more_urgent_row_holds(fr):
    proposal = propose(fr, "050.poisoning", protocols=["COVID"], risk_zone=True, **WELL)
    assert not any(proposal.shows(prompt) for prompt in fr.protocols["COVID"].advice)
    assert proposal.actions == []


WELL = {"respiratory_signs": False, "feverish": False}


@pytest.mark.parametrize(
    ("facts", "level", "callback", "advice"),
    [
        (WELL | {"risk_zone": False, "wants_doctor": False}, "P3", False, "0 800 130 000"),
        (WELL | {"risk_zone": False, "wants_doctor": True}, "P3", True, "Stay at home"),
        (WELL | {"risk_zone": True}, "P3", True, "Stay at home"),
        (WELL | {"risk_zone": True, "temperature": 38}, "P3", True, "Stay at home"),
        (WELL | {"risk_zone": True, "temperature": 38.1}, "P2", False, "Stay on the line"),
        (WELL | {"risk_zone": True, "operator_doubt": True}, "P2", False, "Stay on the line"),
        (
            {"risk_zone": True, "feverish": True, "respiratory_signs": True},
            "P2",
            False,
            "on the line",
        ),
        ({"risk_zone": False, "respiratory_signs": True}, "P2", False, "Stay on the line"),
        ({"risk_zone": True}, None, False, None),
        (WELL | {"risk_zone": True, "consciousness": "unconscious"}, "P0", False, None),
    ],
)
def test_the_covid_pathway(fr, facts, level, callback, advice):
    proposal = propose(fr, protocols=["COVID"], **facts)
    said = [p.text["en"] for p in fr.protocols["COVID"].advice if proposal.shows(p)]
    assert (proposal.level, "callback" in proposal.actions) == (level, callback)
    assert [advice in text for text in said] == ([True] if advice else [])
