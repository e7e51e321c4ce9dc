"""The shipped safety nets, the French complaint protocols, and what the caller is told."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from audit import trail
from dispatch.actions.triage import decide, record_answers, start_card
from dispatch.timeline import describe
from protocols import wording
from protocols.advice import advice_for
from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.errors import AnswerError
from protocols.engine.search import search
from protocols.engine.triage import evaluate

BOOKS = {key: files.shipped(key) for key in ("be", "fr")}
BE, FR = BOOKS.values()
DANGER = (Path(__file__).parents[1] / "data" / "danger.jsonl").read_text().splitlines()
WELL = {"consciousness": "alert", "breathing": "normal", "circulation": "normal"}


def propose(book, *protocols, rows=None, **facts):
    given = {"protocols": list(protocols), "facts": facts, "rows": rows}
    return evaluate(book, merge(book, Answers(), given))


def all_no(book, number):
    return {node.key: False for node in book.trees[number]}


@pytest.mark.parametrize("case", [*map(json.loads, DANGER)], ids=lambda case: case["name"])
def test_the_calls_that_got_the_wrong_level(case):
    call = case["input"]
    book = BOOKS[call["rulebook"]]
    proposal = propose(book, *call["protocols"], rows=call["rows"], **call["facts"])
    assert proposal.level in case["levels"]
    assert set(case.get("actions", [])) <= set(proposal.actions)


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_each_flag_holds_under_every_protocol_even_with_every_row_answered_no(book):
    examples = [e for e in book.protocols["NET"].examples if e.holding and not e.protocols]
    assert {key for example in examples for key in example.holding} == book.flags.keys()
    calls = [(merge(book, Answers(), {"facts": e.facts}).facts, e.holding) for e in examples]
    for number in book.choosable:
        rows = all_no(book, number) | all_no(book, "NET")
        for facts, holding in calls:
            proposal = evaluate(book, Answers((number,), facts, rows))
            assert set(holding) <= {node.key for node in proposal.red_flags}, number
            assert book.rank(proposal.level) <= min(book.flags[key].rank for key in holding)


@given(st.data())
def test_choosing_a_protocol_never_takes_a_flag_away(data):
    book = BOOKS[data.draw(st.sampled_from(sorted(BOOKS)))]
    examples = data.draw(st.lists(st.sampled_from(book.protocols["NET"].examples), max_size=4))
    facts = {key: value for example in examples for key, value in example.facts.items()}
    number = data.draw(st.sampled_from(book.choosable))
    keys = [node.key for node in book.trees[number] if not node.path[0].exception]
    rows = data.draw(st.dictionaries(st.sampled_from(keys), st.booleans())) if keys else {}
    alone, under = propose(book, **facts), propose(book, number, rows=rows, **facts)
    assert {node.key for node in alone.red_flags} <= {node.key for node in under.red_flags}


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_every_flag_names_guidance_with_its_address(book):
    for key, flag in book.flags.items():
        assert any("://" in source for source in flag.row.guidance), key


def test_both_nets_have_the_same_flags_but_for_the_french_pulse():
    assert BE.flags.keys() <= FR.flags.keys()
    for key, flag in BE.flags.items():
        assert (flag.when, flag.also_when) == (FR.flags[key].when, FR.flags[key].also_when), key


def test_a_sprained_ankle_gains_no_question_about_a_stiff_neck():
    def asked(**facts):
        return {node.key for node in propose(BE, "033", **WELL, age="P30Y", pain=3, **facts).open}

    assert "NET.meningism" in asked(fever=True) - asked()


@pytest.mark.parametrize(
    ("age", "pulse", "shock", "prompts"),
    [
        ("P14Y", 44, True, False),
        ("P14Y", 45, False, True),
        ("P14Y", 60, False, False),
        ("P14Y", 120, False, False),
        ("P14Y", 121, True, False),
        ("P13Y", 59, True, False),
        ("P13Y", 121, False, True),
        ("P2M", 140, False, True),
        ("P2M", 141, True, False),
    ],
)
def test_the_dutch_pulse_limits_and_a_question_where_only_the_french_would_flag(
    age, pulse, shock, prompts
):
    proposal = propose(BE, age=age, pulse=pulse)
    first = [p.facts for p in BE.protocols["000"].instructions if p.facts and proposal.shows(p)]
    assert (bool(proposal.status("000.shock")), first == [("circulation",)]) == (shock, prompts)


@pytest.mark.parametrize(("history", "level"), [({}, "7"), ({"diabetes": True}, "5")])
def test_a_sudden_malaise_waits_for_a_gp_only_with_no_history(history, level):
    proposal = propose(BE, "026", rows={"026.sudden": True}, secure_surroundings=True, **history)
    assert proposal.protocol_level == level


def test_a_protocol_that_should_not_end_at_7_should_not_end_at_8():
    avoided = [p.avoid_levels for p in BE.protocols.values() if "7" in p.avoid_levels]
    assert avoided
    assert all("8" in levels for levels in avoided)


@pytest.mark.parametrize(
    ("words", "number", "least"),
    [
        ("douleur thoracique", "V01", "P1"),
        ("AVC", "V02", "P1"),
        ("convulsions", "V03", "P2"),
        ("mal au ventre", "V06", "P3"),
    ],
)
def test_france_finds_an_ordinary_complaint_and_always_gives_it_a_priority(words, number, least):
    assert search(FR, words)[0].number == number
    assert propose(FR, number, rows=all_no(FR, number), **WELL).protocol_level == least


def test_what_is_vigies_own_says_so():
    own = [BE.protocols["NET"], *(p for n, p in FR.protocols.items() if n[0] in "VN")]
    assert len(own) > 20
    assert all("model-written" in protocol.notice["en"].lower() for protocol in own)


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
@pytest.mark.parametrize(
    ("age", "card"),
    [
        (None, "cpr"),
        ("P11M", "cpr_infant"),
        ("P1Y", "cpr_child"),
        ("P13Y", "cpr_child"),
        ("P14Y", "cpr"),
    ],
)
def test_the_cpr_card_is_chosen_from_the_age(book, age, card):
    assert propose(book, circulation="arrest", age=age).card_for("cpr") == card


def console(client, taker, case):
    client.force_login(taker)
    return client.get(f"/cases/{case.reference}/console/state/").json()


def test_closing_advice_follows_the_decision_until_later_answers_outgrow_it(client, taker, case):
    record_answers(taker, case, {"protocols": ["064"], "facts": WELL | {"age": "P30Y", "pain": 2}})
    advice = console(client, taker, case)["panels"]["advice"]
    assert "next working day" in advice
    assert "open the door" not in advice
    assert "eat or drink" not in advice

    decide(taker, case, "6")
    advice = console(client, taker, case)["panels"]["advice"]
    assert ("within 2 hours" in advice, "next working day" in advice) == (True, False)

    record_answers(taker, case, {"facts": {"fast_face": True}})
    advice = console(client, taker, case)["panels"]["advice"]
    assert ("within 2 hours" in advice, "open the door" in advice) == (False, True)


def test_the_screen_the_decision_and_the_audit_say_that_the_net_set_the_proposal(
    client, taker, case, api, url
):
    given = {"protocols": ["072"], "facts": {"age": "P10D", "temperature": 39, "pain": 3}}
    result = api.post(f"{url}answers/", given).data
    assert (result["level"], result["protocol_level"]) == ("4", "7")
    assert "NET.infant_fever" in result["red_flags"]
    panels = console(client, taker, case)["panels"]
    assert "Proposed by a red flag" in panels["proposal"]
    assert "Without the red flags" in panels["why"]

    decision = decide(taker, case, "4")
    assert (decision.proposal["protocol_level"], decision.versions["NET"]) == ("7", 1)
    event = trail.events(case.audit_subject).get(code="decision.recorded")
    lines = {line.label: line.new for line in describe(case, event).lines}
    assert lines["Proposal set by"].startswith("The safety net. The protocols alone give 7")


def test_an_infants_card_is_the_one_that_is_due(client, taker, case):
    record_answers(taker, case, {"facts": {"circulation": "arrest", "age": "P3M"}})
    assert console(client, taker, case)["cards"]["due"] == ["cpr_infant"]
    assert start_card(taker, case, "cpr_infant").card == "cpr_infant"


@pytest.mark.parametrize("book", BOOKS.values(), ids=BOOKS)
def test_an_arrest_after_a_birth_asks_whose_it_is(book):
    def first(proposal):
        return [
            p.facts for p in book.protocols["NET"].instructions if p.facts and proposal.shows(p)
        ]

    facts = {"circulation": "arrest", "age": "P29Y", "in_labour": True}
    assert first(propose(book, **facts)) == [("just_born",)]
    for just_born, card in ((True, "newborn"), (False, "cpr")):
        proposal = propose(book, **facts, just_born=just_born)
        assert (first(proposal), proposal.card_for("cpr")) == ([], card)


@pytest.mark.parametrize(
    ("typed", "stored"), [("3,5 g/L", 350), ("0.54g/l", 54), ("120 mg/dL", 120)]
)
def test_glucose_is_read_in_the_unit_that_is_typed(typed, stored):
    assert merge(FR, Answers(), {"facts": {"glycaemia": typed}}).facts == {"glycaemia": stored}


def test_in_france_a_bare_glucose_in_grams_is_refused_rather_than_misread():
    with pytest.raises(AnswerError, match="give the unit"):
        merge(FR, Answers(), {"facts": {"glycaemia": "3,5"}})


@pytest.mark.parametrize(("typed", "doubted"), [("1,2", True), ("1,2 g/L", False), ("10", False)])
def test_in_belgium_a_glucose_that_no_meter_shows_asks_for_its_unit(typed, doubted):
    proposal = propose(BE, glycaemia=typed)
    shown = [p.text["en"] for p in BE.protocols["NET"].instructions if proposal.shows(p)]
    assert any("Ask for the unit" in text for text in shown) == doubted


@pytest.mark.parametrize(
    ("book", "number", "flag"),
    [
        (BE, "064", "NET.arteritis"),
        (BE, "009", "NET.hypoglycaemia_returns"),
        (BE, "020", "NET.toxic_alcohol"),
        (BE, "025", "NET.toxic_alcohol"),
        (BE, "065", "NET.overdose"),
        (BE, "066", "NET.throat"),
        (BE, "068", "NET.dysreflexia"),
        (BE, "069", "NET.spinal_signs"),
        (FR, "V23", "NET.arteritis"),
        (FR, "V18", "NET.hypoglycaemia_returns"),
        (FR, "V11", "NET.toxic_alcohol"),
        (FR, "V22", "NET.dysreflexia"),
    ],
)
def test_a_danger_that_passes_for_a_minor_complaint_is_asked_about(book, number, flag):
    proposal = propose(book, number, rows=all_no(book, number), **WELL, age="P70Y")
    assert flag in {node.key for node in proposal.open}


def said(book, number, **given):
    proposal = propose(book, number, **WELL, age="P70Y", **given)
    return advice_for(book, book.applied([number]), proposal, None)


def test_a_sprain_is_offered_no_bleeding_card_and_an_amputation_keeps_its_advice():
    def cards(row, **facts):
        return [line.card for line in said(BE, "033", rows={row: True}, **facts) if line.card]

    assert cards("033.limited") == []
    assert cards("033.limited", still_bleeding=True) == ["bleeding"]
    assert any("bag" in line.text["en"] for line in said(BE, "033", rows={"033.amputation": True}))


@pytest.mark.parametrize("vital_signs", [WELL, {}])
def test_someone_told_to_take_sugar_is_not_told_to_fast(vital_signs):
    proposal = propose(BE, "026", **vital_signs, age="P70Y", glycaemia=35, can_swallow=True)
    lines = advice_for(BE, BE.applied(["026"]), proposal, None)
    advice = " ".join(line.text["en"] for line in lines)
    assert ("sugary drink" in advice, "eat or drink" in advice) == (True, False)


@pytest.mark.parametrize(("book", "number"), [(BE, "064"), (FR, "V23")])
def test_a_flag_that_waits_for_a_doctor_names_its_own_sign_for_calling_back(book, number):
    advice = said(book, number, rows={"NET.arteritis": True})
    assert any("sight dims" in line.text["en"] for line in advice)


@pytest.mark.parametrize(
    ("book", "words", "number"),
    [
        (BE, "pile bouton", "023"),
        (BE, "sonde bouchée", "068"),
        (BE, "gueule de bois", "020"),
        (FR, "méthanol", "V11"),
    ],
)
def test_a_red_flags_words_find_a_protocol_that_asks_about_it(book, words, number):
    assert search(book, words)[0].number == number


@pytest.mark.parametrize("row", ["003.expected.secure", "003.expected.otherwise"])
@pytest.mark.parametrize("facts", [{}, {"consciousness": "unconscious"}])
def test_an_expected_death_that_is_only_ticked_warns_against_cpr(row, facts):
    proposal = propose(BE, "003", rows={row: True}, **facts)
    shown = [p.text["en"] for p in BE.protocols["003"].instructions if proposal.shows(p)]
    assert any("do not start CPR" in text for text in shown)


def cpr_lines(proposal):
    return [line for line in BE.protocols["003"].advice if proposal.shows(line)]


@pytest.mark.parametrize("row", ["003.expected", "003.expected.secure", "003.expected.otherwise"])
def test_an_expected_death_that_is_only_ticked_is_offered_neither_cpr_nor_an_aed(row):
    assert cpr_lines(propose(BE, "003", rows={row: True})) == []


@pytest.mark.parametrize("facts", [{}, {"secure_surroundings": True}, {"circulation": "arrest"}])
@pytest.mark.parametrize("rows", [None, {"003.expected": False}, {"003.family": True}])
def test_any_other_death_is_offered_cpr_and_an_aed(rows, facts):
    assert len(cpr_lines(propose(BE, "003", rows=rows, **facts))) == 2


def test_a_struck_eye_is_left_alone_when_an_ambulance_is_sent_too():
    assert any("Do not rub" in line.text["en"] for line in said(BE, "063", eye_struck=True, pain=9))


@pytest.mark.parametrize("number", ["V01", "V02"])
def test_a_french_chest_pain_or_stroke_that_is_taken_as_routine_is_warned_of(number):
    assert len(wording.warnings(FR, "P3", [number])) == 1
    assert wording.warnings(FR, "P1", [number]) == []


def test_who_is_coming_is_said_first_and_the_net_repeats_no_protocol():
    proposal = propose(FR, "V03", **WELL, seizure_ongoing=True)
    lines = advice_for(FR, FR.applied(["V03"]), proposal, None)
    assert "I am sending" in lines[0].text["en"]
    assert [line.card for line in lines].count("seizure") == 1
