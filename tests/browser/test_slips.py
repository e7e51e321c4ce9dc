"""Fast fingers, double clicks and a slow network."""

import pytest
from playwright.sync_api import expect

from tests.demo import eventually

from .caller import COMPLAINT, Caller
from .network import POLLS, WRITES, cut


def lag(console, milliseconds):
    console.page.evaluate(
        """(ms) => {
            const fetchNow = window.fetch;
            const wait = () => new Promise((resolve) => setTimeout(resolve, ms));
            window.fetch = (...request) => wait().then(() => fetchNow(...request));
        }""",
        milliseconds,
    )


def drowsy(console):
    console.step.get_by_role("button", name="Drowsy").click()
    expect(console.proposal).to_have_text("3")


def test_ones_own_last_answer_does_not_hold_up_level_1(console):
    console.show_all_questions()
    console.choose_protocol("011", "011")
    console.input("facts.pain").fill("6")
    console.press("Alt+1")
    expect(console.recorded).to_contain_text("1 ·")


def test_an_arrest_confirmed_just_before_the_next_call_is_recorded(console):
    lag(console, 600)
    with console.page.expect_navigation():
        console.press("F4", "F9", "F2")
    assert eventually(console.levels) == ["1"]


def test_confirming_ahead_of_the_screen_records_no_other_level_and_says_so_until_dismissed(console):
    lag(console, 300)
    console.step.get_by_role("button", name="Drowsy").click()
    console.press("F9")
    expect(console.problem).to_contain_text("Nothing was recorded")
    console.page.reload()
    expect(console.problem).to_contain_text("Nothing was recorded")
    assert console.levels() == []
    console.press("Escape")
    console.saved()


def test_a_second_enter_does_not_answer_another_question(console):
    console.choose_protocol("011", "011")
    console.press("Alt+q", "ArrowDown", "Enter")
    expect(console.asked("facts.breathing")).to_be_visible()
    console.press("Enter")
    console.saved()
    assert console.stored("answers/")["facts"] == {"consciousness": "alert"}

    console.answer_until("rows.011.shock")
    console.press("ArrowRight", "ArrowRight", "Enter")
    console.saved()
    console.press("Enter")
    console.saved()
    assert console.stored("answers/")["rows"] == {"011.shock": False}
    console.press("y")
    expect(console.proposal).to_have_text("2")
    console.page.get_by_role("button", name="Take back").click()
    expect(console.proposal).to_have_text("–")


def test_a_reason_left_in_the_box_never_lowers_the_level_by_itself(console):
    drowsy(console)
    console.press("Alt+5")
    console.type("GP there")
    console.press("F4")
    expect(console.proposal).to_have_text("1")
    console.press("Enter")
    expect(console.problem).to_contain_text("The proposal has changed")
    expect(console.page.locator("#reason")).to_have_value("GP there")
    console.press("Alt+8")
    expect(console.problem).to_contain_text("an urgent question is still to be asked")
    console.press("Alt+8")
    expect(console.problem).to_contain_text("Level 8 is lower")
    console.press("F9")
    expect(console.recorded).to_contain_text("1 ·")
    assert [(d["level"], d["reason"]) for d in console.stored("decisions/")["results"]] == [
        ("1", "")
    ]


def test_a_reason_is_not_cut_when_an_earlier_decision_lands(console):
    drowsy(console)
    lag(console, 500)
    console.press("F9", "Alt+5")
    console.type("The doctor ")
    expect(console.recorded).to_contain_text("3 ·")
    console.type("asks for it\n")
    expect(console.recorded).to_contain_text("5 ·")
    assert console.stored("decisions/")["results"][-1]["reason"] == "The doctor asks for it"


def test_repeated_keys_and_double_clicks_act_once(console):
    console.step.get_by_role("button", name="Drowsy").dblclick()
    expect(console.proposal).to_have_text("3")
    console.press("F9", "F9")
    expect(console.recorded).to_contain_text("3 ·")
    console.press("F9")
    console.page.locator("#raise").dblclick(delay=150)
    expect(console.recorded).to_contain_text("2 ·")
    console.saved()
    assert console.levels() == ["3", "2"]


def test_removing_a_protocol_does_not_erase_a_colleagues_unseen_yes(console, demo):
    console.choose_protocol("011", "011")
    cut(console.page, POLLS)
    expect(console.status).to_contain_text("may be out of date")
    demo.request(console.api + "answers/", {"rows": {"011.shock": True}}, role="doctor")
    console.page.get_by_role("button", name="Remove").click()
    expect(console.problem).to_contain_text("Someone else has just changed this")
    assert console.stored("answers/")["level"] == "1"
    console.page.context.unroute(POLLS)
    expect(console.proposal).to_have_text("1")
    console.page.get_by_role("button", name="Remove").click()
    expect(console.proposal).to_have_text("–")


def test_a_key_meant_for_the_next_patient_does_not_land_on_this_one(console):
    lag(console, 500)
    with console.page.expect_navigation():
        console.press("Alt+p", "F4")
    assert console.stored()["patients"][0]["facts"] == {}


def test_the_console_works_again_if_the_next_patient_cannot_be_added(console):
    cut(console.page, WRITES)
    console.press("Alt+p")
    expect(console.input("case.address")).not_to_be_focused()
    expect(console.input("case.address")).to_be_focused()


def test_a_refused_value_shows_the_one_still_in_force(console):
    console.show_all_questions()
    console.input("facts.age").fill("18")
    expect(console.field("facts.age")).to_contain_text("18 years")
    console.type(" moi")
    expect(console.field("facts.age")).to_contain_text("Still in force: 18 years")


def test_moving_on_changes_no_value(console):
    console.type("Rue de ")
    console.input("call.phone").focus()
    console.press("Enter", "ArrowDown")
    expect(console.input("call.caller_name")).to_be_focused()
    console.saved()
    console.press("Alt+a")
    console.type("la Halte")
    console.saved()
    case = console.stored()
    assert (case["address"], case["calls"][0]["line"]) == ("Rue de la Halte", "")


SEARCHES = "**/search/?*"


@pytest.mark.parametrize("keys", [[], ["Alt+n"], ["Alt+n", "F3"]])
def test_enter_takes_the_protocol_once_a_failed_search_answers(console, keys):
    cut(console.page, SEARCHES)
    console.press("F3")
    console.type("033\n\n")
    expect(console.page.locator("#results")).to_contain_text("does not answer")
    console.press(*keys)
    console.page.context.unroute(SEARCHES)
    expect(console.page.locator('[data-chosen="033"]')).to_be_visible()


@pytest.mark.parametrize("keys", [["Escape"], ["Backspace", "Backspace", "1", "1"]])
def test_a_late_search_adds_no_protocol_after_escape_or_other_words(console, keys):
    cut(console.page, SEARCHES)
    console.press("F3")
    console.type("033\n")
    expect(console.page.locator("#results")).to_contain_text("does not answer")
    console.press(*keys)
    console.page.context.unroute(SEARCHES)
    # Longer than the pause between two tries.
    console.page.wait_for_timeout(1500)
    console.press("Alt+n", "F3")
    expect(console.page.locator("#results [data-add]").first).to_be_visible()
    console.saved()
    expect(console.page.locator("[data-chosen]")).to_have_count(0)


def test_a_search_that_was_left_adds_nothing_and_is_typed_over(console):
    console.press("F3")
    console.type("avc")
    expect(console.page.locator("#results [data-add]").first).to_be_visible()
    console.press("Escape", "Enter", "Alt+n")
    console.choose_protocol("033", "033")
    expect(console.page.locator("[data-chosen]")).to_have_count(1)


def test_a_protocol_typed_while_the_console_loads_is_chosen(sign_in):
    page, waiting = sign_in("call_taker"), []
    page.route("**/console/console.js", lambda route: waiting.append(route))
    with page.expect_navigation(wait_until="commit"):
        page.keyboard.press("F2")
    page.locator("#console").wait_for(state="attached")
    for key in ("Alt+v", "F3", "0", "3", "3", "Enter"):
        page.keyboard.press(key)
    while not waiting:
        page.wait_for_timeout(50)
    waiting[0].continue_()
    expect(page.locator('[data-chosen="033"]')).to_be_visible()


def test_a_suggestion_shows_its_digit_only_while_that_digit_would_choose_it(console):
    console.press("Alt+Q")
    Caller(console.page).answer_until(COMPLAINT)
    console.step.locator("textarea").fill("chest pain")
    first = console.step.locator(".match").first
    expect(first).to_be_visible()
    expect(first.locator("kbd")).to_be_hidden()

    console.press("Enter")
    expect(first.locator("kbd")).to_be_visible()
    console.press("1")
    expect(first).to_have_count(0)
