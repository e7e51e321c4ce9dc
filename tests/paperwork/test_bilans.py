"""Expected values are those of IPOPS 11, sections IV to VI and annex 4."""

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from audit.conflicts import Conflict
from dispatch.actions import people, regulation
from reporting.paperwork import limits
from reporting.paperwork.actions import forms

from .samples import BILAN, MEDICAL, injury, reading

TRAUMA, SOCIAL, COMPLETE = "simplified_trauma", "simplified_social", "complete"
LIFT = {"situation": "lift", "injured": "no", "mechanism": "none"}
MESSAGES = [
    ({}, TRAUMA),
    (LIFT, SOCIAL),
    (LIFT | {"situation": "social"}, SOCIAL),
    (LIFT | {"situation": "social", "drunk": "yes"}, COMPLETE),
    (LIFT | {"birth_date": "1930-01-01", "disabled": "yes"}, SOCIAL),
    (LIFT | {"injured": "yes"}, COMPLETE),
    (LIFT | {"doubt": "yes"}, COMPLETE),
    ({"situation": "illness"}, COMPLETE),
    ({"drunk": "yes"}, COMPLETE),
    ({"drunk": "not_assessable"}, COMPLETE),
    ({"drunk": None}, COMPLETE),
    ({"disabled": "yes"}, COMPLETE),
    ({"doubt": "yes"}, COMPLETE),
    ({"answers": "no"}, COMPLETE),
    ({"fainted": "yes"}, COMPLETE),
    ({"mechanism": ["low_fall", "road_accident"]}, COMPLETE),
    ({"mechanism": ["high_fall"]}, COMPLETE),
    ({"mechanism": "unknown"}, COMPLETE),
    ({"birth_date": "2020-07-01"}, TRAUMA),
    ({"birth_date": "2020-07-02"}, COMPLETE),
    ({"birth_date": "1951-07-02"}, TRAUMA),
    ({"birth_date": "1951-07-01"}, COMPLETE),
    ({"birth_date": "unknown", "age": 40}, TRAUMA),
    ({"birth_date": "unknown", "age": "unknown"}, COMPLETE),
    (injury("sprain", "knee"), TRAUMA),
    (injury("sprain", "shoulder"), COMPLETE),
    (injury("closed_fracture", "clavicle"), TRAUMA),
    (injury("closed_fracture", "knee"), COMPLETE),
    (injury("closed_fracture", "thigh"), COMPLETE),
    (injury("closed_fracture", "wrist", complicated="yes"), COMPLETE),
    (injury("closed_fracture", "ankle", 2), COMPLETE),
    (injury("open_fracture", "fingers"), COMPLETE),
    (injury("simple_burn", "thigh", 2), TRAUMA),
    (injury("wound", "head", 2), COMPLETE),
    (reading(pulse=121), COMPLETE),
]


def test_the_message_that_is_due(judge):
    found = [(change, judge("bilan", BILAN | change).facts["message"]) for change, _ in MESSAGES]
    assert found == MESSAGES


def test_it_says_why_and_what_to_read_out(judge, unit, hospital):
    ours = BILAN | {"unit": unit("A1"), "outcome": "transported", "hospital": hospital("Near")}
    assert judge("bilan", ours).radio.splitlines() == [
        "SAMU from A1 AAA, with a simplified bilan.",
        "Chute de sa hauteur.",
        "We are with a man aged 44.",
        "He has a suspected sprain of the left wrist.",
        "We are taking him to Near AAA.",
    ]
    assert judge("bilan", BILAN | LIFT).radio.splitlines()[1:] == [
        "We are with a man aged 44.",
        "Chute de sa hauteur.",
        "We are leaving him on scene.",
    ]
    verdict = judge("bilan", ours | {"drunk": "yes", "doctor": "other", "doctor_name": "Dr Roy"})
    assert verdict.findings[0].lines == ["Drunk or intoxicated: Yes"]
    for words in ("complete bilan", "a pulse of 80", "no known allergy", "Dr Roy", "We await"):
        assert words in verdict.radio
    assert "Perrelet" not in verdict.radio


def test_it_reads_as_french_speech(judge, unit):
    ill = BILAN | reading(pulse=130, glucose="0.95") | injury("wound", "head", 2)
    ill |= {"unit": unit("A1"), "sex": "female", "consciousness": "confused", "outcome": None}
    ill |= reading(2, at="2026-07-01T11:46", glucose=0.5)
    ill |= {"allergies": "pénicilline", "actions": ["oxygen", "splint"]}
    with translation.override("fr"):
        assert judge("bilan", ill).radio.splitlines() == [
            "SAMU de A1 AAA, pour un bilan complet.",
            "Nous avons un signe d’alerte et demandons un SMUR.",
            "Nous sommes auprès d’une femme de 44 ans.",
            "Chute de sa hauteur.",
            "Il s’agit d’une chute de faible hauteur.",
            "Elle est confuse et respire normalement.",
            "Elle présente une suspicion d’entorse du poignet gauche"
            " et une plaie simple de la tête à gauche.",
            "Nous relevons un pouls à 130, une tension à 120 sur 70,"
            " une fréquence respiratoire à 20, une saturation à 98 %, un Glasgow à 15,"
            " une glycémie à 0,95 g/L et une douleur à 3 sur 10.",
            "Plus tôt, nous avions une glycémie à 0,5 g/L.",
            "Attention, il y a une allergie : pénicilline.",
            "Nous avons donné de l’oxygène et posé une attelle.",
            "Nous attendons vos consignes et la destination.",
        ]


@pytest.mark.parametrize(("kind", "whole"), [("bilan", BILAN), ("bilan_medical", MEDICAL)])
def test_no_field_may_be_blank(kind, whole, judge, sign, nurse):
    assert judge(kind, whole | {"unit": "none"}).blanks == {}
    for name in whole:
        assert name in judge(kind, whole | {name: None}).blanks
    with pytest.raises(ValidationError, match="Allergies is blank"):
        sign(kind, whole | {"allergies": "  "})
    assert sign(kind, {"allergies": "not_assessable"}).signed_at


def test_impossible_values_are_refused_and_nothing_else_is_lost(api_as, form_url):
    crew, url = api_as("crew"), form_url("bilan")
    assert (
        crew.patch(url, {"values": reading(spo2=100, gcs=3, temperature="36,6")}).data["content"][
            "vitals"
        ][0]["temperature"]
        == 36.6
    )
    for name, value in [
        ("vitals.1.spo2", 101),
        ("vitals.1.gcs", 2),
        ("vitals.1.pain", 11),
        ("vitals.1.pulse", -1),
        ("vitals.1.pulse", 80.5),
        ("vitals.1.pulse", "NaN"),
        ("vitals.1.pulse", True),
        ("vitals.1.diastolic", 120),
        ("vitals.1.at", "2026-07-01T12:06"),
        ("vitals.1.at", "0001-01-01T00:00+14:00"),
        ("birth_date", "2026-07-02"),
        ("birth_date", 3),
        ("sex", {}),
        ("mechanism", [["x"]]),
        ("hospital", 10**30),
        ("family_name", "a\x00"),
        ("family_name", "a" * 201),
        ("vitals", "x"),
        ("colour", "x"),
    ]:
        response = crew.patch(url, {"values": {name: value}})
        assert (response.status_code, list(response.data)) == (400, [name]), value
    assert crew.get(url).data["values"]["vitals.1.spo2"] == 100


def test_alarms_go_by_age(judge):
    assert judge("bilan", BILAN | reading(pulse=120, spo2=90)).alarms == []
    verdict = judge("bilan", BILAN | reading(pulse=121, spo2=89) | {"breathing": "distress"})
    assert verdict.alarms == [
        "B · Breathing: Distress",
        "Pulse 121 /min (11:50)",
        "SpO₂ 89 % (11:50)",
    ]
    assert "ask for a SMUR" in verdict.radio
    infant = BILAN | {"birth_date": "2026-01-01"}
    assert judge("bilan", infant | reading(pulse=150, breathing_rate=40)).alarms == []
    assert judge("bilan_medical", MEDICAL | reading(pulse=0)).alarms == ["Pulse 0 /min (11:50)"]


def test_an_administrator_changes_the_limits(client, staff, judge, centre):
    client.force_login(staff("administrator"))

    page = client.get("/admin/paperwork/policy/", follow=True)
    shown = {}
    for field in page.context["adminform"].form:
        value, pair = field.value(), hasattr(field.field, "compress")
        ends = {f"{field.name}_{end}": number for end, number in enumerate((pair and value) or [])}
        shown |= ends if pair else {field.name: "" if value is None else value}

    def save(changes):
        return client.post("/admin/paperwork/policy/add/", shown | changes)

    assert save({}).status_code == 302
    assert limits.limits_of(centre) == limits.parse(limits.shipped())
    for changes, cause in (
        ({"possible.gcs_0": 15, "possible.gcs_1": 3}, "lowest value comes first"),
        ({"safe.3.pulse_1": ""}, "Enter a complete value"),
        ({"safe.0": 2}, "starts at age 0"),
        ({"safe.3": ""}, "or neither"),
        ({"safe.3": 6}, "an age of its own"),
        ({"unbearable_pain": 11}, "less than or equal to 10"),
    ):
        assert cause in save(changes).text
    further = {"safe.4": 80, "safe.4.pulse_0": 55, "safe.4.pulse_1": 110}
    assert save({"elderly_from": 44, **further}).status_code == 302
    assert limits.limits_of(centre).safe_at(81) == {"pulse": (55, 110)}
    assert judge("bilan", BILAN).findings[0].lines == ["An elderly person."]


@pytest.fixture
def taken(unit, hospital):
    return BILAN | {
        "unit": unit("A1"),
        "outcome": "transported",
        "wish": "none",
        "hospital": hospital("Near"),
        "chosen_by": "samu",
        "changed": "no",
        "position": "lying",
        "escort": "none",
        "load_reason": "none",
    }


@pytest.mark.parametrize(
    ("departments", "allowed"),
    [((), set()), (("Near",), {"commune"}), (("Near", "Far"), {"patient"}), (("Far",), set())],
)
def test_who_chooses_the_destination(departments, allowed, priority, judge, taken):
    priority(*departments)

    def accepted(values):
        choosers = ("commune", "patient", "samu")
        return {by for by in choosers if not judge("bilan", values | {"chosen_by": by}).problems}

    assert accepted(taken) == allowed | {"samu"}
    assert accepted(taken | {"doubt": "yes"}) == {"samu"}


def test_a_change_of_destination_needs_the_samu(sign, crew, patient, taken, hospital):
    sign("bilan", taken)
    forms.correct(crew, patient, "bilan", "Turned away")
    with pytest.raises(ValidationError, match="The destination was Near AAA"):
        sign("bilan", {"hospital": hospital("Far")})
    changed = {"hospital": hospital("Near"), "changed": "yes", "new_hospital": hospital("Far")}
    with pytest.raises(ValidationError, match="confirmed it is blank"):
        sign("bilan", changed)
    assert sign("bilan", {"confirmed_by": "Dr Valsery"}).version == 2


def test_the_doctor_s_destination_is_prefilled_and_binds(
    staff, case, taker, api_as, form_url, judge, taken, hospital, unit
):
    people.update_patient(taker, case, 1, {"family_name": "Roy"})
    regulation.regulate(
        staff("doctor"), case, kind="destination", diagnoses="S63.5", hospital=hospital("Far")
    )
    values = api_as("crew").get(form_url("bilan")).data["values"]
    expected = {"family_name": "Roy", "unit": unit("A1"), "hospital": hospital("Far")}
    assert values.items() >= expected.items()
    assert not case.forms.exists()
    assert "changed" in judge("bilan", taken).problems


def test_a_vehicle_takes_one_serious_or_two_light(taker, crew, case, judge, taken):
    seated = taken | {"position": "seated"}
    assert judge("bilan", taken | {"severity": "serious"}).problems == {}
    forms.fill(crew, people.add_patient(taker, case, {}), "bilan", taken)
    assert judge("bilan", seated).problems == {}
    assert "one stretcher" in judge("bilan", taken).problems["load_reason"]
    assert "load_reason" in judge("bilan", seated | {"severity": "serious"}).problems
    forms.fill(crew, people.add_patient(taker, case, {}), "bilan", seated)
    assert "load_reason" in judge("bilan", seated).problems
    assert judge("bilan", seated | {"load_reason": "Agreed by Dr Valsery"}).problems == {}


def test_a_minor_is_escorted(judge, taken):
    assert judge("bilan", taken | {"birth_date": "2008-07-01"}).problems == {}
    minor = taken | {"birth_date": "2008-07-02"}
    assert list(judge("bilan", minor).problems) == ["escort"]
    assert judge("bilan", minor | {"escort": "two_rescuers"}).problems == {}


def test_what_is_printed(sign, printed, crew, nurse):
    sign("bilan", BILAN)
    text = printed("bilan", "patient")
    assert "by service number 40218" in text
    assert crew.full_name not in text
    sign("bilan_medical", MEDICAL)
    assert "Morphine 2 mg IV The SMUR’s doctor Dr Rivoiset Nordville" in printed("bilan_medical")


def test_nobody_overwrites_or_signs_what_they_have_not_seen(taker, crew, patient):
    read = forms.fill(crew, patient, "bilan", BILAN).values
    forms.fill(taker, patient, "bilan", {"allergies": "Latex"}, {"allergies": "none"})
    with pytest.raises(Conflict, match="Someone else"):
        forms.fill(crew, patient, "bilan", {"allergies": "Iode"}, {"allergies": "none"})
    with pytest.raises(Conflict, match="has changed"):
        forms.sign(crew, patient, "bilan", seen=read)
    forms.sign(crew, patient, "bilan", seen=read | {"allergies": "Latex"})
    with pytest.raises(Conflict, match="is signed"):
        forms.fill(crew, patient, "bilan", {"allergies": "none"})


def test_one_confirmation_covers_one_change(sign, crew, patient, taken, hospital):
    changed = {"changed": "yes", "new_hospital": hospital("Far"), "confirmed_by": "Dr Valsery"}
    sign("bilan", taken | changed)
    forms.correct(crew, patient, "bilan", "Turned away")
    with pytest.raises(ValidationError, match="confirmed it is blank"):
        sign("bilan", {"new_hospital": hospital("Near")})


def test_a_bilan_from_the_radio_claims_no_signature(taker, patient, printed):
    forms.fill(taker, patient, "bilan", BILAN)
    forms.sign(taker, patient, "bilan")
    assert f"for service number 40218. Entered in the room by {taker.full_name}" in printed("bilan")
