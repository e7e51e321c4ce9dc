"""Signing out, old entries, a case that is held up, and drafts on the desk."""

import re

import pytest
from playwright.sync_api import expect

from tests.demo import eventually
from tests.dispatch.test_stuck_locks import held

from .conftest import serious_findings
from .network import WRITES, cut


def press_sign_out(page):
    page.locator(".who summary").click()
    page.get_by_role("button", name="Sign out", exact=True).click()


def keep_my_cases(page):
    page.get_by_role("button", name="Sign out and keep it").click()


def come_in(page, role):
    page.wait_for_url("**/sign-in/**")
    with page.expect_navigation():
        page.locator(f'[formaction$="be.{role}/"]').click()


def kept(page):
    return page.evaluate("JSON.stringify([{...localStorage}, {...sessionStorage}])")


def test_unsent_work_is_warned_of_shown_to_the_next_user_and_sent_only_when_confirmed(console):
    page = console.page
    cut(console.page, WRITES)
    console.type("Rue Oubliée 5")
    console.press("Alt+3")
    press_sign_out(page)
    expect(page.get_by_role("dialog")).to_contain_text("“Rue Oubliée 5”, decision: level 3")
    assert serious_findings(page) == []
    page.get_by_role("button", name="Keep it and sign out").click()
    keep_my_cases(page)
    page.context.unroute(WRITES)

    come_in(page, "dispatcher")
    expect(page.locator("#left")).to_contain_text(f"{console.reference} (decision: level 3")
    expect(page.locator("#left")).not_to_contain_text("Oubliée")
    console.demo.new_case("dispatcher")
    press_sign_out(page)
    keep_my_cases(page)

    come_in(page, "call_taker")
    lines = page.locator("#held p")
    lines.filter(has_text="Oubliée").get_by_role("button", name="send now").click()
    eventually(lambda: console.stored()["address"])
    assert console.levels() == []
    lines.get_by_role("button", name="send now").click()
    assert eventually(console.levels) == ["3"]


FILL_STORAGE = """() => {
  for (let size = 2 ** 23, filler = ""; size >= 1; size /= 2) {
    try {
      localStorage.filler = filler + "x".repeat(size);
      filler = localStorage.filler;
    } catch {}
  }
}"""


@pytest.mark.parametrize("fills", ["before the entry", "before it is kept"])
def test_a_browser_with_no_room_does_not_pretend_to_keep_work(console, fills):
    page, keep = console.page, console.page.get_by_role("button", name="Keep it and sign out")
    cut(console.page, WRITES)
    if fills == "before the entry":
        page.evaluate(FILL_STORAGE)
    console.type("Rue Pleine 7")
    press_sign_out(page)
    if fills == "before it is kept":
        expect(keep).to_be_visible()
        page.evaluate(FILL_STORAGE)
        keep.click()
    expect(page.get_by_text("no room to keep it")).to_be_visible()
    expect(keep).to_be_hidden()

    page.get_by_role("button", name="Stay signed in").click()
    page.context.unroute(WRITES)
    if fills == "before it is kept":
        page.locator("#held").get_by_role("button", name="send now").click()
    assert eventually(lambda: console.stored()["address"]) == "Rue Pleine 7"


def test_a_decision_that_has_waited_for_minutes_is_not_sent_by_itself(console):
    cut(console.page, WRITES)
    console.type("Rue Tardive 6")
    console.press("Alt+5")
    expect(console.status).to_contain_text("Not saved yet")
    console.page.evaluate("{ const now = Date.now; Date.now = () => now() + 180_000 }")
    expect(console.page.locator("#held")).to_contain_text("decision: level 5")
    console.page.context.unroute(WRITES)
    expect(console.status).to_contain_text("Send it or discard it")
    assert (console.stored()["address"], console.levels()) == ("Rue Tardive 6", [])
    console.page.locator("#held").get_by_role("button", name="Discard").click()
    console.saved()


def test_signing_out_leaves_no_patient_text_in_the_browser_or_in_another_tab(console):
    page, other = console.page, console.page.context.new_page()
    other.goto(page.url)
    other.locator("#note").fill("Diabétique")
    press_sign_out(page)
    expect(page.get_by_role("dialog")).to_contain_text("draft “Diabétique”")
    page.get_by_role("button", name="Discard it and sign out").click()
    keep_my_cases(page)
    for tab in (page, other):
        tab.wait_for_url("**/sign-in/**")
    assert "Diab" not in kept(page) + kept(other)


def test_entries_for_a_stuck_case_wait_and_those_for_the_next_call_do_not(console, demo):
    with held(demo, console.api):
        console.type("Rue Bloquée 7")
        expect(console.status).to_contain_text("other work is holding this case")
        with console.page.expect_navigation():
            console.press("F2", "F4", "F9")
        expect(console.recorded).to_contain_text("1 ·")
        expect(console.page.locator("#unsaved")).to_contain_text(console.reference)
    assert eventually(lambda: console.stored()["address"]) == "Rue Bloquée 7"


def test_every_form_on_the_desk_keeps_its_draft(sign_in, demo):
    first, second = (demo.new_case(complaint=name) for name in ("Brouillon A", "Brouillon B"))
    page = sign_in("doctor")
    page.goto("/board/")
    note = page.locator('#desk details[data-key="note"]')
    plan = page.locator('#desk details[data-key="plan"]')

    def choose(case):
        reference = case.split("/")[1]
        page.locator(f'#board .case[data-case="{reference}"]').click()
        expect(page.locator("#desk h2")).to_contain_text(reference)

    choose(first)
    for form in (plan, note):
        form.locator("summary").click()
    plan.locator("[name=minutes]").fill("40")
    plan.locator("select").select_option(index=1)
    note.locator("textarea").fill("Douleur depuis")
    choose(second)
    expect(note.locator("textarea")).to_have_value("")
    choose(first)
    expect(note.locator("textarea")).to_have_value("Douleur depuis")
    page.reload()
    expect(note.locator("textarea")).to_be_visible()
    expect(plan.locator("[name=minutes]")).to_have_value("40")
    expect(plan.locator("select")).to_have_value(re.compile("queue:"))
    note.get_by_role("button").click()
    expect(page.locator("#desk .note")).to_contain_text("Douleur depuis")
    assert "Douleur" not in kept(page)
