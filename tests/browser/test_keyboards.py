"""French and Belgian AZERTY on Windows and on a Mac, the keypad, and keys pressed too early."""

import pytest
from playwright.sync_api import expect

from .conftest import Console

ALT, CONTROL, SHIFT = 1, 2, 8
# Each is what a browser reports: the key's position, its value, and the modifiers.
MAC_OPTION = [
    *(("KeyQ", "æ", ALT), ("KeyA", "‡", ALT), ("KeyP", "π", ALT), ("KeyX", "≈", ALT)),
    *(
        ("Digit5", "{", ALT),
        ("Digit2", "ë", ALT),
        ("Digit9", "Ç", ALT),
        ("Digit5", "[", ALT | SHIFT),
    ),
]
FRENCH_ALT_GR = [("Digit0", "@"), ("Digit4", "{"), ("Digit5", "["), ("KeyE", "€")]
BELGIAN_ALT_GR = [("Digit2", "@"), ("Digit9", "{"), ("Digit1", "|"), ("Digit3", "#")]
WINDOWS_ALT_GR = [(*key, ALT | CONTROL) for key in FRENCH_ALT_GR + BELGIAN_ALT_GR]


def strike(console, code, key, modifiers=0, types=False):
    session = console.page.context.new_cdp_session(console.page)
    event = {"code": code, "key": key, "modifiers": modifiers}
    text = {"type": "keyDown", "text": key} if types else {"type": "rawKeyDown"}
    session.send("Input.dispatchKeyEvent", event | text)
    session.send("Input.dispatchKeyEvent", event | {"type": "keyUp"})


def as_a_mac(console):
    console.page.add_init_script(
        "Object.defineProperty(navigator, 'platform', {value: 'MacIntel'})"
    )
    console.page.reload()
    expect(console.page.locator("#mac-keys")).to_be_visible()


def test_a_combination_that_types_a_character_is_no_shortcut_in_a_text_field(console):
    note = console.page.locator("#note")
    console.press("Alt+n")
    for key in WINDOWS_ALT_GR:
        strike(console, *key)
    # On Windows, Alt with 0201 on the keypad composes É.
    for digit in "0201":
        strike(console, f"Numpad{digit}", digit, ALT)
    strike(console, "Numpad5", "5", types=True)
    expect(note).to_have_value("5")

    as_a_mac(console)
    note.focus()
    for key in [*MAC_OPTION, ("KeyN", "Dead", ALT)]:
        strike(console, *key)
        expect(note).to_be_focused()
    console.saved()
    assert (console.levels(), len(console.stored()["patients"])) == ([], 1)
    assert console.stored("callbacks/")["results"] == []

    strike(console, "KeyQ", "æ", ALT | CONTROL)
    expect(console.input("case.address")).to_be_focused()
    console.page.locator("#accept").focus()
    strike(console, "KeyQ", "æ", ALT)
    expect(console.input("case.address")).to_be_focused()


def test_alt_with_a_digit_decides_on_either_azerty_and_on_the_keypad(console):
    french, belgian = ("Digit8", "_", ALT), ("Digit6", "§", ALT)
    # A low level is held back until the urgent questions have been asked.
    console.choose_protocol("063", "063")
    console.answer_until()
    console.press("Alt+a")
    for level, key in [("8", french), ("6", belgian), ("5", ("Digit5", "5", ALT | SHIFT))]:
        strike(console, *key)
        expect(console.recorded).to_contain_text(f"{level} ·")
    console.page.locator("#accept").focus()
    strike(console, "Numpad2", "2", ALT)
    expect(console.recorded).to_contain_text("2 ·")


@pytest.mark.parametrize("slow", ["**/cases/new/", "**/console/console.js"])
def test_keys_pressed_while_the_console_loads_are_played_on_it(sign_in, demo, slow):
    page, waiting = sign_in("call_taker"), []
    page.route(slow, lambda route: waiting.append(route))
    if slow.endswith(".js"):
        with page.expect_navigation(wait_until="commit"):
            page.keyboard.press("F2")
        page.locator("#console").wait_for(state="attached")
    else:
        page.keyboard.press("F2")
    page.keyboard.type("12 rue Pressz")
    for key in ("Backspace", "e", "F2", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("Valmeuse")
    page.keyboard.press("F4")
    page.keyboard.press("F9")
    while not waiting:
        page.wait_for_timeout(50)
    waiting[0].continue_()
    expect(page.locator(".recorded .level")).to_contain_text("1 ·")
    case = Console(page, demo).stored()
    assert (case["address"], case["municipality"]) == ("12 rue Presse", "Valmeuse")


def test_a_console_that_fails_to_load_says_what_to_do(sign_in):
    page = sign_in("call_taker")
    page.route("**/console/console.js", lambda route: route.abort(), times=1)
    page.keyboard.press("F2")
    expect(page.get_by_text("then press F5")).to_be_visible()
    page.reload()
    expect(page.locator('[id="case.address"]')).to_be_visible()
    expect(page.get_by_text("then press F5")).to_be_hidden()


def test_the_page_does_not_change_in_the_middle_of_an_address(sign_in, demo):
    page = sign_in("call_taker")
    with page.expect_navigation():
        page.keyboard.press("F2")
        page.keyboard.type("128 rue Haute", delay=100)
        expect(page.locator("#typed-ahead")).to_contain_text("128 rue Haute")
    expect(page.locator('[id="case.address"]')).to_have_value("128 rue Haute")
    expect(page.locator("#reread")).to_have_count(0)
