"""The rulebook says which facts the commune answers. Brévanne's station hosts a SMUR."""

import pydantic
import pytest

from accounts.models import User
from audit import trail
from dispatch.actions import cases, merges, people, triage
from dispatch.timeline import describe
from protocols.actions import publish_rulebook
from protocols.engine.files import shipped
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Fact, Frame, Protocol


def french_rulebook(key, filled_from):
    """With another key and source for the fact `smur_station`."""

    def rewritten(part):
        text = part.model_dump_json(exclude_defaults=True)
        text = text.replace('"smur_station"', f'"{key}"')
        return text if filled_from else text.replace(',"filled_from":"commune_smur"', "")

    book = shipped("fr")
    frame = Frame.model_validate_json(rewritten(book.frame))
    assert [fact.filled_from for fact in frame.facts if fact.key == key] == [filled_from]
    return Rulebook(
        frame, [Protocol.model_validate_json(rewritten(p)) for p in book.protocols.values()]
    )


@pytest.mark.parametrize(
    ("key", "filled_from", "facts"),
    [
        ("smur_nearby", "commune_smur", {"smur_nearby": True}),
        ("smur_nearby", None, {}),
        pytest.param("smur_station", None, {"smur_station": True}, id="as released"),
    ],
)
def test_the_commune_fills_in_the_fact_that_asks_for_it(db, key, filled_from, facts):
    arm = User.objects.get(username="fr.call_taker")
    publish_rulebook(None, arm.centre, french_rulebook(key, filled_from), reason="")
    case = cases.open_case(arm)
    cases.update_case(arm, case, {"municipality": "Brévanne"})
    patient = case.patients.get()
    assert patient.facts == facts
    assert triage.is_blank(patient)


@pytest.mark.parametrize(
    ("first", "answer", "other"),
    [("Brévanne", False, "Montcelard"), ("Montcelard", True, "Brévanne")],
)
def test_a_persons_answer_outlasts_a_commune_that_agreed_with_it(db, first, answer, other):
    arm = User.objects.get(username="fr.call_taker")
    case = cases.open_case(arm, {"municipality": first})
    people.add_patient(arm, case, {})
    triage.record_answers(arm, case, {"facts": {"smur_station": answer}})

    def known_in(commune):
        cases.update_case(arm, case, {"municipality": commune})
        return [patient.facts.get("smur_station") for patient in case.patients.all()]

    assert known_in(other) == [answer, answer]
    assert known_in(first) == [answer, not answer]
    triage.record_answers(arm, case, {"facts": {"smur_station": None}})
    assert known_in(other) == [answer, answer]
    assert known_in(first) == [not answer, not answer]


@pytest.mark.parametrize(("first", "undone"), [("", False), ("Brévanne", True)])
def test_a_filled_in_fact_still_follows_the_commune_after_a_merge(db, first, undone):
    arm = User.objects.get(username="fr.call_taker")
    case = cases.open_case(arm, {"municipality": first})
    repeat = cases.open_case(arm, {"municipality": "Montcelard" if undone else "Brévanne"})
    merges.attach(arm, repeat, case, patient=1)
    if undone:
        merges.undo(arm, repeat, "Another emergency")
    assert case.patients.get().facts == {"smur_station": True}
    cases.update_case(arm, case, {"municipality": "Montcelard"})
    assert case.patients.get().facts == {"smur_station": False}


def test_the_timeline_tells_a_filled_in_fact_from_an_answer(db):
    arm = User.objects.get(username="fr.call_taker")
    case = cases.open_case(arm, {"municipality": "Brévanne"})
    triage.record_answers(arm, case, {"facts": {"smur_station": False}})
    events = trail.events(case.audit_subject).filter(code="answers.recorded")
    titles = [describe(case, event).title for event in events]
    assert titles == ["Filled in from the commune", "Answers recorded"]


def test_only_a_yes_or_no_fact_is_filled_in():
    with pytest.raises(pydantic.ValidationError, match="only a boolean"):
        Fact(key="town", label={"en": "Town"}, type="text", filled_from="commune_smur")
