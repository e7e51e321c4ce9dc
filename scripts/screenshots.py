"""Take every picture in the docs, from a fresh demo. `make screenshots` runs this."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.browser.caller import Caller
from tests.demo import Demo, find_chromium

DOCS = Path(__file__).parents[1] / "docs"
expect.set_options(timeout=15_000)


def console(browser: Browser, url: str) -> Page:
    """A chest-pain call in mid-interview: a level is proposed, and one answer could raise it."""
    page = _sign_in(browser, url, "call_taker")
    with page.expect_navigation():
        page.keyboard.press("F2")
    expect(page.locator('[id="case.address"]')).to_be_focused()
    page.keyboard.type("lilas bleus 12")
    expect(page.locator('#suggestions [aria-selected="true"]')).to_be_visible()
    page.keyboard.press("Enter")
    typed = {
        "case.complaint": "Pain in the chest for twenty minutes",
        "case.access_notes": "Second floor, no lift",
        "call.phone": "0470 00 00 21",
        "call.caller_name": "Rosalie Vantrec",
        "patient.family_name": "Vantrec",
        "patient.given_name": "Anselme",
    }
    for name, text in typed.items():
        page.locator(f'[id="{name}"]').fill(text)
    page.keyboard.press("Alt+q")
    caller = Caller(page, {"facts.age": "64", "facts.pain": "4"}, protocol="011")
    caller.answer_until("rows.011.present.typical")
    expect(page.locator(".proposal strong")).to_have_text("5")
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
            page = scene(browser, demo.url)
            expect(page.locator(".marker-case").first).to_be_attached()
            # For the map's tiles and labels.
            page.wait_for_timeout(1000)
            page.screenshot(path=folder / name)
            print(f"Wrote {folder / name}")


if __name__ == "__main__":
    take_all(find_chromium() or sys.exit("There is no Chromium on PATH."), DOCS)
