"""A crew's phone with no network, through a reload and a restart."""

import hashlib
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.demo import eventually
from tests.paperwork.samples import BILAN, pages

from .conftest import QUIET
from .phone import SIZE, Phone, mission

WRIST = {"complaint": "Poignet douloureux", "address": "Impasse du Silence 2"}
WOUT = {"given_name": "Wout", "family_name": "Zonderlijn", "sex": "male"}
PHOTO = Path(__file__).parents[1] / "paperwork" / "photo.heic"
KEPT = """async () => {
  const requests = await (await caches.open("vigie-offline")).keys();
  return requests.map((request) => request.url).join() + JSON.stringify(localStorage);
}"""


@pytest.fixture
def switch_on(browser, chromium_path, demo, tmp_path):
    """A browser whose storage outlasts it. With no network, its proxy is a port that is closed."""

    @contextmanager
    def start(network):
        closed = ["--proxy-server=127.0.0.1:1", "--proxy-bypass-list=<-loopback>"]
        context = browser.browser_type.launch_persistent_context(
            tmp_path / "phone",
            executable_path=chromium_path,
            args=QUIET + ([] if network else closed),
            base_url=demo.url,
            viewport=SIZE,
            has_touch=True,
            reduced_motion="reduce",
        )
        faults = []
        page = context.new_page()
        page.on("pageerror", faults.append)
        try:
            yield Phone(page)
        finally:
            context.close()
        assert faults == []

    return start


def fill_in_a_refusal(phone):
    phone.tap(phone.field("refused_at").locator("[data-now]"))
    phone.choose({"care_needed": "yes", "language": "nl"})
    phone.type({"birth_date": "04/03/1974", "address": "Dorp 1", "phone": "0470 00 00 77"})
    phone.choose({"guardianship": "no", "impaired": "no", "advised_by": "crew"})
    phone.type({"advice": "Radiografie", "risks": "Gemiste breuk"})
    phone.choose({"medium": "screen", "patient_signs": "yes", "witness": "person"})
    phone.type({"witness_name": "Sonia Zonderlijn", "witness_role": "épouse"})


def test_a_refusal_is_signed_with_no_network_and_gets_its_pdf(switch_on, demo):
    with mission(demo, "be", "AMB 31", WRIST, WOUT, "P52Y") as reference:
        case = f"cases/{reference}/"
        with switch_on(network=True) as phone:
            phone.page.goto("/")
            phone.page.locator('[formaction$="be.crew/"]').tap()
            expect(phone.mission(reference)).to_be_visible()
            phone.wait_until_kept()

        with switch_on(network=False) as phone:
            page = phone.page
            page.goto("/crew/")
            card = phone.mission(reference)
            card.locator('[value="on_scene"]').tap()
            page.reload()
            expect(card.locator(".statuses .primary")).to_have_attribute("value", "transporting")
            phone.open(reference, "refusal")
            fill_in_a_refusal(phone)
            expect(page.locator(".statement")).to_contain_text("Ik, ondergetekende, Wout")
            page.locator("#sign").tap()
            expect(page.locator('[data-signer="patient"] .problem')).not_to_be_empty()
            for signer in ("patient", "chief", "witness"):
                phone.draw(signer)
            page.locator("#scan [type=file]").set_input_files(PHOTO)
            expect(page.locator("#scan .waiting p")).to_have_count(1)
            page.reload()
            expect(phone.box("risks")).to_have_value("Gemiste breuk")
            page.locator("#sign").tap()
            expect(page.locator("#unsent")).to_be_visible()
            page.goto(f"/cases/{reference}/")
            expect(page.locator("h1")).to_have_text("Pas de réseau")
            # Long enough to count as a wait, and for the browser to have written its storage.
            page.wait_for_timeout(6000)
        assert demo.get(f"{case}patients/1/forms/refusal/")["signed_at"] is None

        with switch_on(network=True) as phone:
            page = phone.page
            page.goto("/crew/")
            expect(phone.mission(reference).locator('[data-word="signed"]')).to_be_visible()
            phone.open(reference, "refusal")
            with page.expect_download() as download:
                page.get_by_role("link", name="Exemplaire patient").tap()
            content = download.value.path().read_bytes()

        text = " ".join(pages(content))
        for words in (
            "Ik, ondergetekende, Wout",
            "Gemiste breuk",
            "Er was geen netwerk",
            reference,
        ):
            assert words in text
        listed = demo.get(f"documents/?case={reference}", "crew")["results"]
        assert hashlib.sha256(content).hexdigest() in [document["sha256"] for document in listed]
        assert [d["media_type"] for d in listed if d["kind"] == "refusal_scan"] == ["image/jpeg"]
        steps = ("unit.status", "document.attached", "refusal.accepted")
        assert tuple(code for code in demo.codes(case) if code in steps) == steps
        form = demo.get(f"{case}patients/1/forms/refusal/")
        assert form["signed_at"] < form["received_at"]
        (callback,) = eventually(lambda: demo.get(f"{case}callbacks/", "doctor")["results"])
        assert callback["origin"] == "follow_up"


def test_the_rules_hold_with_no_network(sign_in, demo):
    with mission(demo, "be", "AMB 31", WRIST, WOUT, "P52Y") as reference:
        case = f"cases/{reference}/"
        hospital = demo.get("hospitals/")["results"][0]["id"]
        times = ("seen_at", "vitals.1.at")
        values = BILAN | dict.fromkeys(times, "2026-01-01T10:00") | {"birth_date": "1974-03-04"}
        values |= {"outcome": "transported", "hospital": hospital, "position": "seated"}
        values |= {"family_name": "Zonderlijn", "hygiene": "done", "pain": "at_injury"}
        demo.request(f"{case}patients/1/forms/bilan/", {"values": values}, "crew", "PATCH")
        page = sign_in("crew", has_touch=True)
        phone = Phone(page)
        expect(phone.mission(reference).locator('[data-word="started"]')).to_be_visible()
        phone.wait_until_kept()
        button = phone.mission(reference).locator(".statuses .primary")
        before = button.bounding_box()

        page.context.set_offline(True)
        expect(page.get_by_text("No link to the server")).to_be_visible()
        assert button.bounding_box() == before
        phone.open(reference, "bilan")
        phone.press("Sign the bilan")
        phone.back_to_the_mission()
        phone.open(reference, "refusal")
        expect(page.locator("#warnings")).to_contain_text("Outcome: transported")

        phone.back_to_the_mission()
        phone.open(reference, "bilan")
        page.locator("#new-version input").fill("Smells of drink")
        phone.press("Start a new version")
        phone.choose({"drunk": "yes"})
        expect(page.locator("#radio")).to_contain_text("seems drunk")
        phone.back_to_the_mission()
        phone.open(reference, "refusal")
        phone.choose({"medium": "screen"})
        expect(page.locator("#obstacles")).to_contain_text("The bilan records drunkenness")
        expect(page.locator("#signatures")).to_be_hidden()
        phone.press("Record the attempt")
        page.context.set_offline(False)
        expect(page.locator("[data-signed]")).to_contain_text("Regulating doctor told")
        assert [code for code in demo.codes(case) if code in ("form.signed", "form.reopened")] == [
            "form.signed",
            "form.reopened",
        ]
        assert "refusal.not_accepted" in demo.codes(case)


@pytest.mark.parametrize("network", [True, False])
def test_the_phone_keeps_only_current_missions_and_forgets_them_at_sign_out(network, sign_in, demo):
    page = sign_in("crew", book="qc", has_touch=True)
    phone = Phone(page)
    manifest = page.request.get(page.locator("[rel=manifest]").get_attribute("href")).json()
    assert (manifest["start_url"], manifest["display"]) == ("/crew/", "standalone")
    with mission(demo, "qc", "0402", WRIST, WOUT, "P52Y") as reference:
        eventually(lambda: f"{reference}/patients/1/forms/refusal/" in page.evaluate(KEPT))
        assert "Zonderlijn" in page.evaluate(KEPT)
    eventually(lambda: reference not in page.evaluate(KEPT))
    assert "Zonderlijn" not in page.evaluate(KEPT)
    assert "Pelchard" in page.evaluate(KEPT)

    phone.wait_until_kept()
    page.context.set_offline(not network)
    page.locator("details.who summary").tap()
    page.get_by_role("button", name="Sign out").tap()
    if not network:
        expect(page.locator("h1")).to_have_text("No network")
        assert "Pelchard" not in page.evaluate(KEPT)
        page.context.set_offline(False)
        page.goto("/crew/", wait_until="commit")
    page.wait_for_url("**/sign-in/")
    assert [word for word in ("/crew/", "/cases/", "vigie:") if word in page.evaluate(KEPT)] == []


def test_a_crew_is_warned_when_its_refusal_is_overturned(sign_in, demo):
    with mission(demo, "be", "AMB 31", WRIST, WOUT, "P52Y") as reference:
        page = sign_in("crew", has_touch=True)
        phone = Phone(page)
        expect(phone.mission(reference)).to_be_visible()
        phone.wait_until_kept()
        page.context.set_offline(True)
        phone.open(reference, "refusal")
        fill_in_a_refusal(phone)
        for signer in ("patient", "chief", "witness"):
            phone.draw(signer)
        phone.press("Record the refusal")
        phone.back_to_the_mission()
        expect(phone.mission(reference).locator('[data-word="waiting"]')).to_be_visible()
        by_radio = {"values": {"impaired": "yes"}}
        demo.request(f"cases/{reference}/patients/1/forms/refusal/", by_radio, method="PATCH")
        page.wait_for_timeout(5500)
        page.context.set_offline(False)
        expect(page.locator(".crew-status")).to_contain_text("is NOT accepted")
        assert "refusal.not_accepted" in demo.codes(f"cases/{reference}/")


def test_an_admission_with_no_network_and_a_refusal_after_it(sign_in, demo):
    with mission(demo, "fr", "VSAV 4", WRIST, WOUT, "P52Y") as reference:
        page = sign_in("crew", book="fr", has_touch=True)
        phone = Phone(page)
        expect(phone.mission(reference)).to_be_visible()
        phone.wait_until_kept()
        page.context.set_offline(True)
        phone.open(reference, "admission")
        phone.choose({"procedure": "peril"})
        phone.press("Issue the papers")
        expect(page.locator("#issue-waits")).to_be_visible()
        expect(page.locator("#unchecked")).to_be_visible()
        phone.back_to_the_mission()
        phone.open(reference, "refusal")
        expect(page.locator("#warnings")).to_contain_text("under care without consent")
        phone.back_to_the_mission()
        phone.open(reference, "bilan_medical")
        phone.choose({"treated": "yes"})
        phone.press("Sign the bilan")
        expect(phone.field("care")).to_contain_text("Answer this before signing")
        page.context.set_offline(False)
        listed = eventually(lambda: demo.get(f"documents/?case={reference}", "fr.crew")["results"])
        assert listed[0]["kind"] == "admission_cover"
