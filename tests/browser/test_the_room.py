import re

import pytest
import redis
from playwright.sync_api import expect

from .conftest import Console, serious_findings

STOP_THE_CLOCK_ONCE_GONE = """(button) => new MutationObserver((_, observer) => {
  if (button.isConnected) return;
  const still = performance.now();
  performance.now = () => still;
  observer.disconnect();
}).observe(button.form, { childList: true })"""


def row(page, case):
    return page.locator(f'.case[data-case="{case.split("/")[1]}"]')


def tap_twice_slowly(page, button):
    """The second tap lands on whatever has taken the button's place.

    For half a second, a page ignores a button that slid under the finger. Its clock is stopped
    from the slide until the second tap, so that the machine's speed does not count.
    """
    button.scroll_into_view_if_needed()
    area = button.bounding_box()
    spot = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
    button.evaluate(STOP_THE_CLOCK_ONCE_GONE)
    page.touchscreen.tap(*spot)
    expect(button).to_have_count(0)
    # Any sooner, this would be a double tap, and the half second would not be over afterwards.
    page.wait_for_timeout(600)
    page.touchscreen.tap(*spot)
    page.evaluate("() => delete performance.now")


def test_a_call_goes_from_console_to_board_to_crew_and_back(console, sign_in, demo):
    board = sign_in("dispatcher")
    expect(board.locator(".case", has_text="Douleur dans la poitrine")).to_contain_text("On scene")
    crew = sign_in("crew", has_touch=True)
    crew.set_viewport_size({"width": 390, "height": 844})
    board.locator(".unit", has_text="PIT 1").click()
    board.get_by_label("Bastien Roquel").check()
    board.get_by_role("button", name="Record").click()
    expect(crew.locator("h1", has_text="PIT 1")).to_be_visible()
    board.evaluate("() => { window.tones = 0; OscillatorNode.prototype.start = () => tones++ }")
    board.evaluate("() => { OscillatorNode.prototype.stop = () => {} }")
    board.get_by_role("button", name="Sound").click()

    console.type("Impasse du Tableau 1")
    console.press("F4", "F9")
    expect(row(board, console.api)).to_contain_text("To send: SMUR")
    expect(board.locator("#alarm")).to_be_visible()
    board.wait_for_function("() => tones >= 5")
    row(board, console.api).click()
    board.get_by_text("Send any unit").click()
    assert serious_findings(board) == []
    board.get_by_role("button", name="Send PIT 1").click()
    expect(console.page.locator("#open-desk")).to_contain_text("PIT 1")

    mission = crew.locator(".mission", has_text="Impasse du Tableau 1")
    tap_twice_slowly(crew, mission.get_by_role("button", name="En route"))
    expect(row(board, console.api)).to_contain_text("PIT 1 · En route")
    assert serious_findings(crew) == []
    assert crew.evaluate("document.documentElement.scrollWidth") == 390
    assert "On scene" not in mission.locator(".steps").inner_text()

    crew.context.set_offline(True)
    mission.get_by_role("button", name="On scene").click()
    mission.get_by_label("Situation report").fill("Two victims")
    mission.get_by_label("Reinforcement").select_option("gp")
    mission.get_by_role("button", name="Send to the dispatcher").click()
    expect(crew.locator("#waiting")).to_contain_text(re.compile("On scene, .*Two victims"))
    board.get_by_text("Stand down, destination").click()
    reason = board.locator('[data-post$="stand-down/"] input')
    reason.fill("Typed before the update")
    crew.context.set_offline(False)
    expect(board.locator('[data-key="offer-gp"]')).to_contain_text("Two victims")
    expect(reason).to_be_focused()
    reason.press("Enter")
    expect(mission).to_contain_text("Typed before the update")
    expect(row(board, console.api)).to_contain_text("Uncovered")


def test_a_board_says_when_the_server_or_the_workers_are_gone_and_recovers(sign_in, demo):
    board = sign_in("supervisor")
    expect(board.locator(".case").first).to_be_visible()
    board.context.set_offline(True)
    expect(board.get_by_text("No link to the server")).to_be_visible()
    case = demo.new_case(address="Rue de la Coupure 2")
    board.context.set_offline(False)
    expect(row(board, case)).to_be_visible()
    expect(board.get_by_text("No link to the server")).to_be_hidden()

    workers = demo.processes("worker")
    try:
        for process in workers:
            process.suspend()
        with redis.Redis.from_url(demo.redis_url) as broker:
            broker.flushall()
        demo.request(case + "callbacks/", {"minutes": 0, "reason": "With no worker"})
        expect(board.locator(".callback.overdue", has_text="With no worker")).to_be_visible()
        expect(board.locator("#workers")).to_be_visible()
    finally:
        for process in workers:
            process.resume()
    row(board, case).click()
    board.get_by_role("button", name="Reached").click()
    expect(board.locator(".callback", has_text="With no worker")).to_have_count(0)
    expect(board.locator("#workers")).to_be_hidden()


@pytest.fixture
def earlier(demo):
    case = demo.new_case(address="Rue du Deuxième-Appel 8", call={"phone": "0470 00 00 77"})
    demo.request(case + "decisions/", {"level": "8"})
    return case


def test_a_ringing_call_opens_the_console_and_one_key_attaches_it(sign_in, demo, earlier):
    page = sign_in("doctor")
    with page.expect_navigation():
        demo.request("ringing/", {"phone": "+32470000077", "owner": "be.doctor"})
    console = Console(page, demo)
    expect(console.input("call.phone")).to_have_value("+32470000077")
    expect(page.locator("#repeats")).to_contain_text("Deuxième-Appel")
    assert console.stored()["calls"][0]["taken_by"] is None
    console.press("F4")
    expect(page.locator("#repeats")).to_contain_text("Is it the same person?")
    with page.expect_navigation():
        console.press("Shift+F6")
    assert console.stored()["calls"][0]["taken_by"] == "be.doctor"
    assert earlier in page.url
    expect(page.get_by_text("Ask the vital signs again")).to_be_visible()
    expect(console.proposal).to_have_text("1")

    console.press("Alt+s")
    page.locator("#desk summary", has_text="Repeat call").click()
    page.locator('[data-post$="detach/"] input').fill("The flat next door")
    with page.expect_navigation():
        page.get_by_role("button", name="Undo the merge").click()
    assert console.reference in page.url
    assert demo.get(earlier + "answers/")["facts"] == {}
    console.press("Alt+x")
    expect(page.locator("#notices")).to_contain_text("Callback due")
    expect(page.locator("#open-desk")).to_contain_text("☎ 1")
