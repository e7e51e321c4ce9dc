import pytest
from django.utils import translation

from protocols import wording
from protocols.engine.errors import AnswerError
from protocols.engine.values import read_value


@pytest.mark.parametrize(
    ("fact", "typed", "stored"),
    [
        ("temperature", "38,5", 38.5),
        ("temperature", " 38.5 °C", 38.5),
        ("temperature", "38°5", 38.5),
        ("temperature", "39°", 39),
        ("temperature", "38,5 C", 38.5),
        ("temperature", "39 degrés", 39),
        ("pain", "7 sur 10", 7),
        ("age", "1 an et demi", "P1.5Y"),
        ("pain", "7/10", 7),
        ("pulse", "120 /min", 120),
        ("weight", "3,2kg", 3.2),
        ("age", "P42Y", "P42Y"),
        ("age", "p2m", "P2M"),
        ("age", "42", "P42Y"),
        ("age", 42, "P42Y"),
        ("age", "3 mois", "P3M"),
        ("age", "3m", "P3M"),
        ("age", "1,5 an", "P1.5Y"),
        ("age", "2 ans et 3 mois", "P2Y3M"),
        ("age", "6 weken", "P6W"),
        ("age", "20 days", "P20D"),
        ("age", "5 h", "PT5H"),
        ("symptom_duration", "2", "PT2H"),
        ("symptom_duration", "1h30", "PT1H30M"),
        ("symptom_duration", "20 min", "PT20M"),
        ("pregnant", "oui", True),
        ("dnr_code", 2, "2"),
    ],
)
def test_what_people_type_is_understood(be, fact, typed, stored):
    assert read_value(be.facts[fact], typed) == stored


def test_j_is_a_day_in_french_and_a_year_in_dutch(be):
    assert read_value(be.facts["age"], "20 j", "fr") == "P20D"
    assert read_value(be.facts["age"], "20 j", "nl") == "P20Y"


@pytest.mark.parametrize(
    ("fact", "typed"),
    [
        *(("pain", value) for value in (14, -1, "seven", True, float("nan"), 10**400, [7])),
        *(("age", value) for value in ("P", "P-3Y", "old", "300", "20 j", "3 4", "P3YT", True)),
        ("symptom_duration", "3 m"),
        ("gcs", 2),
        ("glycaemia", "5 mmol/L"),
        ("weight", "20 lbs"),
        ("gcs", "8,5"),
        ("temperature", 385),
        ("consciousness", "asleep"),
        ("pregnant", 1),
        ("dnr_reported_by", "Dr\x00"),
        ("dnr_reported_by", "x" * 201),
        ("malinas", 5),
    ],
)
def test_anything_doubtful_is_refused(be, fact, typed):
    with pytest.raises(AnswerError, match=f"^facts.{fact}: "):
        read_value(be.facts[fact], typed)


@pytest.mark.parametrize("language", ["fr", "nl", "en"])
@pytest.mark.parametrize(
    ("fact", "stored"),
    [("age", "P1Y2M1W3DT1H5M6S"), ("age", "P1.5Y"), ("temperature", 38.5), ("victims", 1200)],
)
def test_a_value_put_back_in_its_field_reads_the_same(be, language, fact, stored):
    with translation.override(language):
        shown = wording.typed_value(be.facts[fact], stored)
    assert read_value(be.facts[fact], shown, language) == stored
