"""Take every picture in the docs, from a fresh demo. `make screenshots` runs this."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.demo import Demo, find_chromium

DOCS = Path(__file__).parents[1] / "docs"
expect.set_options(timeout=15_000)


def console(browser: Browser, url: str) -> Page:
    """A chest-pain call, with its level recorded."""
    page = _sign_in(browser, url, "call_taker")
    with page.expect_navigation():
        page.keyboard.press("F2")
    expect(page.locator('[id="case.address"]')).to_be_focused()
    page.keyboard.press("F3")
    page.keyboard.type("011\n")
    expect(page.locator('[data-sheet="011"]')).to_be_visible()
    typed = {
        "case.address": "Rue des Lilas-Bleus 12",
        "case.municipality": "Valmeuse",
        "case.complaint": "Pressure in the chest for twenty minutes",
        "case.access_notes": "Second floor, no lift",
        "call.phone": "0470 00 00 21",
        "call.caller_name": "Rosalie Vantrec",
        "patient.family_name": "Vantrec",
        "patient.given_name": "Anselme",
        "facts.age": "64",
        "facts.pain": "6",
        "facts.symptom_duration": "20 min",
    }
    for name, text in typed.items():
        page.locator(f'[data-field="{name}"] :is(input, textarea)').first.fill(text)
    chosen = {"consciousness": "Alert", "breathing": "Normal", "circulation": "Normal"}
    for fact, label in chosen.items():
        field = page.locator(f'[data-field="facts.{fact}"]').first
        field.get_by_role("button", name=label, exact=True).click()
    expect(page.locator("#saving")).to_have_text("All saved")
    expect(page.locator(".proposal")).to_contain_text("PIT")
    page.keyboard.press("F9")
    expect(page.locator(".recorded .level")).to_contain_text("PIT")
    # The hint of the last button that was clicked would cover a question.
    page.get_by_role("heading", name="Vital signs").click()
    return page


def board(browser: Browser, url: str) -> Page:
    """The demo's shift, with the call above on the desk."""
    page = _sign_in(browser, url, "dispatcher")
    page.locator("a.case", has_text="Rue des Lilas-Bleus").click()
    expect(page.locator("[data-about]")).to_contain_text("Anselme")
    return page


PICTURES = {"console.png": console, "board.png": board}


def _sign_in(browser: Browser, url: str, role: str) -> Page:
    context = browser.new_context(viewport={"width": 1440, "height": 810}, reduced_motion="reduce")
    context.add_cookies([{"name": "django_language", "value": "en", "url": url}])
    page = context.new_page()
    page.goto(url)
    with page.expect_navigation():
        page.locator(f'[formaction$="be.{role}/"]').click()
    return page


def take_all(chromium: str, folder: Path) -> None:
    with TemporaryDirectory() as data, Demo(Path(data)) as demo, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for name, scene in PICTURES.items():
            scene(browser, demo.url).screenshot(path=folder / name)
            print(f"Wrote {folder / name}")


if __name__ == "__main__":
    take_all(find_chromium() or sys.exit("There is no Chromium on PATH."), DOCS)
