"""The shipped Belgian rulebook against the manual."""

import csv
import json
from collections import Counter
from pathlib import Path

import pytest

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.checks import check
from protocols.engine.readers import score_range
from protocols.engine.triage import evaluate
from protocols.sheets import sheet

BE = files.shipped("be")
MANUAL = [number for number in BE.protocols if not BE.always_applies(number)]
DATA = Path(__file__).parent.parent / "data"
CASES = [json.loads(line) for line in (DATA / "triage.jsonl").read_text().splitlines()]


def propose(*protocols, rows=None, **facts):
    given = {"protocols": list(protocols), "facts": facts, "rows": rows}
    return evaluate(BE, merge(BE, Answers(), given))


def shown(number, kind, proposal):
    prompts = getattr(BE.protocols[number], kind)
    return " ".join(prompt.text["en"] for prompt in prompts if proposal.shows(prompt))


@pytest.mark.parametrize("case", [c for c in CASES if c["input"]["rulebook"] == "be"], ids=str)
def test_the_reference_cases(case):
    proposal = propose(*case["input"]["protocols"], **case["input"]["facts"])
    assert proposal.protocol_level == case["expect"]["level"]
    assert set(case["expect"].get("actions", [])) <= set(proposal.actions)


def test_there_is_one_row_for_each_printed_box():
    with (DATA / "belgium-level-counts.csv").open() as file:
        expected = {
            (line["protocol"], level): int(line[f"level_{level}"])
            for line in csv.DictReader(file)
            for level in "12345678"
        }
    specific = [node for node in BE.nodes.values() if node.protocol in MANUAL and node.row.level]
    assert Counter((node.protocol, node.row.level) for node in specific) == +Counter(expected)
    assert (len(specific), len(MANUAL)) == (674, 56)


@pytest.mark.parametrize("number", BE.protocols)
def test_ticking_a_row_gives_its_level(number):
    expected = {node.key: node.row.level for node in BE.trees[number] if node.row.level}
    proposals = {key: propose(rows={key: True}) for key in expected}
    levels = {k: p.level if k in BE.flags else p.protocol_level for k, p in proposals.items()}
    assert levels == expected


def test_no_link_is_broken_and_no_untouched_form_proposes_anything():
    check(BE)
    assert {propose(number).level for number in BE.protocols} == {None}


def test_every_text_is_in_three_languages():
    # These only tune the search, and one language may have no use for them.
    optional = {"key_phrases", "weak_phrases", "weak_words", "harmless"}

    def texts(value):
        if isinstance(value, dict) and value.keys() & {"fr", "nl", "en"}:
            yield value
        elif isinstance(value, dict):
            yield from texts(tuple(item for name, item in value.items() if name not in optional))
        elif isinstance(value, tuple):
            for item in value:
                yield from texts(item)

    found = list(texts(tuple(part.model_dump() for part in (BE.frame, *BE.protocols.values()))))
    assert len(found) > 674
    assert [text for text in found if text.keys() != {"fr", "nl", "en"}] == []
    assert [n for n, p in BE.protocols.items() if not (p.keywords and p.questions)] == [
        "000",
        "NET",
    ]


def test_every_fact_that_a_row_tests_has_a_field_on_the_console():
    def keys(fields):
        return {key for field in fields for key in (field.fact.key, *keys(field.items))}

    def fields(number):
        form = sheet(BE, number)
        return keys(form.measures + [field for item in form.items for field in item.fields])

    on_screen = set().union(*map(fields, BE.protocols))
    assert BE.facts.keys() - on_screen <= {"smur_station", BE.frame.complaint}


@pytest.mark.parametrize(
    ("protocols", "facts", "level"),
    [
        ([], {"gcs": 9}, "3"),
        ([], {"gcs": 12}, "3"),
        ([], {"gcs": 13}, None),
        ([], {"pulse": 120}, None),
        ([], {"pulse": 121}, "3"),
        ([], {"pulse": 60}, None),
        ([], {"pulse": 59}, "3"),
        ([], {"age": "P5Y"}, None),
        ([], {"caller_with_patient": False}, "5"),
        (["011"], {"pulse": 150}, "1"),
        (["011"], {"pain": 7}, "2"),
        (["011"], {"pain": 5}, "3"),
        (["011"], {"pain": 3}, "5"),
        (["011"], {"pain": 3, "cardiac_risk_factors": True}, "4"),
        (["011"], {"pain": 3, "pain_positional": True}, "7"),
        (["002"], {"age": "P13Y11M"}, "4"),
        (["002"], {"age": "P14Y"}, None),
        (["002"], {"pain": 7}, "3"),
        (["002"], {"pain": 3}, "7"),
        (["012"], {"situation_unclear": True, "secure_surroundings": True}, None),
        (["033"], {"age": "P76Y"}, "4"),
        (["070"], {"age": "P1M"}, None),
        (["070"], {"circulation": "shock"}, "1"),
        (["070"], {"circulation": "shock", "temperature": 39}, "1"),
        (["070"], {"circulation": "shock", "temperature": 37}, "2"),
        (["070"], {"temperature": 40.6}, "4"),
        (["074"], {"palliative_confirmed": True}, "7"),
        (["074"], {"palliative_confirmed": True, "pain": 7}, "6"),
        (["074", "011"], {"palliative_confirmed": True, "circulation": "shock"}, "1"),
        ([], {"palliative_confirmed": True, "consciousness": "unconscious"}, "1"),
    ],
)
def test_thresholds_and_awkward_shapes(protocols, facts, level):
    assert propose(*protocols, **facts).protocol_level == level


def test_only_an_expected_death_and_a_palliative_patient_are_exceptions():
    assert {node.protocol for node in BE.nodes.values() if node.row.exception} == {"003", "074"}


def test_an_expected_death_stops_cpr_only_once_confirmed():
    arrest = {"circulation": "arrest", "secure_surroundings": True}
    assert (propose("003", **arrest).level, propose("003", **arrest).actions) == (
        "1",
        ["phone_cpr"],
    )
    assert propose("003", **arrest, dnr_code="3").actions == ["phone_cpr"]
    expected = propose("003", **arrest, palliative_confirmed=True)
    assert (expected.level, expected.actions) == ("6", [])
    assert not [p for p in BE.protocols["003"].advice if p.card == "cpr" and expected.shows(p)]


def test_a_tick_beneath_the_palliative_exception_does_not_confirm_it():
    for node in BE.trees["074"]:
        if not node.row.exception:
            assert propose(rows={node.key: True}, consciousness="unconscious").level == "1"


@pytest.mark.parametrize("number", ["060", "070"])
def test_a_rash_that_does_not_blanch_never_gets_a_gp(number):
    for node in BE.trees[number]:
        assert propose(rows={node.key: True}, rash_blanches=False).level in set("12345")


def test_referrals():
    referrals = {(node.protocol, node.row.refer) for node in BE.nodes.values() if node.row.refer}
    assert referrals >= {("003", "038"), ("018", "033")}


def test_the_protocols_kept_away_from_gps():
    kept_away = {number for number, protocol in BE.protocols.items() if protocol.avoid_levels}
    assert kept_away == {"001", "007", "008", "018", "023", "024", "028", "030", "038"}


def test_rape_brings_the_police_and_an_equipped_hospital():
    proposal = propose(rape=True)
    assert (proposal.level, proposal.actions) == ("5", ["police", "sexual_assault_hospital"])
    assert propose("002", rape=True).level == "4"


@pytest.mark.parametrize(
    ("facts", "kind", "words"),
    [
        ({"age": "P13Y"}, "questions", "weigh"),
        ({"doctor_on_scene": True}, "instructions", "Speak to the doctor"),
        ({"call_taker_uneasy": True}, "instructions", "unease"),
        ({"dnr_code": "1"}, "instructions", "who reported it"),
        ({"caller_with_patient": False}, "instructions", "Assume they are unconscious"),
    ],
)
def test_a_general_instruction_appears_when_it_applies(facts, kind, words):
    assert words in shown("000", kind, propose(**facts))
    assert words not in shown("000", kind, propose(age="P14Y"))


def test_the_malinas_score_runs_to_ten_and_five_is_imminent():
    malinas = BE.facts["malinas"]
    assert score_range(BE, malinas, {}) == (0, 10)

    def level(*points):
        worth = ({c.points: c.key for c in BE.facts[key].choices} for key in malinas.sum_of)
        return propose(
            "016", **dict(zip(malinas.sum_of, map(dict.get, worth, points), strict=False))
        ).level

    assert level(1, 1, 1, 1, 1) == "1"
    assert level(2, 2, 1) == "1"
    assert level(1, 1, 1, 1, 0) != "1"


def test_one_fast_sign_is_enough():
    signs = BE.facts["fast"].sum_of
    assert len(signs) == 3
    for sign in signs:
        assert propose("004", **{sign: True}).level in set("1234")
    assert propose("004", **dict.fromkeys(signs, False)).level not in set("1234")


def test_the_cards_have_four_stages_and_await_review():
    for card in BE.cards.values():
        assert all((card.indication, card.conditions, card.preparation, card.steps))
        assert card.needs_review
    assert BE.cards["cpr"].metronome == 110
    linked = {prompt.card for protocol in BE.protocols.values() for prompt in protocol.prompts}
    assert linked >= {card.replaces or card.key for card in BE.cards.values()}
