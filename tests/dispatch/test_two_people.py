"""Two people are two patients until someone says that they are one."""

from datetime import date

from audit import verify
from dispatch.actions import cases, merges, people, triage

from .test_repeat_calls import call

BORN = {"birth_date": date(2022, 3, 9)}
INES = {"given_name": "Inès", "family_name": "Collomb", "sex": "female"} | BORN
MALO = INES | {"given_name": "Malo", "sex": "male"}


def named(given, family="Collomb", **more):
    return {"given_name": given, "family_name": family, **more}


def attach(api, taker, first, second, **body):
    earlier = call(taker, patient=first, facts={"consciousness": "unconscious"})
    later = call(taker, patient=second, facts={"consciousness": "alert"})
    url = f"/api/v1/cases/{later.reference}/attach/"
    assert api.post(url, {"into": earlier.reference, **body}).status_code == 201
    return [patient.facts["consciousness"] for patient in earlier.patients.all()]


def offered(api, case):
    return api.get(f"/api/v1/cases/{case.reference}/repeats/").data["results"]


def test_a_call_that_may_be_about_someone_else_adds_a_patient(api, taker):
    pairs = [
        (INES, MALO),
        (INES, INES | {"given_name": "Anaïs"}),
        (INES, INES | {"given_name": "Iness"}),
        (INES, INES | {"sex": "male"}),
        (INES, INES | {"birth_date": date(2022, 9, 3)}),
        (INES, INES | {"given_name": ""}),
        (INES, named("Inès")),
        (INES, {}),
        ({}, {}),
        (named("Michel", **BORN), named("Michèle", **BORN)),
        (named("Jean"), named("Jean-Pierre")),
        (named("Marc", "Martin"), named("Marc", "Martins")),
        (named("J."), named("J")),
        (named("Inconnu", "Inconnu"), named("Inconnu", "Inconnu")),
        *((named(given, **BORN),) * 2 for given in ("Bébé", "Nouveau-né", "Jumelle", "Fille 1")),
        *((named(name, name),) * 2 for name in ("Inconnu(e)", "Non identifié(e)", "Ne sait pas")),
    ]
    found = [(*pair, attach(api, taker, *pair)) for pair in pairs]
    assert found == [(*pair, ["unconscious", "alert"]) for pair in pairs]


def test_a_call_that_is_certainly_about_the_same_person_adds_none(api, taker):
    pairs = [
        (INES, INES),
        (INES, named("INES", "collomb", **BORN)),
        (INES, named("Collomb", "Inès", **BORN)),
        (INES, INES | {"family_name": "Colomb"}),
        (named("Jean-Marc", "N’Diaye", **BORN), named("jean marc", "Ndiaye", **BORN)),
    ]
    assert [attach(api, taker, *pair) for pair in pairs] == [["alert"]] * len(pairs)
    assert attach(api, taker, INES, {}, patient=1) == ["alert"]


def test_a_father_and_son_of_one_name_are_told_apart_by_age(taker):
    father = call(taker, patient=named("Louis"), facts={"age": "P70Y"})
    merges.attach(taker, call(taker, patient=named("Louis"), facts={"age": "P40Y"}), father)
    assert [patient.facts["age"] for patient in father.patients.all()] == ["P70Y", "P40Y"]


def test_a_name_alone_is_enough_only_at_the_same_address(taker):
    first = call(taker, {"address": "Rue Haute 1"}, patient=named("Marie"))
    for address, count in (("1 rue Haute", 1), ("Quai Bas 300", 2)):
        again = call(taker, {"address": address}, patient=named("Marie"), facts={"gcs": 5})
        merges.attach(taker, again, first)
        assert first.patients.count() == count


def test_a_real_name_replaces_a_placeholder(taker):
    first = call(taker, patient=named("X", "Inconnue"))
    merges.attach(taker, call(taker, patient=INES), first, patient=1)
    assert first.patients.get().name == "Inès Collomb"


def test_placeholders_match_nothing(api, taker):
    names = ["Inconnu Inconnu", "X X", "xxx XXX", "Onbekend onbekend", "John Doe", "Monsieur X"]
    numbers = [
        *("0000000000", "+32 000 00 00 00", "0400 00 00 00", "9999999999", "masqué"),
        *("sip:anonymous@anonymous.invalid", "+266696687", "112"),
    ]
    details = [{"patient": named(*name.split(), **BORN)} for name in names]
    details += [{"phone": number} for number in numbers]
    details += [{"place": {"address": text}} for text in ("Inconnue", "adresse inconnue", "xxx")]
    for same in details:
        call(taker, **same)
        assert (same, offered(api, call(taker, **same))) == (same, [])


def test_the_console_asks_and_its_key_defaults_to_two(client, taker):
    def asked(patient):
        case = call(taker, phone="0470 00 00 09", patient=patient)
        html = client.get(f"{case.get_absolute_url()}console/repeats/").text
        cases.close_case(taker, case, "duplicate")
        (default,) = (part for part in html.split("<button") if 'data-shortcut="F6"' in part)
        return 'value="0"' in default, " ".join(html.split())

    client.force_login(taker)
    call(taker, phone="0470 00 00 09", patient=INES)
    adds, text = asked({})
    assert adds
    assert "Is it the same person?" in text
    assert "Yes: Inès Collomb, Female, 09/03/2022" in text
    adds, text = asked(MALO)
    assert (adds, "Yes:" in text) == (True, False)
    assert "What differs: given name, sex." in text
    assert not asked(INES)[0]
    for unsure in (named("Inès"), named("Inès", "Collomp")):
        assert "Yes: Inès" in asked(unsure)[1]


def test_a_patient_added_by_mistake_is_withdrawn_with_a_reason(api, client, taker, case, url, rows):
    triage.decide(taker, case, "7")
    people.add_patient(taker, case, MALO)
    triage.decide(taker, case, "1", patient=2)
    assert api.post(url + "patients/2/withdraw/", {"reason": " "}).status_code == 400
    gone = api.post(url + "patients/2/withdraw/", {"reason": "Same child twice"}).data
    assert (gone["withdrawn"], gone["given_name"]) == (True, "Malo")
    row = rows()[case]
    assert (row.case.level, row.undecided, row.cover.missing) == ("7", False, {"gp": 1})
    assert api.get("/api/v1/cases/?q=malo").data["results"] == []

    for route, body in [("answers/", {"facts": {"pain": 9}}), ("decisions/", {"level": "1"})]:
        assert api.post(url + route, body | {"patient": 2}).data["code"] == "patient_withdrawn"
    assert api.post(url + "patients/1/withdraw/", {"reason": "x"}).data["code"] == "last_patient"
    client.force_login(taker)
    page = client.get(case.get_absolute_url()).text
    assert all(words in page for words in ("Patient 2 (withdrawn)", "Same child twice"))
    assert case.decisions.count() == 2
    assert list(verify.faults()) == []


def test_a_case_keeps_a_patient_through_withdrawals_and_undone_merges(
    api, client, taker, case, url
):
    second = call(taker, patient=MALO)
    merges.attach(taker, second, case)
    assert api.post(url + "patients/1/withdraw/", {"reason": "Blank"}).status_code == 200
    client.force_login(taker)
    assert 'data-patient="2"' in client.get(case.get_absolute_url() + "console/").text
    merges.undo(taker, second, "Another flat")
    assert [patient.number for patient in case.patients.filter(detached=False)] == [2]
