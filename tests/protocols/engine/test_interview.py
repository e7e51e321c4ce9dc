"""The next step, and what "cannot say" does to the level."""

import random

import pytest

from benchmarks.callers import callers, play, well
from protocols.engine import files, upgrading
from protocols.engine.answers import Answers, merge
from protocols.engine.asking import asked
from protocols.engine.checks import problems
from protocols.engine.drafts import FRAME
from protocols.engine.errors import AnswerError
from protocols.engine.interview import MAX_ROWS, listed, next_step
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Frame, Protocol
from protocols.engine.telling import telling_values
from protocols.engine.triage import evaluate

BE, FR, QC = map(files.shipped, ("be", "fr", "qc"))
AWAKE = {"consciousness": "alert", "breathing": "normal", "age": "40"}


def given(book=BE, **answers):
    return merge(book, Answers(), answers)


def keys(answers, book=BE, first=()):
    step = next_step(book, answers, first)
    return [question.gap.key for question in step.questions] if step else []


def patient(number, facts=None, rows=None):
    told = given(protocols=[number], facts=facts or {}, rows=rows or {})
    return Answers(told.protocols, well(BE) | dict(told.facts), told.rows)


def released(key):
    parts = upgrading.released(key)["6570599"]
    protocols = [Protocol.model_validate(c) for number, c in parts.items() if number != FRAME]
    return Rulebook(Frame.model_validate(parts[FRAME]), protocols)


@pytest.mark.slow
@pytest.mark.parametrize("book", [BE, FR, QC], ids=["be", "fr", "qc"])
def test_a_truthful_caller_reaches_the_level_of_every_row(book):
    played = set()
    for node, truth, volunteered in callers(book):
        level = play(book, truth, volunteered).proposal.level
        assert book.rank(level) <= node.rank, node.key
        played.add(node.key)
    assert played == {key for key, node in book.nodes.items() if node.row.level}


@pytest.mark.parametrize("book", [BE, FR], ids=["be", "fr"])
def test_a_call_opens_with_consciousness_breathing_age_and_the_complaint(book):
    answers, order = Answers(), []
    for _ in range(4):
        (key,) = keys(answers, book)
        order.append(key)
        answers = merge(book, answers, {"facts": {key: AWAKE.get(key, "mal")}})
    assert order == ["consciousness", "breathing", "age", "complaint"]


@pytest.mark.parametrize("book", [BE, FR], ids=["be", "fr"])
@pytest.mark.parametrize(
    "breathing", [{"facts": {"breathing": "moderate"}}, {"unknown": ["breathing"]}]
)
def test_cpr_is_proposed_after_two_questions_and_only_the_age_is_left(book, breathing):
    answers = merge(book, given(book, facts={"consciousness": "unconscious"}), breathing)
    assert "phone_cpr" in evaluate(book, answers).actions
    assert keys(answers, book) == ["age"]
    assert keys(merge(book, answers, {"facts": {"age": "60"}}), book) == []


@pytest.mark.parametrize("book", [BE, FR], ids=["be", "fr"])
def test_someone_awake_or_out_of_sight_gets_no_cpr_from_cannot_say(book):
    for answers in (
        given(book, facts={"consciousness": "alert"}, unknown=["breathing"]),
        given(book, unknown=["consciousness", "breathing"]),
    ):
        assert "phone_cpr" not in evaluate(book, answers).actions


@pytest.mark.parametrize(
    ("truth", "level"),
    [
        (patient("011", {"pain": 4}, {"011.present.typical": True}), "2"),
        (
            patient(
                "064", {"fever": True, "generally_unwell": True}, {"064.fever.meningeal": True}
            ),
            "2",
        ),
        (patient("064", {"pain": 3}), "8"),
        # The manual's gentler boxes are reached too, through facts.
        (patient("011", {"pain": 2, "pain_positional": True}), "7"),
        (patient("029", {"object_expelled": True}, {"029.suffocation": True}), "7"),
        # A reassuring row gives way to what was only assumed.
        (patient("019", {"public_place": True}), "5"),
    ],
)
def test_a_call_ends_at_the_manuals_level(truth, level):
    assert play(BE, truth).proposal.level == level


def test_a_row_that_only_adds_an_action_is_still_asked():
    call = play(BE, patient("002", {"rape": True, "pain": 8}))
    assert (call.proposal.level, "police" in call.proposal.actions) == ("3", True)


def test_the_crew_gets_the_time_at_which_a_stroke_began():
    call = play(BE, patient("004", {"fast_arm": True}))
    assert "symptom_duration" in call.answers[-1].facts
    assert call.steps[-1].stage == "crew"


def test_what_the_callers_words_bring_forward_is_asked_once():
    assert keys(Answers(), first=["NET.stroke"]) == ["NET.stroke"]
    assert keys(given(rows={"NET.stroke": False}), first=["NET.stroke"]) == ["consciousness"]


@pytest.mark.parametrize("secure", [True, False])
def test_cannot_say_on_an_urgent_row_gives_the_level_of_an_unclear_situation(secure):
    facts = AWAKE | {"secure_surroundings": secure}
    answers = given(protocols=["064"], facts=facts, unknown=["064.fever"])
    summary = evaluate(BE, answers).summary()
    assert (summary["level"], summary["matched"]) == ("5", ["000.unclear"])
    assert "064.fever.meningeal" in summary["doubts"]
    assert "064.fever" not in keys(answers)


def test_cannot_say_on_a_lesser_row_keeps_its_level_and_sends_no_ambulance():
    ended = play(BE, patient("064")).answers[-1]
    assert evaluate(BE, ended).level == "8"
    assert evaluate(BE, merge(BE, ended, {"unknown": ["064.foreign_body"]})).level == "7"


def test_an_answer_and_cannot_say_replace_each_other():
    unknown = merge(BE, given(facts={"pain": 8}), {"unknown": ["pain"]})
    assert (unknown.facts, unknown.unknown) == ({}, ("pain",))
    assert merge(BE, unknown, {"facts": {"pain": 2}}).unknown == ()
    assert merge(BE, unknown, {"facts": {"pain": None}}) == Answers()
    assert given(facts={"pain": 8}, unknown=["pain"]) == given(facts={"pain": 8})


@pytest.mark.parametrize("unknown", ["pain", [3], ["no_such_fact"]])
def test_cannot_say_takes_a_list_of_known_keys(unknown):
    with pytest.raises(AnswerError, match="unknown"):
        given(unknown=unknown)


@pytest.mark.parametrize(("book", "level"), [(BE, "5"), (FR, "P1"), (QC, "P1")])
def test_a_caller_who_knows_nothing_gets_help(book, level):
    answers = Answers()
    while asked_now := keys(answers, book):
        answers = merge(book, answers, {"unknown": asked_now})
    assert evaluate(book, answers).level == level


@pytest.mark.parametrize("book", [BE, FR], ids=["be", "fr"])
@pytest.mark.parametrize("count", [10, pytest.param(200, marks=pytest.mark.slow)])
def test_any_call_ends_in_a_level_and_yes_never_reassures(book, count):
    chance = random.Random(17)
    for number in chance.choices(book.choosable, k=count):
        others = chance.sample(book.choosable, chance.choice([0, 0, 1]))
        answers = given(book, protocols=[number, *others])
        while step := next_step(book, answers):
            kinds = [question.gap.kind for question in step.questions]
            assert kinds == ["fact"] or (set(kinds) == {"row"} and len(kinds) <= MAX_ROWS)
            kind, key = step.questions[0].gap
            assert key not in {*answers.facts, *answers.rows, *answers.unknown}
            assert asked(book, step.questions[0].gap).question, key
            if kind == "row":
                yes, no = (
                    evaluate(book, merge(book, answers, {"rows": {key: tick}})).level
                    for tick in (True, False)
                )
                assert book.rank(yes) <= book.rank(no) or yes is None, key
                value = chance.random() < 0.1
            else:
                values = [well(book).get(key)] * 3 + [chance.choice(telling_values(book, key))]
                value = chance.choice(values)
            if value is None or chance.random() < 0.05:
                answers = merge(book, answers, {"unknown": [key]})
            else:
                answers = merge(book, answers, {f"{kind}s": {key: value}})
        assert evaluate(book, answers).level, answers


def test_a_released_rulebook_is_asked_by_its_labels():
    book = released("be")
    assert listed(next_step(book, Answers())) == [
        {"fact": "consciousness", "text": book.facts["consciousness"].label}
    ]
    truth = merge(book, Answers(), {"facts": {"pain": 4}, "rows": {"011.present.typical": True}})
    call = play(book, Answers(truth.protocols, well(book) | dict(truth.facts), truth.rows))
    assert call.proposal.level == "2"
    texts = [question.text for step in call.steps for question in step.questions]
    assert book.nodes["011.present.typical"].row.label in texts


def test_the_checker_names_a_fact_and_a_row_that_have_lost_their_question():
    facts = [
        f.model_copy(update={"question": None}) if f.key == "fever" else f for f in BE.frame.facts
    ]
    eye = BE.protocols["063"]
    rows = (eye.rows[0].model_copy(update={"question": None}), *eye.rows[1:])
    protocols = BE.protocols | {"063": eye.model_copy(update={"rows": rows})}
    book = Rulebook(BE.frame.model_copy(update={"facts": tuple(facts)}), protocols.values())
    found = [p for p in problems(book, warn_about=[FRAME, "063"]) if "spoken question" in str(p)]
    assert [problem.where.item for problem in found] == ["fever", rows[0].key]


def test_a_level_that_rests_on_doubt_does_not_hide_the_real_reason():
    answers = given(protocols=["022"], facts=AWAKE | {"pain": 0}, unknown=["NET.suicide_plan"])
    assert evaluate(BE, answers).level == "5"
    while "022.risk" not in (asked_now := keys(answers)):
        assert asked_now
        answers = merge(BE, answers, {"rows": dict.fromkeys(asked_now, False)})
