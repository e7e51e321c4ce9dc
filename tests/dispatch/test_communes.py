"""Communes that share a name, and files as the statistics office and spreadsheets write them."""

from pathlib import Path

import pytest

from dispatch import repeats
from dispatch.actions import cases
from dispatch.models import Commune, Hospital

from .test_regulation import CH, CLINIC, arm, departments, upload  # noqa: F401

# ruff: noqa: F811
INSEE = Path(__file__).parents[3] / "shared/cases/input/communes-insee-heading.csv"
HOMONYMS = f"Code INSEE;Commune;Hôpital\n01344;Saint-Denis;{CH}\n30247;Saint-Denis;{CLINIC}\n"
pytestmark = pytest.mark.ignore_template_errors


@pytest.mark.parametrize(
    "text",
    [
        HOMONYMS,
        HOMONYMS.replace("Code INSEE", "Code INSEE de la commune"),
        f"Commune;Hôpital\n01000 Saint-Denis;{CH}\n30500 Saint-Denis;{CLINIC}",
        HOMONYMS.replace("01344", "1344") + "Total;2;2\n",
        f"Commune;Département;Hôpital\nSt-Denis;1;{CH}\nSt-Denis;30;{CLINIC}\n;;2",
        f"CP;Ville;Hôpital\n01000;St-Denis;{CH}\n01001;St-Denis;{CH}\n30500;St-Denis;{CLINIC}",
    ],
)
def test_communes_that_share_a_name_are_told_apart_by_their_code(upload, arm, text):
    assert upload(text).count("New commune") == 2
    towns = [
        "Saint-Denis",
        "Saint-Denis (01)",
        "30500 St Denis",
        "St-Denis 30247",
        "93200 St Denis",
    ]
    assert [departments(arm, town) for town in towns] == [[], [CH], [CLINIC], [CLINIC], []]
    assert upload(text).count("No change") == 2


def test_the_console_asks_which_commune_is_meant(client, upload, arm):
    upload(HOMONYMS)
    case = cases.open_case(arm, {"municipality": "st denis"})
    client.force_login(arm)
    doubts = client.get(case.get_absolute_url() + "console/state/").json()["doubts"]
    assert "Saint-Denis (01344), Saint-Denis (30247)" in doubts["case.municipality"]
    for town in ("Saint-Denis (01344)", "Saint-Denis (30247)"):
        here = cases.open_case(arm, {"address": "Rue Haute 1", "municipality": town})
    assert repeats.find(here) == []


def test_a_file_with_codes_completes_communes_that_had_none(upload):
    upload(f"Commune;Hôpital\nSaint-Denis;{CH};{CLINIC}")
    upload(HOMONYMS)
    assert sorted(Commune.objects.filter(name="Saint-Denis").values_list("code", flat=True)) == [
        *("01344", "30247")
    ]
    assert "Give its code" in upload(f"Commune;Hôpital\nSaint-Denis;{CH}")


def test_a_second_commune_of_one_name_is_added_by_form(client, upload):
    upload(HOMONYMS)
    form = {"name": "Saint-Denis", "hospitals": Hospital.objects.get(name=CH).pk}
    assert "Give each its code" in client.post("/admin/dispatch/commune/add/", form).text
    assert client.post("/admin/dispatch/commune/add/", form | {"code": "93066"}).status_code == 302


def test_a_line_of_totals_is_skipped_and_named(upload, arm):
    page = upload(
        f"com,ncc,libelle,Hôpital\n91120,SOMME LEUZE,Somme-Leuze,{CH}\nTotal général,,1,1"
    )
    assert "Line 3 holds totals" in page
    assert (departments(arm, "Somme-Leuze"), "Not imported" in page) == ([CH], False)


@pytest.mark.skipif(not INSEE.exists(), reason="../shared holds the extract")
def test_the_statistics_offices_own_headings(upload):
    assert upload(INSEE.read_text()).count("New commune") == 3
    assert Commune.objects.get(code="01001").name == "L'Abergement-Clémenciat"
