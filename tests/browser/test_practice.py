"""Practice on the real console, and its walls."""

import pytest
from playwright.sync_api import expect

from .caller import IS_SAVED, Caller
from .conftest import serious_findings
from .network import cut

INDIGESTION = {"facts.age": "58", "facts.pain": "4", "rows.NET.cardiac_equivalent": "true"}


def start(page, call):
    page.goto("/practice/")
    with page.expect_navigation():
        page.locator(f'form:has([value="{call}"]) button').last.click()
    expect(page.locator("#caller .reply")).not_to_be_empty()


def end(page):
    with page.expect_navigation():
        page.keyboard.press("Alt+t")


def test_a_visitor_takes_a_call_from_the_sign_in_page(sign_in, demo):
    cases = demo.get("cases/")["results"]
    page = sign_in(None)
    page.get_by_role("button", name="Take a practice call").click()
    reply = page.locator("#caller .reply")
    expect(page).to_have_title("PRACTICE, not a real call · Vigie")
    expect(reply).to_contain_text("Quai des Bateliers-Gris 5")
    assert serious_findings(page) == []

    page.keyboard.type("Quai des Bateliers-Gris 5\nValmeuse\nstomach ache")
    page.keyboard.press("Alt+q")
    caller = Caller(page, INDIGESTION, "012")
    place = page.locator("#step").bounding_box()["y"]
    caller.answer_until("rows.NET.chest_typical")
    expect(reply).to_contain_text("tight behind the breastbone")
    assert page.locator("#step").bounding_box()["y"] == place
    caller.answer_until()
    page.keyboard.press("F9")
    expect(page.locator(".recorded")).to_be_visible()
    end(page)

    expect(page.locator(".result-of-call")).to_contain_text("Under-triage")
    expect(page.locator(".miss")).to_contain_text(["Is there chest pain right now"])
    assert serious_findings(page) == []
    assert demo.get("cases/")["results"] == cases


def test_the_answer_stays_while_a_number_is_typed(sign_in):
    page = sign_in("call_taker")
    start(page, "indigestion")
    page.keyboard.press("Alt+q")
    Caller(page, INDIGESTION, "012").answer_until("facts.age")
    reply = page.locator("#caller .reply")
    expect(reply).to_have_text("58 years.")
    page.keyboard.type("5")
    expect(page.locator("#step .current")).to_have_count(0)
    page.wait_for_function(IS_SAVED)
    expect(reply).to_have_text("58 years.")
    page.keyboard.type("8\n")
    expect(reply).not_to_have_text("58 years.")


def test_the_visitor_keeps_the_language_of_their_browser(browser, demo):
    with browser.new_context(base_url=demo.url, locale="nl-BE") as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_role("button", name="Een oefenoproep aannemen").click()
        expect(page.locator(".opening")).to_contain_text("Mijn man heeft maagpijn")


@pytest.mark.parametrize("role", ["dispatcher", "protocol_editor"])
def test_first_aid_goes_on_after_the_decision(sign_in, role):
    page = sign_in(role)
    start(page, "snoring")
    page.keyboard.press("F4")
    expect(page.locator(".proposal strong")).to_have_text("1")
    page.keyboard.press("F9")
    expect(page.locator(".recorded")).to_be_visible()
    page.locator("[data-guide]:visible").press("Enter")
    page.wait_for_function(IS_SAVED)
    end(page)
    expect(page.locator(".result-of-call")).to_contain_text("Right level, but…")
    expect(page.locator(".lacks li")).to_contain_text(["The address was not taken"])
    expect(page.locator(".result-of-call")).to_contain_text("First aid started after")


def test_unsent_practice_stays_out_of_a_real_call_and_is_resumed(sign_in, demo):
    page = sign_in("doctor")
    start(page, "wasp")
    practice = page.url
    cut(page, "**/entries/**")
    page.keyboard.type("Rue Fictive 1")
    page.keyboard.press("Alt+5")
    expect(page.locator("#saving")).to_contain_text("Not saved yet")

    with page.expect_navigation():
        page.keyboard.press("F2")
    expect(page.locator('[id="case.address"]')).to_be_focused()
    expect(page.locator(".practice, #caller")).to_have_count(0)
    expect(page.locator("#saving")).to_have_text("All saved")
    expect(page.locator(".banner:visible")).to_have_count(0)
    real = demo.get(f"cases/{page.url.split('/')[4]}/")
    assert (real["address"], real["level"]) == ("", None)

    # Real work that is stuck is still told on the practice console, which does not take it.
    page.context.unroute("**/entries/**")
    cut(page, "**/api/v1/cases/**")
    page.keyboard.type("Rue Réelle 2\n")
    page.goto(practice)
    expect(page.locator("#unsaved")).to_contain_text(real["reference"])
    expect(page.locator(".recorded .level")).to_contain_text("5")
    expect(page.locator('[id="case.address"]')).to_have_value("Rue Fictive 1")
