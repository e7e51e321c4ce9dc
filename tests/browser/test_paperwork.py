"""A crew's phone, from the bilan to a signed refusal, with the real worker."""

import hashlib

from playwright.sync_api import expect

from tests.demo import eventually
from tests.paperwork.samples import pages

from .conftest import serious_findings


class Paper:
    def __init__(self, page):
        self.page, self.status = page, page.locator("#saving")

    def field(self, name):
        """`vitals.pulse` is that of the last entry."""
        series, _, key = name.rpartition(".")
        selector = (
            f'[data-name^="{series}."][data-name$=".{key}"]' if series else f'[data-name="{key}"]'
        )
        return self.page.locator(selector).last

    def box(self, name):
        return self.field(name).locator("input, textarea")

    def choose(self, **values):
        for name, value in values.items():
            self.field(name).locator(f'[data-value="{value}"]').tap()

    def type(self, values):
        for name, text in values.items():
            self.box(name).fill(text)
            self.box(name).blur()

    def press(self, name):
        self.page.get_by_role("button", name=name).tap()

    def draw(self, signer):
        canvas = self.page.locator(f'[data-signer="{signer}"] canvas')
        canvas.hover(position={"x": 30, "y": 90})
        area, mouse = canvas.bounding_box(), self.page.mouse
        mouse.down()
        for x, y in ((90, 20), (120, 110), (200, 40), (300, 80)):
            mouse.move(area["x"] + x, area["y"] + y)
        mouse.up()


def test_from_bilan_to_signed_refusal_to_pdf(sign_in, demo):
    page = sign_in("crew", book="fr", has_touch=True)
    page.set_viewport_size({"width": 390, "height": 844})
    paper = Paper(page)
    mission = page.locator(".mission", has_text="Vanniers-Bleus")
    reference = mission.get_attribute("data-reference")
    mission.get_by_role("link", name="Paperwork").tap()
    page.get_by_role("link", name="Rescuer’s bilan").tap()
    expect(paper.box("family_name")).to_have_value("Perrelet")

    paper.type({"birth_date": "1982-03-04", "address": "6 rue des Vanniers-Bleus"})
    paper.press("+ Reading")
    paper.type({"vitals.spo2": "180"})
    expect(paper.field("vitals.spo2")).to_contain_text("180 is impossible")

    page.context.set_offline(True)
    paper.type({"vitals.spo2": "80"})
    expect(paper.field("vitals.spo2")).to_contain_text("ask for a SMUR")
    vitals = {"spo2": 98, "pulse": 80, "systolic": 120, "diastolic": 70, "breathing_rate": 16}
    vitals |= {"gcs": 15, "temperature": "36,8", "glucose": 1, "pain": 4}
    paper.type({f"vitals.{key}": str(value) for key, value in vitals.items()})
    paper.choose(situation="trauma", mechanism="low_fall", place="home", injured="yes")
    paper.press("+ Injury")
    injury = {"nature": "sprain", "region": "wrist", "side": "left", "complicated": "no"}
    paper.choose(**{f"injuries.{key}": value for key, value in injury.items()})
    paper.type({"allergies": "Latex"})
    expect(paper.status).to_contain_text("No network")

    # The page comes back before its entries can leave.
    page.route("**/api/**", lambda route: route.abort())
    page.context.set_offline(False)
    page.reload()
    expect(paper.box("allergies")).to_have_value("Latex")
    expect(paper.box("vitals.pulse")).to_have_value("80")
    page.unroute("**/api/**")

    nothing = "phone contact pain illnesses hospital_stays treatments actions observations doctor"
    paper.choose(**dict.fromkeys(nothing.split(), "none"))
    paper.choose(**dict.fromkeys(("haemorrhage", "fainted", "drunk", "disabled", "doubt"), "no"))
    paper.choose(airway="clear", breathing="normal", circulation="normal", consciousness="alert")
    paper.choose(answers="yes", severity="light", outcome="refusal")
    expect(page.locator(".radio")).to_contain_text("with a simplified bilan")
    paper.press("Sign the bilan")
    expect(paper.field("signs_by")).to_contain_text("Signs by is blank")
    assert serious_findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    paper.choose(signs_by="name")
    paper.press("Sign the bilan")
    expect(page.locator(".summary").first).to_contain_text("04/03/1982")

    page.get_by_role("link", name="Refusal of transport").tap()
    expect(paper.box("birth_date")).to_have_value("1982-03-04")
    page.context.set_offline(True)
    for name in ("refused_at", "bilan_sent_at"):
        paper.field(name).get_by_role("button", name="Now").tap()
    paper.choose(guardianship="no", impaired="no", advised_by="samu", doctor_contact="spoke")
    paper.type({"adviser": "Dr Valsery", "advice": "Radiographie", "risks": "Fracture ignorée"})
    paper.choose(medium="screen", patient_signs="yes", witness="person")
    paper.type({"witness_name": "Sonia Perrelet", "witness_role": "Épouse"})
    page.once("dialog", lambda dialog: dialog.accept())
    paper.press("Record the refusal")
    expect(page.locator('[data-signer="patient"] button')).to_be_focused()
    for signer in ("patient", "chief", "witness"):
        paper.draw(signer)
    paper.press("Record the refusal")
    expect(paper.status).to_contain_text("Not recorded yet")
    page.context.set_offline(False)

    with page.expect_download() as download:
        page.get_by_role("link", name="Patient’s copy").tap()
    content = download.value.path().read_bytes()
    text = " ".join(pages(content))
    for words in ("Étienne Perrelet", "Fracture ignorée", "Sonia Perrelet", reference):
        assert words in text
    listed = demo.get(f"documents/?case={reference}", "fr.crew")["results"]
    assert hashlib.sha256(content).hexdigest() in [document["sha256"] for document in listed]
    callbacks = eventually(
        lambda: demo.get(f"cases/{reference}/callbacks/", "fr.doctor")["results"]
    )
    assert [callback["origin"] for callback in callbacks] == ["follow_up"]
