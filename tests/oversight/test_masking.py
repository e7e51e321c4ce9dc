from datetime import date

import pytest

from reporting.oversight.case_file.masking import Mask, Person

MARIE = Person("Marie", "Dupont", date(1950, 1, 2))
OTHERS = [
    Person("Jean-Étienne", "Dupont", date(1945, 3, 12)),
    Person("Marie-Claire", "Van den Berghe", None),
    Person("Zoé", "D’Hondt", date(1950, 1, 2)),
    Person("", "Inconnu", None),
]


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("JEAN ETIENNE DUPONT conduit", "[…] conduit"),
        ("Dupont Jean-Étienne, et Marie Dupont", "[…], et Marie Dupont"),
        ("Mme Dupont suit étienne", "Mme Dupont suit […]"),
        ("Marie-Claire et Marie", "[…] et Marie"),
        ("vandenberghe, Berghe, van hier", "[…], […], van hier"),
        ("la fille d'hondt, Dhondt", "la fille […], […]"),
        ("Zoe\u0301 et Etiene", "[…] et […]"),
        ("né le 12/03/1945, 12 mars 45, 1945-03-12", "né le […], […], […]"),
        ("née le 02/01/1950, motif inconnu", "née le 02/01/1950, motif inconnu"),
    ],
)
def test_other_patients_are_masked_however_they_are_written(text, masked):
    assert Mask(MARIE, OTHERS)(text) == masked


def test_a_name_within_the_patients_own_is_masked_only_alone():
    mask = Mask(Person("Jean-Pierre", "Roy", None), [Person("Jean", "Roy", None)])
    assert mask("Jean Pierre Roy, son of Jean Roy") == "Jean Pierre Roy, son of […]"
