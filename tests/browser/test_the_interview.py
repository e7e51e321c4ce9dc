"""The console leads the call: these tests answer what the step asks, and little else."""

import pytest
from playwright.sync_api import expect

from tests.demo import eventually

from .caller import COMPLAINT, Caller
from .conftest import serious_findings
from .network import POLLS, WRITES, cut
from .test_keyboards import strike

IS_WHOLLY_SHOWN = """(element) => {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const middle = (top + bottom) / 2;
  const isOnTop = (x) => element.contains(document.elementFromPoint(x, middle));
  return top >= 0 && bottom <= innerHeight && isOnTop(left + 2) && isOnTop(right - 2);
}"""


def hear(console, words, truth=None, protocol=""):
    """Type the place and the caller's words, then go to the step."""
    console.type(f"Rue des Essais 5\nValmeuse\n{words}")
    console.press("Alt+q")
    return Caller(console.page, truth, protocol)


def at_the_first_rows(console, protocol="011"):
    console.choose_protocol(protocol, protocol)
    console.answer_until("rows.")
    return console.step.locator(".asked-row")


def earlier(console, name):
    return console.page.locator(f'[data-correct="{name}"]')


def answers(console, kind):
    console.saved()
    return console.stored("answers/")[kind]


def test_a_snoring_man_who_cannot_be_woken_gets_cpr_in_two_questions(new_call):
    console = new_call(language="fr")
    truth = {"facts.consciousness": "unconscious", "facts.breathing": "moderate"}
    caller = hear(console, "Mon mari ronfle et je n’arrive pas à le réveiller", truth)
    caller.answer_until("facts.age")
    assert caller.asked == ["facts.consciousness", "facts.breathing"]

    guide = console.page.locator('[data-guide="cpr"]')
    expect(guide).to_be_focused()
    expect(guide.locator("[data-first]")).to_contain_text("Appuyez fort et vite")
    expect(guide.locator("[data-first]")).to_be_in_viewport(ratio=1)
    assert console.stored("cards/")["results"] == []
    console.press("F9", "Enter")
    expect(guide.locator("[data-current]")).to_contain_text("Appuyez fort et vite")
    expect(guide.locator("[data-current]")).to_be_in_viewport(ratio=1)
    expect(console.recorded).to_contain_text("1 · SMUR")
    expect(guide.locator("[data-started]")).not_to_be_empty()
    assert [start["card"] for start in console.stored("cards/")["results"]] == ["cpr"]


@pytest.mark.parametrize(
    ("words", "protocol", "truth", "decision"),
    [
        pytest.param(
            "Il a mal dans la poitrine et ça part dans le bras",
            "011",
            {"facts.age": "58", "facts.pain": "4", "rows.011.present.typical": "true"},
            "2 · SMUR",
            id="radiating chest pain",
        ),
        pytest.param(
            "Elle a de la fièvre, mal à la gorge et la nuque raide",
            "064",
            {"rows.064.fever": "true", "rows.064.fever.meningeal": "true"},
            "2 · SMUR",
            id="stiff neck with fever",
        ),
        pytest.param(
            "J’ai très mal à la gorge depuis ce matin",
            "064",
            {"facts.pain": "5", "rows.064.pain": "true"},
            "7 · Généraliste",
            id="sore throat",
        ),
        pytest.param(
            "J’ai des vertiges quand je tourne la tête",
            "059",
            {"rows.059.vertigo.positional": "true"},
            "7 · Généraliste",
            id="dizziness, whose long rows must each come into view",
        ),
    ],
)
def test_the_callers_words_lead_to_the_right_level(new_call, words, protocol, truth, decision):
    console = new_call(language="fr")
    caller = hear(console, words, truth, protocol)
    caller.answer_until()
    assert console.stored("answers/")["protocols"] == [protocol]
    console.press("F9")
    expect(console.recorded).to_contain_text(decision)


def test_cannot_say_on_an_urgent_row_is_not_a_no_even_after_a_reload(console):
    at_the_first_rows(console)
    console.press("x")
    expect(console.proposal).to_have_text("5")
    assert (answers(console, "unknown"), answers(console, "rows")) == (["011.shock"], {})
    console.page.reload()
    expect(console.proposal).to_have_text("5")
    expect(earlier(console, "rows.011.shock")).to_contain_text("Cannot say")
    expect(console.page.locator(".why")).to_contain_text("that is not a no")
    expect(console.asked("rows.011.shock")).to_have_count(0)


def test_an_earlier_answer_is_corrected_by_backspace_or_by_a_click(console):
    console.answer_until("facts.age")
    console.press("Backspace")
    expect(console.asked("facts.breathing")).to_be_visible()
    console.press("Backspace")
    expect(console.asked("facts.consciousness")).to_be_visible()
    console.press("2")
    expect(console.proposal).to_have_text("3")
    assert answers(console, "facts") == {"consciousness": "drowsy", "breathing": "normal"}

    earlier(console, "facts.consciousness").click()
    expect(console.step).to_contain_text("Correct this answer")
    console.press("1")
    expect(console.proposal).to_have_text("–")
    expect(console.asked("facts.age").locator("input")).to_be_focused()


def test_the_hint_under_the_step_follows_the_focus(console):
    hints = console.page.locator(".step-hints > :visible")
    expect(hints).to_have_text(["Alt+Q brings the keyboard to the question."])
    console.press("Alt+q")
    expect(hints).to_have_text(["⌫ corrects the last answer."])


def test_enter_never_erases_an_answer(console):
    console.answer_until(COMPLAINT)
    given = answers(console, "facts")
    earlier(console, "facts.age").click()
    console.press("Enter")
    expect(console.asked(COMPLAINT)).to_be_visible()
    earlier(console, "facts.breathing").click()
    console.asked("facts.breathing").locator('[aria-pressed="true"]').press("Enter")
    expect(console.asked(COMPLAINT)).to_be_visible()
    console.show_all_questions()
    console.field("facts.consciousness").locator('[aria-pressed="true"]').press("Enter")
    assert answers(console, "facts") == given


def test_f7_answers_only_the_rows_that_are_on_the_screen(console):
    rows = at_the_first_rows(console, "064")
    names = rows.evaluate_all("(rows) => rows.map((row) => row.dataset.field.slice(5))")
    console.show_all_questions()
    console.press("F7")
    assert answers(console, "rows") == {}

    console.press("Alt+q")
    console.page.set_viewport_size({"width": 1366, "height": 410})
    expect(rows.last).not_to_be_in_viewport()
    console.press("F7")
    denied = answers(console, "rows")
    assert names[0] in denied
    assert names[-1] not in denied

    console.page.set_viewport_size({"width": 1366, "height": 768})
    console.press("F7")
    assert answers(console, "rows") == dict.fromkeys(names, False)


def test_a_low_level_waits_for_the_urgent_questions(console):
    console.choose_protocol("063", "063")
    console.show_all_questions()
    console.press("Alt+8")
    expect(console.problem).to_contain_text("an urgent question is still to be asked")
    expect(console.asked("facts.consciousness")).to_be_in_viewport()
    expect(console.step).to_be_focused()
    Caller(console.page).answer_until()
    expect(console.problem).to_be_empty()
    assert console.levels() == []
    console.press("Alt+8")
    expect(console.recorded).to_contain_text("8 ·")


def test_a_low_level_that_skips_an_urgent_question_takes_a_reason(console):
    console.press("Alt+7", "Alt+7")
    expect(console.problem).to_contain_text("Level 7 skips an urgent question")
    console.press("Enter")
    console.saved()
    assert console.levels() == []
    console.type("The GP is with her\n")
    expect(console.recorded).to_contain_text("7 ·")
    (decision,) = console.stored("decisions/")["results"]
    assert decision["reason"] == "The GP is with her"


def test_words_of_danger_bring_their_question_to_the_front_and_set_no_level(new_call):
    console = new_call(language="fr")
    expect(console.asked("facts.consciousness")).to_be_visible()
    console.input(COMPLAINT).focus()
    console.type("Elle a la bouche de travers")
    expect(console.asked("rows.NET.stroke")).to_be_in_viewport(ratio=1)
    expect(console.step.locator(".stage-name")).to_contain_text("AVC")
    expect(console.input(COMPLAINT)).to_be_focused()
    expect(console.proposal).to_have_text("–")
    assert console.stored("answers/")["level"] is None
    console.press("Alt+q", "o")
    expect(console.proposal).to_have_text("4")


def test_an_azerty_answers_with_its_digits_without_shift(console):
    console.press("Alt+q")
    strike(console, "Digit2", "é", types=True)
    expect(console.asked("facts.breathing")).to_be_visible()
    strike(console, "Digit1", "&", types=True)
    expect(console.asked("facts.age").locator("input")).to_have_value("")
    assert answers(console, "facts") == {"consciousness": "drowsy", "breathing": "normal"}


def test_the_next_step_comes_with_the_answer(console):
    cut(console.page, POLLS)
    expect(console.status).to_contain_text("may be out of date")
    writes = []
    console.page.on("request", lambda sent: sent.method == "GET" or writes.append(sent.url))
    console.press("Alt+q", "2")
    expect(console.asked("facts.breathing")).to_be_visible()
    expect(console.proposal).to_have_text("3")
    assert writes == [f"{console.demo.url.rstrip('/')}/api/v1/{console.api}answers/"]


def test_a_question_mark_lists_the_keys_unless_it_is_part_of_a_sentence(console):
    keys = console.page.get_by_role("dialog", name="Keys")
    console.type("Rue Haute?")
    expect(console.input("case.address")).to_have_value("Rue Haute?")
    expect(keys).to_be_hidden()
    console.press("Alt+q", "?")
    expect(keys).to_contain_text("Go to the question")
    console.press("1", "Escape")
    expect(keys).to_be_hidden()
    expect(console.step).to_be_focused()
    assert answers(console, "facts") == {}


def test_the_theme_lasts_through_a_reload(console):
    body = console.page.locator("body")
    light = body.evaluate("(body) => getComputedStyle(body).backgroundColor")
    console.page.locator("#theme").click()
    expect(body).not_to_have_css("background-color", light)
    console.page.reload()
    expect(body).not_to_have_css("background-color", light)
    console.page.locator("#theme").click()
    expect(body).to_have_css("background-color", light)


def test_eight_patients_with_long_names_push_no_control_off_the_screen(new_call, demo):
    console = new_call(language="fr")
    name = {"family_name": "Vandenbroucke de la Haute-Fontaine", "given_name": "Marie-Christine"}
    for number in range(1, 9):
        if number > 1:
            demo.request(console.api + "patients/", {})
        assert demo.request(f"{console.api}patients/{number}/", name, method="PATCH")[0] == 200
        demo.request(console.api + "decisions/", {"patient": number, "level": "3"})
    console.page.goto(f"/cases/{console.reference}/console/?patient=8")
    expect(console.page.locator(".tabs .level")).to_have_count(8)
    controls = ".bar :is(a, button), #timer, #saving, .toolbar button, #step button, .decide button"
    for control in console.page.locator(controls).all():
        assert control.evaluate(IS_WHOLLY_SHOWN), control.text_content()
    size = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    assert console.page.evaluate(size) == [1366, 768]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_no_step_card_or_list_of_keys_has_a_serious_axe_finding(new_call, scheme):
    console = new_call(color_scheme=scheme)
    console.choose_protocol("011", "011")
    console.answer_until("facts.pain")
    assert serious_findings(console.page) == [], "a fact"
    console.answer_until("rows.", {"facts.pain": "4"})
    assert serious_findings(console.page) == [], "rows"
    console.press("F4")
    expect(console.page.locator('[data-guide="cpr"]')).to_be_visible()
    assert serious_findings(console.page) == [], "a card"
    console.press("?")
    expect(console.page.locator("#keys")).to_be_visible()
    assert serious_findings(console.page) == [], "the keys"


def test_the_keys_for_a_second_patient_do_not_run_on_into_the_address(console):
    console.type("Route des Essais 12")
    with console.page.expect_navigation():
        console.press("Alt+p")
    expect(console.step).to_be_focused()
    console.press("2")
    expect(console.proposal).to_have_text("3")
    assert console.stored()["address"] == "Route des Essais 12"


def test_ones_own_half_typed_text_is_no_conflict(console, demo):
    cut(console.page, POLLS)
    cut(console.page, WRITES)
    console.type("Rue des")
    # As if another tab had sent it, and its news had not come yet.
    demo.request(console.api, {"address": "Rue des"}, method="PATCH")
    console.type(" Essais 5")
    console.page.context.unroute(WRITES)
    assert eventually(lambda: console.stored()["address"] == "Rue des Essais 5")


def test_an_urgent_decision_leads_on_to_the_address_and_the_units(console):
    lead = console.page.locator(".act-now")
    console.press("F4")
    expect(lead).to_contain_text("Confirm level 1 now")
    console.press("F9")
    expect(lead).to_contain_text("Ask for the address")
    console.press("Alt+a")
    console.type("Place du Test 1")
    expect(lead).to_contain_text("Help is not sent yet")
    lead.click()
    expect(console.page.locator("#desk")).to_be_visible()
