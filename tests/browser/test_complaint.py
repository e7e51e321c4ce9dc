from playwright.sync_api import expect
from pypdf import PdfReader

from .conftest import serious_findings


def test_a_supervisor_finds_a_case_by_its_day_and_sends_the_family_a_copy(sign_in, demo):
    case = demo.new_case(address="Rue des Plaintes 3", complaint="Elle et son mari sont tombés")
    for name in ("Jea", "Jeanne"):
        demo.request(case + "patients/1/", {"given_name": name}, method="PATCH")
    demo.request(case + "patients/", {"given_name": "Anatole"})
    demo.request(case + "decisions/", {"level": "5", "reason": "Anatole la dit consciente"})

    page = sign_in("supervisor", language="fr")
    page.goto("/cases/")
    page.get_by_role("searchbox").fill("plaintes")
    page.get_by_label("Du", exact=True).fill("hier")
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_contain_text("Dossiers ouverts à partir du")
    assert serious_findings(page) == []
    page.get_by_role("link", name=case.split("/")[1]).click()
    expect(page.locator(".account")).to_contain_text("a retenu le niveau 5 (Ambulance)")
    page.get_by_text("2 enregistrements").click()
    expect(page.locator(".saves li").first).to_be_visible()
    assert serious_findings(page) == []

    page.get_by_role("link", name="Délivrer une copie").click()
    page.locator("[name=recipient]").fill("Sa fille")
    page.locator("[name=patient]").select_option("1")
    page.get_by_role("button", name="Délivrer une copie").click()
    expect(page.locator(".left-out")).to_contain_text("Les autres patients")
    with page.expect_download() as download:
        page.get_by_role("link", name="Lire le PDF").click()
    text = " ".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages)
    assert [word in text for word in ("Jeanne", "Anatole", "son mari")] == [True, False, False]
