"""Expected values are those of IPOPS 11, section VII and annex 8."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError

from dispatch.actions import callbacks, cases, engagements, merges
from reporting.paperwork import rules, tasks
from reporting.paperwork.actions import forms, refusals
from reporting.paperwork.sheet import Sheet

from .samples import BILAN, REFUSAL, SIGNATURE, SIGNATURES, reading

OBSTACLES = [
    ({"birth_date": "2008-07-01"}, []),
    ({"birth_date": "2008-07-02"}, ["minor"]),
    ({"birth_date": "2008-07-01", "refused_at": "2026-06-30T23:59"}, ["minor"]),
    # It is still 30 June in UTC.
    ({"birth_date": "2008-07-01", "refused_at": "2026-07-01T00:00"}, []),
    ({"birth_date": "2008-02-29", "refused_at": "2026-02-28T12:00"}, ["minor"]),
    ({"birth_date": "unknown", "age": 50}, ["age_unknown"]),
    ({"guardianship": "yes"}, ["guardianship"]),
    ({"guardianship": "unknown"}, ["guardianship_unknown"]),
    ({"impaired": "yes"}, ["impaired"]),
    ({"impaired": "unknown"}, ["impaired_unknown"]),
]


def test_who_can_refuse(judge, crew, patient):
    found = [(c, judge("refusal", REFUSAL | c).facts["obstacles"]) for c, _ in OBSTACLES]
    assert found == OBSTACLES
    forms.fill(crew, patient, "bilan", {"drunk": "yes"})
    assert judge("refusal", REFUSAL).facts["obstacles"] == ["bilan"]


def test_an_attempt_reaches_the_doctor_with_no_worker_and_no_other_field(sign, case, printed):
    refusal = sign("refusal", {"birth_date": "2008-07-02"}, {}).refusal
    assert (refusal.accepted, refusal.obstacles) == (False, ["minor"])
    handover = case.handovers.get(state="waiting")
    assert handover.queue.role == "doctor"
    assert "The patient is a minor." in handover.note
    assert "The patient is a minor." in printed("refusal_attempt")
    assert not case.documents.filter(kind="refusal").exists()


def test_what_is_not_recorded(sign, case):
    for values, signatures, message in [
        ({"care_needed": "no"}, SIGNATURES, "simply left on scene"),
        ({"guardianship": None}, SIGNATURES, "guardianship .* is blank"),
        ({"risks": None}, SIGNATURES, "Risks explained is blank"),
        ({"bilan_sent_at": None}, SIGNATURES, "Bilan sent .* is blank"),
        ({}, SIGNATURES | {"patient": [[[5, 5], [5, 6], [6, 6]]]}, "patient’s signature"),
        ({}, SIGNATURES | {"chief": [[[0, 0], [9, 9], [601, 0]]]}, "chief’s signature"),
        ({}, SIGNATURES | {"witness": "x"}, "witness’s signature"),
    ]:
        with pytest.raises(ValidationError, match=message):
            sign("refusal", REFUSAL | values, signatures)
    assert not case.refusals.exists()


def test_the_worker_seals_tells_and_schedules_once(sign, case, printed):
    refusal = sign("refusal", REFUSAL).refusal
    assert refusal.accepted
    assert not case.handovers.exists()
    text = printed("refusal", "patient")
    for words in ("Dr Valsery", "Séquelles du poignet", "Service number 77140, Gendarmerie"):
        assert words in text
    refusals.follow_up(refusal)
    assert case.handovers.get().note == "Étienne Perrelet refused transport."
    callback = case.callbacks.get()
    assert (callback.origin, callback.number_to_ring) == ("follow_up", "0470 00 00 21")
    assert callback.due_at == refusal.form.signed_at + timedelta(hours=1)


def test_a_patient_who_will_not_sign(sign, printed):
    values = REFUSAL | {"patient_signs": "no", "not_signed_why": "Quitte les lieux"}
    form = sign("refusal", values)
    assert form.signatures == {"chief": SIGNATURE, "witness": SIGNATURE}
    text = printed("refusal")
    assert "Would not sign" in text
    assert "I understood them" not in text


def test_staff_enter_one_from_the_radio(taker, patient, printed):
    forms.fill(taker, patient, "refusal", REFUSAL | {"medium": "paper"})
    assert forms.sign(taker, patient, "refusal").signatures == {}
    text = printed("refusal")
    assert text.count("Signed on the paper original") == 3
    assert f"Entered in the room by {taker.full_name}" in text


@pytest.mark.parametrize("merged", [False, True])
def test_a_case_closed_before_the_worker_runs_loses_nothing(merged, sign, case, taker):
    sign("refusal", REFUSAL)
    engagements.stand_down(taker, case.engagements.get(), "Done")
    if merged:
        case = merges.attach(taker, case, cases.open_case(taker)).case
    cases.close_case(taker, case, "refusal")
    tasks.sweep()
    case.refresh_from_db()
    assert case.is_open
    assert case.handovers.get().state == "waiting"
    assert case.callbacks.get().state == "scheduled"


def test_a_correction_is_signed_again_and_keeps_one_callback(sign, crew, patient, case):
    sign("refusal", REFUSAL)
    tasks.sweep()
    forms.correct(crew, patient, "refusal", "Wrong doctor")
    with pytest.raises(ValidationError, match="signature"):
        sign("refusal", {"adviser": "Dr Roy"}, {})
    sign("refusal", {})
    tasks.sweep()
    assert [refusal.callback for refusal in case.refusals.all()] == [case.callbacks.get()] * 2


def test_a_refusal_cannot_contradict_a_bilan(judge, sign, crew, patient):
    def found():
        return judge("refusal", REFUSAL).facts["obstacles"]

    forms.fill(crew, patient, "bilan_medical", reading(gcs=14))
    assert found() == ["bilan"]
    forms.fill(crew, patient, "bilan_medical", reading(2, at="2026-07-01T11:55"))
    assert found() == []

    sign("bilan", BILAN | {"drunk": "yes", "birth_date": "2008-07-02"})
    forms.correct(crew, patient, "bilan", "Wrong patient")
    forms.fill(crew, patient, "bilan", BILAN)
    assert found() == ["bilan_minor", "bilan"]
    attempt = sign("refusal", REFUSAL)
    sign("bilan", {})
    assert found() == []
    assert rules.judge(Sheet(attempt)).facts["obstacles"] == ["bilan_minor", "bilan"]


def test_a_clock_that_is_ahead_makes_nobody_an_adult(judge, clock):
    clock.shift(timedelta(hours=11, minutes=57))
    values = REFUSAL | {"birth_date": "2008-07-02", "refused_at": "2026-07-02T00:01"}
    assert judge("refusal", values).facts["obstacles"] == ["minor"]


def test_a_late_correction_is_not_a_second_refusal(sign, crew, patient, case, taker):
    def correct(values):
        forms.correct(crew, patient, "refusal", "Mistake")
        refusals.follow_up(sign("refusal", values).refusal)
        return case.handovers.count(), case.callbacks.count()

    refusals.follow_up(sign("refusal", REFUSAL).refusal)
    callbacks.cancel(taker, case.callbacks.get(), "Seen by a doctor")
    assert correct({"adviser": "Dr Roy"}) == (1, 1)
    assert correct({"refused_at": "2026-07-01T11:59"}) == (2, 2)


def test_the_doctor_is_told_of_the_right_patient_after_a_merge(sign, case, taker):
    unnamed = dict.fromkeys(("family_name", "given_name"), "unknown")
    refusal = sign("refusal", REFUSAL | unnamed).refusal
    engagements.stand_down(taker, case.engagements.get(), "Done")
    other = merges.attach(taker, case, cases.open_case(taker), merges.NEW_PATIENT).case
    refusals.follow_up(refusal)
    assert other.handovers.get().note == "Patient 2 refused transport."


def test_a_row_that_always_fails_holds_up_no_other(sign, case, monkeypatch):
    sign("refusal", REFUSAL)
    monkeypatch.setattr(tasks, "BUDGET_SECONDS", -1)
    monkeypatch.setattr(refusals, "follow_up", lambda refusal: 1 / 0)
    tasks.sweep()
    tasks.sweep()
    assert case.documents.filter(state="ready").count() == 1


def test_a_second_refusal_is_told_to_the_doctor_and_shares_the_callback(sign, crew, patient, case):
    first = sign("refusal", REFUSAL).refusal
    refusals.follow_up(first)
    forms.correct(crew, patient, "refusal", "Refuse à nouveau")
    refusals.follow_up(sign("refusal", {"refused_at": "2026-07-01T11:59"}).refusal)
    assert case.handovers.count() == 2
    assert [refusal.callback for refusal in case.refusals.all()] == [case.callbacks.get()] * 2
