"""The calls that ship, and the caller who plays them. None of this needs the database."""

from collections import Counter

import pytest
from django.utils.translation import override

from protocols.engine import durations, files
from protocols.engine.answers import Answers, merge
from protocols.engine.danger import dangers_in
from protocols.engine.interview import next_step
from protocols.engine.search import search
from protocols.engine.triage import evaluate
from reporting.practice import caller
from reporting.practice.scripts import shipped
from reporting.practice.truth import Truth, misfit

RULEBOOKS = [*(pytest.param(key, marks=pytest.mark.slow) for key in ("be", "fr")), "qc"]


def truth_for(book, call, **changes):
    script = next(script for script in shipped("be") if script.key == call)
    return Truth(book, script.model_copy(update=changes))


@pytest.mark.parametrize(("rulebook", "least"), [("be", 30), ("fr", 30), ("qc", 5)])
def test_there_are_enough_calls_and_some_are_minor(rulebook, least):
    scripts = shipped(rulebook)
    assert len({script.key for script in scripts}) == len(scripts) >= least
    levels = Counter(script.level for script in scripts)
    assert sum(levels[minor] for minor in ("7", "8", "P3", "P4", "P7")) >= len(scripts) / 5


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_a_perfect_call_taker_gets_each_calls_level(rulebook):
    """They type the opening line, enter only what the step asks, and follow a referral."""
    book = files.shipped(rulebook)
    for script in shipped(rulebook):
        assert misfit(book, script) == ""
        truth, answers = Truth(book, script), Answers()
        first = [key for danger in dangers_in(book, script.opening["fr"]) for key in danger.asks]
        while step := next_step(book, answers, [key for key in first if key in book.askable]):
            keys = [question.gap.key for question in step.questions]
            given = {"protocols": evaluate(book, answers).referrals, **truth.given(keys)}
            if keys == [book.frame.complaint]:
                given = {"protocols": list(script.protocols)}
            answers = merge(book, answers, given)
        assert (script.key, evaluate(book, answers).level) == (script.key, script.level)
        assert (truth.expected.level, truth.volunteered) == (script.level, [])


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_each_call_speaks_the_rulebooks_languages_about_its_own_keys(rulebook):
    book = files.shipped(rulebook)
    for script in shipped(rulebook):
        for text in (script.title, script.opening, script.lesson, *script.says.values()):
            assert set(book.frame.languages) <= text.keys(), script.key
        for keys in script.says:
            books = (files.shipped(other) for other in (rulebook, "be", "fr"))
            assert any(key in other.askable for other in books for key in keys.split()), keys


@pytest.mark.slow
@pytest.mark.parametrize("rulebook", ["be", "fr"])
def test_each_opening_line_suggests_the_protocol_expected(rulebook):
    book = files.shipped(rulebook)
    for script in shipped(rulebook):
        for language in book.frame.languages:
            found = search(book, script.opening[language], durations.seconds(script.facts["age"]))
            assert script.protocols[0] in [p.number for p in found[:5]], (script.key, language)


def test_a_key_sign_is_told_only_when_it_is_asked(be):
    truth = truth_for(be, "indigestion")
    assert "jaw" not in caller.opening(truth)
    assert "jaw" in caller.reply(truth, "be", "rows.NET.chest_typical").words
    with override("nl"):
        assert caller.reply(truth, "be", "rows.NET.chest_typical").words.startswith("Ja. Hij zegt")


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("case.address", "Quai des Bateliers-Gris 5, in Valmeuse"),
        ("call.phone", "0470 00 00 64"),
        ("call.caller_name", "Martine Delcourt"),
        ("patient.family_name", "Gérard Delcourt"),
        ("facts.age", "58 years"),
        ("facts.temperature", "The thermometer says 37."),
        ("facts.symptom_duration", "It began 40 minutes ago."),
        ("facts.time_on_ground", "Nobody has been lying"),
        ("call.relation", "one of the family"),
        ("facts.weight", "I don’t know"),
        # Under protocols that are not the call's own.
        ("rows.011.present.typical", "Yes. He says"),
        ("rows.011.present.atypical.risk", "Yes"),
        ("rows.033.blast", "No"),
        ("rows.033.bleeding_stopped", "No"),
    ],
)
def test_the_caller_answers_whatever_is_asked(be, field, words):
    assert words in caller.reply(truth_for(be, "indigestion"), "be", field).words


@pytest.mark.parametrize("field", ["", "rows.nothing", "facts.fast", "call.line"])
def test_what_is_no_question_gets_no_reply(be, field):
    assert caller.reply(truth_for(be, "indigestion"), "be", field) is None


def test_the_call_takers_own_judgement_is_not_spoken(be):
    words, is_spoken = caller.reply(truth_for(be, "ankle"), "be", "rows.000.uncooperative")
    assert (words.startswith("This is yours to judge"), is_spoken) == (True, False)


def test_what_a_script_leaves_out_agrees_with_it(be):
    truth = truth_for(be, "warm-baby")
    assert (truth.answer("fever"), truth.answer("pulse")) == (True, 130)


def test_a_sign_that_no_question_leads_to_is_volunteered(be):
    truth = truth_for(be, "garden-back", facts={"age": "P38Y", "pain": "2", "glycaemia": "520"})
    assert caller.opening(truth).endswith("520 mg/dL.")
    assert (truth.volunteered, truth.expected.level) == (["glycaemia"], "5")


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"protocols": ("999",)}, "999"),
        ({"rows": {"012.removed": True}}, "012.removed"),
        ({"facts": {"breathing": "wheezy"}}, "breathing"),
        ({"level": "9"}, "9"),
    ],
)
def test_a_call_that_no_longer_fits_names_the_cause(be, changes, key):
    assert misfit(be, shipped("be")[0].model_copy(update=changes)).endswith(f": {key}.")


@pytest.mark.slow
def test_the_age_is_not_given_as_the_answer_to_a_question_about_signs():
    script = next(script for script in shipped("fr") if script.key == "warm-baby")
    truth = Truth(files.shipped("fr"), script)
    assert caller.answer(truth, "V09.infant").words == "Yes. I have just taken it: 38.4."
    assert caller.answer(truth, "V09.soon").words.startswith("No")


@pytest.mark.slow
@pytest.mark.parametrize("rulebook", ["be", "fr"])
@pytest.mark.parametrize(
    "call", ["small-bump", "family-flu", "lumbago", "dizzy-mother", "bedroom-floor"]
)
def test_whoever_misses_the_key_signs_gets_a_lesser_level(rulebook, call):
    book = files.shipped(rulebook)
    script = next(script for script in shipped(rulebook) if script.key == call)
    blind = {
        kind: {key: value for key, value in given.items() if not script.words_for(key)}
        for kind, given in (("facts", script.facts), ("rows", script.rows))
    }
    level = Truth(book, script.model_copy(update=blind | {"level": None})).expected.level
    assert book.rank(level) > book.rank(script.level)
