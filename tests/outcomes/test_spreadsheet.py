import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatch.actions import people
from protocols.tables.content import TableError
from reporting.outcomes import actions
from reporting.outcomes.spreadsheet import matching, reading
from tests.reviews.calls import decided

from .journeys import carried, hospital, member, outcome

HEADER = "Référence;Niveau nécessaire;Diagnostic;Devenir"


def matched(case, *lines, role="supervisor", header=HEADER):
    text = "\n".join([header, *lines]).replace("REF", case.reference)
    entries = reading.read(text.encode(), "a.csv", "AAA").entries
    return matching.match(member(case, role), hospital(case), entries)


def test_nothing_is_recorded_until_the_preview_is_confirmed_and_then_only_once(client, case):
    client.force_login(member(case, "supervisor"))
    text = f"{HEADER}\n{case.reference};2;<b>IDM</b>;USIC\nAAA-260701-9999;3;;\n"
    file = SimpleUploadedFile("juillet.csv", text.encode("cp1252"))
    page = client.post("/outcomes/import/", {"hospital": hospital(case).pk, "file": file}).text
    assert all(words in page for words in ("&lt;b&gt;IDM", "No case has", "More urgent than"))
    assert not case.outcomes.exists()

    carried_over = re.search(r'name="carried" value="([^"]+)"', page)[1]
    pages = [client.post("/outcomes/import/", {"carried": carried_over}).text for _ in range(2)]
    assert ["1 outcome was recorded" in page for page in pages] == [True, False]
    stored = case.outcomes.get()
    assert (stored.source, stored.origin, stored.fate) == (
        "spreadsheet",
        "Near AAA",
        "intensive_care",
    )
    assert "juillet.csv, line 2" in client.get(case.get_absolute_url()).text
    assert client.post("/outcomes/import/", {"carried": carried_over[1:]}).status_code == 400


def test_cells_as_people_write_them(case):
    loose = case.reference.lower().replace("-", " – ")
    for line, level, fate in (
        ("REF;Niveau 2;;Décès", "2", "died"),
        (f"{loose};2,0;;retour à domicile", "2", "home"),
        ("dossier REF;3 - PIT;;Hospitalisée", "3", "admitted"),
        ("REF;ambulance;;sortie contre avis médical", "5", "left"),
        ("REF;6 · GP within 2 h;;opgenomen op intensieve zorg", "6", "intensive_care"),
        ("REF;08;;NC", "8", ""),
    ):
        (found,) = matched(case, line)
        assert (found.problem, found.values["needed_level"], found.values["fate"]) == (
            "",
            level,
            fate,
        )


def test_what_is_in_doubt_is_named_and_not_guessed(case):
    for line, cause in (
        ("REF;2 ou 3;;", "not one of the levels"),
        ("REF;2,5;;", "not one of the levels"),
        ("REF;PIT;;", "not one of the levels"),
        ("REF;;Infarctus;", "is blank"),
        ("REF;2;;non décédé", "is not understood"),
        ("REF;2;;Refus hospitalisation", "is not understood"),
        ("REF;2;;guéri ?", "is not understood"),
    ):
        assert cause in matched(case, line)[0].problem
    assert [each.problem for each in matched(case, "REF;2;;", "REF;3;;")] == [
        "Lines 2, 3 disagree about one patient."
    ] * 2
    assert [each.is_known for each in matched(case, "REF;2;;", "REF;2;;")] == [False, True]
    assert matched(case, "REF;2;;", "0042;2;;")[1].problem == "No case has this reference."


@pytest.mark.parametrize(
    "text",
    [
        "Juillet\n\nNiveau décidé;N° de dossier;Tri CIMU;Niveau réel\n7;REF;4;2\nTotal;;;1",
        "Beslist niveau,Referentie,Benodigd niveau\n7,REF,2",
        "reference\tneeded_level\nREF\t2\nreference\tneeded_level",
        "Dossier;Niveau de tri;Niveau\nREF;4;2",
    ],
)
def test_the_column_of_the_level_needed_is_found(text):
    entries = reading.read(text.replace("REF", "AAA-260701-0001").encode(), "a", "AAA").entries
    assert [(entry.reference, entry.needed_level) for entry in entries] == [
        ("AAA-260701-0001", "2")
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dossier;Niveau de tri\nREF;4", "No column is headed"),
        ("REF;2", "No column is headed"),
        ("Dossier;Niveau A;Niveau B\nREF;4;2", "Both"),
        ("Dossier;Niveau\nBBB-260701-0001;2", "No column holds"),
        ("Dossier;Niveau" + "\nREF;2" * 2001, "more than 2000"),
    ],
    ids=range(5),
)
def test_a_file_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(TableError, match=cause):
        reading.read(text.replace("REF", "AAA-260701-0001").encode(), "a", "AAA")


def test_a_name_tells_patients_apart_and_catches_a_wrong_reference(case, taker):
    header = "Dossier;Niveau requis;Nom;Patient"
    assert "These differ: family name" in matched(case, "REF;2;Brindel", header=header)[0].problem
    for heading in ("Nom Prénom", "Identité", "Patient"):
        (wrong,) = matched(case, "REF;2;MARTIN Paul", header=f"Dossier;Niveau requis;{heading}")
        assert "family name" in wrong.problem
    people.add_patient(taker, case, {"family_name": "Brindel"})
    assert "several patients" in matched(case, "REF;2", header=header)[0].problem
    found = matched(case, "REF;2;BRINDEL Luc", "REF;5;;1", header=header)
    assert [each.outcome.patient.number for each in found] == [2, 1]


def test_a_hospital_learns_nothing_of_other_cases(case, taker):
    carried(case)
    other = decided(taker, "7").reference
    ours, *others = matched(case, "REF;2", f"{other};2", "AAA-260701-9999;2", role="hospital")
    assert ours.outcome
    assert len({each.problem for each in others}) == 1


def test_an_old_file_does_not_undo_a_correction(case):
    carried(case)
    line = actions.SheetLine(hospital(case), "a.csv", 2)
    actions.record_outcome(
        member(case, "hospital"), case.patients.get(), {"needed_level": "5"}, line=line
    )
    outcome(case, "2", "hospital")
    assert [matched(case, f"REF;{level}")[0].is_known for level in "523"] == [True, True, False]
