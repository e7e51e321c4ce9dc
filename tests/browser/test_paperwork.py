"""A crew's phone with a network, and the real worker."""

from playwright.sync_api import expect

from tests.paperwork.samples import pages

from .conftest import serious_findings
from .phone import Phone, mission

ANKLE = {"complaint": "Cheville tordue sur un trottoir", "municipality": "Brévanne"}
LEA = {"given_name": "Léa", "family_name": "Morvanne", "sex": "female"}


def download(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).tap()
    return pages(download.value.path().read_bytes())


def test_a_sprained_ankle_takes_at_most_twenty_actions(sign_in, demo):
    with mission(demo, "fr", "VSAV 4", ANKLE, LEA, "P52Y") as reference:
        page = sign_in("crew", "fr", book="fr", has_touch=True)
        phone = Phone(page)
        phone.mission(reference).locator('[value="on_scene"]').tap()
        expect(phone.mission(reference).locator('[value="on_scene"]')).to_have_count(0)

        phone.open(reference, "bilan")
        expect(page.locator("#radio")).to_contain_text("une femme de 52 ans")
        phone.type({"birth_date": "04031974"})
        phone.press("Rien d’autre n’est connu")
        phone.press("Chute simple dans la rue")
        phone.press("Tout est normal", "Bilan vital")
        phone.press("Cheville Côté droit")
        phone.choose({"injuries.nature": "sprain"})
        phone.press("Rien d’autre", "Lésions")
        phone.press("Aucun antécédent")
        phone.type({"vitals.pulse": "82", "vitals.systolic": "130", "vitals.diastolic": "80"})
        phone.type({"vitals.spo2": "99"})
        phone.choose({"vitals.pain": 4})
        phone.press("Le reste est normal", "Constantes")
        phone.choose({"actions": "splint"})
        phone.press("État léger, aucun doute")
        phone.press("en position assise")
        phone.choose({"hygiene": "done"})
        expect(page.locator("#radio")).to_contain_text(
            "Elle présente une suspicion d’entorse de la cheville droite."
        )
        expect(page.locator("#saving")).to_have_text("Tout est enregistré")
        assert serious_findings(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        phone.press("Signer le bilan")
        assert phone.actions <= 20

        (text,) = download(page, "Exemplaire hôpital")
        for words in ("MORVANNE Léa", "cheville droite", "Tout est normal", "CH de Brévanne"):
            assert words in text
        form = demo.get(f"cases/{reference}/patients/1/forms/bilan/", "fr.crew")
        assert form["verdict"]["facts"]["message"] == "simplified_trauma"
        assert form["values"]["assessment_in_one_tap"] == "normal"
        phone.back_to_the_mission()
        expect(phone.mission(reference)).to_contain_text("04/03/1974")
        expect(phone.mission(reference).locator("dd", has_text="CH de Brévanne")).to_be_visible()


def test_all_normal_hides_nothing_and_values_are_read_as_they_are_typed(sign_in, demo):
    with mission(demo, "qc", "0403", {"complaint": "Malaise"}, LEA, "P52Y") as reference:
        page = sign_in("crew", book="qc", has_touch=True)
        phone = Phone(page)
        phone.open(reference, "bilan")
        phone.press("Enter details", "Vital assessment")
        phone.choose({"consciousness": "drowsy"})
        phone.press("The rest is normal", "Vital assessment")
        expect(page.locator("#urgent")).to_contain_text("tell dispatch")
        expect(phone.section("Vital signs")).not_to_contain_text("Glasgow: 15")

        phone.type({"vitals.spo2": "180", "vitals.systolic": "12/7", "vitals.glucose": "2,9"})
        expect(phone.field("vitals.spo2")).to_contain_text("180 is impossible")
        expect(phone.field("vitals.glucose")).to_contain_text("Alarming")
        phone.type({"vitals.spo2": "95 %", "birth_date": "31/2/74"})
        expect(phone.field("birth_date")).to_contain_text("cannot be read")
        phone.type({"birth_date": "4.3.74"})
        phone.press("Sign the bilan")
        expect(phone.field("address")).to_contain_text("Answer this before signing")
        expect(phone.status).to_have_text("All saved")

        content = demo.get(f"cases/{reference}/patients/1/forms/bilan/", "qc.crew")["content"]
        (reading,) = content["vitals"]
        assert [reading[key] for key in ("systolic", "diastolic", "spo2")] == [120, 70, 95]
        assert round(reading["glucose"], 2) == 0.52
        assert (content["birth_date"], content["consciousness"]) == ("1974-03-04", "drowsy")
        phone.type({"vitals.gcs": "15"})
        expect(page.locator("#warnings")).to_contain_text("Consciousness: Drowsy · Glasgow: 15")
        page.reload()
        expect(phone.box("vitals.glucose")).to_have_value("2.9")
