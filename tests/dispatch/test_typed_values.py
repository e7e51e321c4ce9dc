"""What people type. Numbers follow the national numbering plans."""

from datetime import date

import pytest

from accounts.models import User
from dispatch import phones, repeats
from dispatch.actions import cases, people

from .test_repeat_calls import call

PHONES = [
    ("FR", "0692 00 00 01", "+262692000001"),
    ("FR", "02 62 12 34 56", "+262262123456"),
    ("FR", "02 69 60 12 34", "+262269601234"),
    ("FR", "0690 12 34 56", "+590690123456"),
    ("FR", "05 94 10 12 34", "+594594101234"),
    ("FR", "05 96 30 12 34", "+596596301234"),
    ("FR", "05 08 41 12 34", "+508411234"),
    ("FR", "+33 692 00 00 01", "+262692000001"),
    ("FR", "sip:262692000001@pabx.example", "+262692000001"),
    ("FR", "04 65 71 00 55 chambre 12", "+33465710055"),
    ("RE", "04 65 71 00 55", "+33465710055"),
    ("FR", "0800 12 34 56", "+33800123456"),
    ("FR", "06 39 98 00 22", "+33639980022"),
    ("FR", "04 65 71 00 55 poste 12", "+33465710055"),
    ("FR", "04.65.71.00.55 (p. 12)", "+33465710055"),
    ("FR", "+33 (0)4 65 71 00 55", "+33465710055"),
    ("FR", "0033 4 65 71 00 55", "+33465710055"),
    ("FR", "\u202a04\u00a065\u202f71\u200900\u200b55\u202c", "+33465710055"),
    ("FR", "04‑65‑71–00–55", "+33465710055"),
    ("FR", "Tél : 04 65 71 00 55 (sa fille)", "+33465710055"),
    ("FR", "sip:+33465710055@10.0.0.7:5060;user=phone", "+33465710055"),
    ("FR", '"Poste 4" <sips:0465710055@pabx.example>;tag=19', "+33465710055"),
    ("FR", "tel:%2B33-4-65-71-00-55;ext=12", "+33465710055"),
    ("FR", "+32 470 00 00 01", "+32470000001"),
    ("FR", "05 90 00 00 01", "+590590000001"),
    ("FR", "04 65 71 00 5", ""),
    ("FR", "04 65 71 00 55 / 06 39 98 00 22", ""),
    ("BE", "0470/00.00.01", "+32470000001"),
    ("BE", "02 555 01 02 toestel 7", "+3225550102"),
    ("BE", "0470 12 34 5", ""),
    ("BE", "0470 12 34 5O", ""),
    ("BE", "06 12 34 56 78", ""),
    ("CA", "1 (418) 555-0131 x204", "+14185550131"),
    ("CA", "555-0131", ""),
]


def test_phone_numbers():
    assert [(region, typed, phones.e164(typed, region)) for region, typed, _ in PHONES] == PHONES


@pytest.fixture
def console(client, case, taker):
    client.force_login(taker)
    return lambda: client.get(case.get_absolute_url() + "console/state/").json()


def test_a_number_is_kept_as_typed_with_its_reading_or_a_warning(api, url, console):
    typed = "02 555 01 02 poste 12"
    assert api.patch(url + "calls/1/", {"phone": typed}).data["phone"] == typed
    assert console()["echoes"]["call.phone"] == "+3225550102, extension 12"
    saved = api.patch(url + "calls/1/", {"phone": "0470 12 34 5"}).data
    assert (saved["phone"], saved["phone_e164"]) == ("0470 12 34 5", "")
    assert "Not a valid number" in console()["doubts"]["call.phone"]
    # The right length, but no Brussels number starts with 0.
    assert (
        "Not a valid"
        in api.patch(url + "calls/1/", {"phone": "02 012 34 56"}).data["phone_warning"]
    )


@pytest.mark.parametrize(
    ("first", "second"), [("04 65 71 00 55", "04 65 71 00 55 poste 12"), ("0465 71 00", "04657100")]
)
def test_a_repeat_call_is_found_by_its_number(db, first, second):
    taker = User.objects.get(username="fr.call_taker")
    call(taker, phone=first)
    assert repeats.find(call(taker, phone=second))[0].same_phone


def test_dates_of_birth(clock, api, url, console):
    def read(typed):
        return api.patch(url + "patients/1/", {"birth_date": typed}).data.get("birth_date")

    spellings = [
        *("12/03/1945 ", "12031945", "120345", "12/03/45", "12-3-45", "12. 3. 1945", "19450312"),
        *("1945/03/12", "12 mars 1945", "née le 12 mars 45", "12 mrt 1945", "March 12th, 1945"),
    ]
    assert {typed: read(typed) for typed in spellings} == dict.fromkeys(spellings, "1945-03-12")
    assert console()["echoes"]["patient.birth_date"] == "12 March 1945 · 81 years"
    # It is 1 July 2026.
    assert (read("1er juillet 26"), read("02/07/26")) == ("2026-07-01", "1926-07-02")
    for typed in ("31/02/1945", "1945", "12/03/194", "03/25/1945", "12 jui 1945", "1231945", True):
        assert (typed, read(typed)) == (typed, [str(read("?")[0])])
    assert read("  ") is None


def test_ages(api, url):
    def read(typed):
        return (
            api.post(url + "answers/", {"facts": {"age": typed}}).data.get("facts", {}).get("age")
        )

    expected = {
        "P2.5Y": ["2 ans 1/2", "2 ans ½", "2½ ans", "2 1/2", "deux ans et demi", "2-3 ans"],
        "P80Y": [
            *("environ 80 ans", "80 ans environ", "env. 80", "~80", "+/- 80 ans", "80 ans ?"),
            *("ongeveer 80 jaar oud", "80-jarige", "about 80 years old", "75 à 85 ans"),
        ],
        "P40Y": ["la quarantaine", "une quarantaine d’années", "40aine"],
        "P1.5Y": ["un an et demi", "anderhalf jaar", "1 year and a half"],
        "P1.5M": ["1 mois 1/2"],
        "P2Y6M": ["2 ans et 6 mois", "2a6m", "2 ans 6"],
        "P3W": ["trois semaines"],
        "P18M": ["dix-huit mois", "achttien maanden"],
        "P97Y": ["quatre-vingt-dix-sept ans", "nonante-sept ans", "zevenennegentig jaar"],
        "P2.5D": ["deux-trois jours", "2 ou 3 jours"],
        "P3.5Y": ["3/4 ans"],
        "P0D": ["nouveau-né"],
        "PT0.5H": ["une demi-heure", "1/2 h"],
        None: ["1-80", "vieux", "12/03/1945", "1/2/45", "2 3 mois", "1/2 mois", "moins de 3 mois"],
    }
    found = {age: [t for t in typed if read(t) == age] for age, typed in expected.items()}
    assert found == expected


@pytest.mark.parametrize(
    ("age", "born", "contradicts"),
    [
        ("P18M", date(2018, 5, 4), True),
        ("P1Y", date(2026, 6, 20), True),
        ("P45Y", date(1945, 3, 12), True),
        ("P80Y", date(1945, 3, 12), False),
        ("P2Y", date(2023, 8, 1), False),
        ("P3W", date(2026, 6, 8), False),
    ],
)
def test_an_age_that_contradicts_the_birth_date(clock, api, url, console, age, born, contradicts):
    api.post(url + "answers/", {"facts": {"age": age}})
    patient = api.patch(url + "patients/1/", {"birth_date": born}).data
    assert (patient["facts"]["age"], bool(patient["age_conflict"])) == (age, contradicts)
    assert ("facts.age" in console()["doubts"]) == contradicts


def test_names_are_found_without_marks_or_spaces_and_with_one_typo(api, client, taker):
    def found(query):
        return [c["reference"] for c in api.get("/api/v1/cases/", {"q": query}).data["results"]]

    wanted = {
        ("N’Diaye", "Awa", ""): ["ndiaye", "n diaye", "N'Diaye", "nʼdiaye", "diaye", "ndiay awa"],
        ("Dangelo", "Łukasz", ""): ["d’angelo", "lukasz", "Łukasz"],
        ("Van den Berghe", "Søren", ""): ["vandenberghe", "vanden berghe", "soren"],
        ("Perrelet", "", ""): ["Perelet", "Perrelt", "Perrleet", "Pernelet", "Perrrelet"],
        ("", "", "Saint-Ourse"): ["st ourse", "St-Ourse", "saintourse"],
        ("", "", "Ste-Foy"): ["sainte foy"],
    }
    for (family, given, town), queries in wanted.items():
        case = call(taker, {"municipality": town}, patient={"family_name": family})
        people.update_patient(taker, case, 1, {"given_name": given})
        assert {q: found(q) for q in queries} == {q: [case.reference] for q in queries}
    assert found("Porelat") == []

    exact = call(taker, patient={"family_name": "Perelet"})
    assert found("Perelet") == [exact.reference]
    client.force_login(taker)
    before, _heading, after = client.get("/cases/?q=Perelet").text.partition("almost the same")
    assert (exact.reference in before, "Perrelet" in after) == (True, True)


@pytest.mark.parametrize(
    ("first", "second", "same_street", "same_door"),
    [
        ("1200 5e Avenue", "1200 5e Avenue", True, True),
        ("1200, 5ème av.", "1200 cinquième avenue", True, True),
        ("1200 5e Avenue", "1300 5e Avenue", True, False),
        ("1200 5e Avenue", "1200 6e Avenue", False, False),
        ("1200 5e Avenue", "1200 5e Rue", False, False),
        ("40 125e Rue Ouest", "40 126e Rue Ouest", False, False),
        ("1200 5e Avenue, La Pocatière", "1200 Avenue 5", True, True),
        ("1200 5e Avenue, La Pocatière", "1200 6e Avenue, La Pocatière", False, False),
        ("8 2e Concession", "8 3e Concession", False, False),
        ("12 rue Hugo, chambre D12", "12 rue Hugo, chambre D14", True, True),
        ("12 rue Hugo à 200 m du pont", "12 rue Hugo à 50 m du pont", True, True),
        ("12 rue Hugo A12", "40 rue Pasteur A12", False, False),
        ("310 rang 4", "310 4e Rang", True, True),
        ("Route 138", "rte 138", True, True),
        ("Route 138", "Route 132", False, False),
        ("RN 7", "route nationale 7", True, True),
        ("A40", "autoroute A 40", True, True),
        ("E411", "E40", False, False),
        ("D1075", "RD 1075", True, True),
        ("12 rue du 8 Mai 1945", "40 rue du 8 mai", True, False),
        ("n° 12 rue Haute, bât. A 3", "12 r. Haute", True, True),
        ("Rue Haute no 12, bât. A 3", "Rue Basse 12, bât. A 3", False, False),
    ],
)
def test_numbered_streets_and_roads(taker, first, second, same_street, same_door):
    one, other = call(taker, {"address": first}), call(taker, {"address": second})
    assert (bool(repeats.find(other)), not repeats.elsewhere(one, other)) == (
        same_street,
        same_door,
    )


def test_a_numbered_street_is_found_however_it_is_spelt(api, taker):
    for address, query in [("1200 5ème Avenue", "5e avenue"), ("RN 7", "n7"), ("E411", "e 411")]:
        case = call(taker, {"address": address})
        (found,) = api.get("/api/v1/cases/", {"q": query}).data["results"]
        assert found["reference"] == case.reference


def test_a_position_of_0_0_is_no_position(api, api_as, taker):
    nowhere = {"latitude": 0, "longitude": 0}
    rung = api_as("telephone").post("/api/v1/ringing/", nowhere).data["reference"]
    for reference in (rung, api.post("/api/v1/cases/", nowhere).data["reference"]):
        url = f"/api/v1/cases/{reference}/"
        assert (api.get(url).data["latitude"], api.get(url + "repeats/").data["results"]) == (
            None,
            [],
        )
    # The Greenwich meridian crosses France.
    case = cases.open_case(taker, {"latitude": 49.3, "longitude": 0})
    assert cases.update_case(taker, case, nowhere).position == (49.3, 0)
