"""What open pages say when a failover has lost their case, which is then not found."""

import re

from playwright.sync_api import expect


def lose(page, reference):
    def not_found(route):
        route.fulfill(status=404, json={"detail": "Not found."})

    page.context.route(re.compile(f"/cases/{reference}/"), not_found)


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
