"""Unconscious and not breathing normally means CPR, as in basic life support."""

import pytest

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.triage import evaluate

UNCONSCIOUS = [{"facts": {"consciousness": "unconscious"}}, {"facts": {"gcs": 3}}]
TICKS = {
    "be": ("000.unconscious", "000.severe_breathing"),
    "fr": ("000.vital.unconscious", "000.vital.breathing"),
}


@pytest.fixture(params=["be", "fr"])
def key(request):
    return request.param


def triage(key, *steps):
    """The proposal, the cards that are advised, and the facts that are asked first."""
    book, answers = files.shipped(key), Answers()
    for given in steps:
        answers = merge(book, answers, given)
    proposal = evaluate(book, answers)
    protocols = [book.protocols[number] for number in (book.frame.general, *answers.protocols)]
    cards = {p.card for one in protocols for p in one.advice if proposal.shows(p)}
    first = [p for one in protocols for p in one.instructions if p.when and proposal.shows(p)]
    return proposal, cards, [fact for prompt in first for fact in prompt.facts]


def unconscious(key):
    return [*UNCONSCIOUS, {"rows": {TICKS[key][0]: True}}]


def breathing(how):
    return {"facts": {"breathing": how}}


def test_abnormal_breathing_gives_cpr_and_never_the_recovery_position(key):
    abnormal = [*map(breathing, ("moderate", "severe", "absent")), {"rows": {TICKS[key][1]: True}}]
    for out in unconscious(key):
        for sign in abnormal:
            for circulation in (None, "normal"):
                proposal, cards, first = triage(
                    key, out, sign, {"facts": {"circulation": circulation}}
                )
                found = (proposal.level, "phone_cpr" in proposal.actions, cards - {None}, first)
                assert found == ("1" if key == "be" else "P0", True, set(), []), (out, sign)


def test_breathing_is_asked_first_and_only_a_normal_answer_gives_the_recovery_position(key):
    for out in unconscious(key):
        _, cards, first = triage(key, out)
        assert ("recovery_position" in cards, first) == (False, ["breathing"])
        proposal, cards, first = triage(key, out, breathing("normal"))
        assert (proposal.actions, "recovery_position" in cards, first) == ([], True, [])


def test_someone_awake_and_breathless_gets_no_cpr(key):
    assert triage(key, breathing("severe"))[2] == ["consciousness"]
    for state in ("alert", "drowsy"):
        proposal, _, first = triage(key, breathing("severe"), {"facts": {"consciousness": state}})
        assert ("phone_cpr" in proposal.actions, first) == (False, [])


def test_no_protocol_advises_the_recovery_position_before_breathing_is_known(key):
    book = files.shipped(key)
    after_a_fit = {"facts": {"seizure_ongoing": False}} if key == "be" else {}
    for number in book.protocols:
        cards = triage(key, {"protocols": [number]}, UNCONSCIOUS[0], after_a_fit)[1]
        assert "recovery_position" not in cards, number


@pytest.mark.parametrize(
    "ticked",
    [
        *("004.breathing", "023.breathing", "028.breathless", "030.interrupted.breathing"),
        *("010.obstruction", "010.speech.words", "010.cyanosis.generalised", "010.warning"),
        *("029.suffocation", "029.noisy", "061.hot.dyspnoea", "061.swollen.pain_dyspnoea"),
    ],
)
def test_a_sign_that_is_ticked_under_the_complaint_counts_too(ticked):
    proposal, cards, _ = triage("be", breathing("normal"), UNCONSCIOUS[0], {"rows": {ticked: True}})
    assert ("phone_cpr" in proposal.actions, "recovery_position" in cards) == (True, False)
    out = {"rows": {"019.altered.unconscious": True}}
    assert triage("be", out)[2] == ["breathing"]
    assert "phone_cpr" in triage("be", out, {"rows": {ticked: True}})[0].actions


@pytest.mark.parametrize("ticked", ["010.cyanosis", "010.warning", "029.noisy"])
def test_such_a_sign_keeps_the_manuals_level_for_someone_awake(ticked):
    proposal = triage("be", {"facts": {"consciousness": "alert"}}, {"rows": {ticked: True}})[0]
    assert (proposal.level, "phone_cpr" in proposal.actions) == ("4", False)


@pytest.mark.parametrize(("how", "level"), [("moderate", "1"), ("severe", "1"), ("absent", "6")])
def test_a_palliative_patient_who_still_breathes_is_no_expected_death(how, level):
    known = {
        "protocols": ["003"],
        "facts": {"palliative_confirmed": True, "secure_surroundings": True},
    }
    assert triage("be", known, UNCONSCIOUS[0], breathing(how))[0].level == level


def test_breathing_is_asked_again_when_the_patient_collapses_during_the_call(api, url):
    def answer(seen=None, **facts):
        return api.post(url + "answers/", {"facts": facts, "seen": seen or {}}).data

    answer(consciousness="alert", breathing="normal")
    assert answer(consciousness="unconscious")["facts"] == {"consciousness": "unconscious"}
    assert answer({"facts.breathing": "normal"}, breathing="moderate")["actions"] == ["phone_cpr"]
    answer(consciousness="drowsy")
    assert answer(consciousness="unconscious")["actions"] == ["phone_cpr"]
    answer(consciousness=None, breathing="normal")
    assert answer(consciousness="unconscious")["facts"]["breathing"] == "normal"
