"""What open pages say when a failover has lost their case, or the link has dropped."""

import re

import pytest
from playwright.sync_api import expect

from .network import cut, intercept


def lose(page, reference):
    def not_found(route):
        route.fulfill(status=404, json={"detail": "Not found."})

    intercept(page, re.compile(f"/cases/{reference}/"), not_found)


def test_the_console_says_so_and_what_was_typed_can_be_read_then_discarded(console):
    page = console.page
    console.type("Rue du Gué-Perdu 4")
    console.press("Tab")
    console.saved()
    lose(page, console.reference)
    console.input("case.access_notes").fill("Door code 4521")
    console.press("Tab")
    expect(page.locator("#case-gone")).to_be_visible()
    expect(console.status).to_have_text("NOT recorded.")
    expect(console.input("case.address")).to_have_value("Rue du Gué-Perdu 4")
    expect(console.field("case.access_notes")).to_contain_text("Not found.")

    page.goto("/board/")
    orphans = page.locator("#orphans")
    expect(orphans).to_contain_text("Door code 4521")
    expect(page.locator("#unsaved")).to_be_hidden()
    orphans.get_by_role("button").click()
    expect(orphans).to_be_hidden()


def test_the_desk_says_so_until_another_case_is_chosen(sign_in, demo):
    lost, other = (demo.new_case().split("/")[1] for _ in range(2))
    board = sign_in("dispatcher")
    board.goto(f"/board/?case={lost}")
    expect(board.locator("#desk")).to_contain_text(lost[-4:])
    lose(board, lost)
    expect(board.locator("#case-gone")).to_be_visible()
    board.locator(f'.case[data-case="{other}"]').click()
    expect(board.locator("#case-gone")).to_be_hidden()


@pytest.mark.parametrize(
    ("path", "label"), [("record/1/", "Allergies"), ("victims/", "Family name · Patient 1")]
)
def test_a_page_that_saves_itself_says_so_and_keeps_its_text(sign_in, demo, path, label):
    case = demo.new_case()
    page = sign_in("doctor")
    page.goto(f"/{case}{path}")
    type_and_save(page, label, "Latex")
    lose(page, case.split("/")[1])
    expect(page.locator("#case-gone")).to_be_visible()
    expect(page.get_by_label(label)).to_have_value("Latex")


def type_and_save(page, label, text):
    with page.expect_response(lambda response: response.request.method == "PATCH"):
        page.get_by_label(label).fill(text)
        page.keyboard.press("Tab")
    expect(page.locator("#autosave")).to_have_text("All saved")


def test_words_saved_just_before_the_link_drops_stay_on_the_screen(sign_in, demo):
    page = sign_in("doctor")
    page.goto(f"/{demo.new_case()}record/1/")
    expect(page.get_by_label("Allergies")).to_be_visible()
    cut(page, "**/record/1/state/**")
    type_and_save(page, "Allergies", "Latex")
    # Longer than a page distrusts its polls after a write.
    page.wait_for_timeout(6500)
    expect(page.get_by_label("Allergies")).to_have_value("Latex")
