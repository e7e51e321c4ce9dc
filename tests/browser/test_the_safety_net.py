from playwright.sync_api import expect

from .conftest import serious_findings


def test_a_stroke_under_dizziness_is_asked_about_and_raises_the_level(new_call):
    console = new_call(language="fr")
    console.show_all_questions()
    console.choose_protocol("vertiges", "059")
    console.field("rows.059.vertigo.positional").get_by_role("button", name="Oui").click()
    expect(console.proposal).to_have_text("7")
    console.answer_until("rows.NET.stroke")
    console.asked("rows.NET.stroke").get_by_role("button", name="Oui").click()
    expect(console.proposal).to_have_text("4")
    expect(console.page.locator(".proposal")).to_contain_text("signe d’alerte")
    assert serious_findings(console.page) == []
    console.page.locator('[data-untick="NET.stroke"]').click()
    expect(console.proposal).to_have_text("7")


def test_a_reading_that_no_question_asks_for_is_found_by_a_word(new_call):
    console = new_call(language="fr")
    console.show_all_questions()
    console.page.get_by_text("Noter un autre signe").click()
    expect(console.page.locator("[data-filter]").first).to_be_focused()
    console.type("glycemiez")
    no_match = console.page.locator("[data-no-match]").first
    expect(no_match).to_be_visible()
    console.press("Backspace")
    expect(no_match).to_be_hidden()
    console.field("facts.glycaemia").locator("input").fill("0,45 g/L")
    expect(console.field("facts.anticoagulants")).to_be_hidden()
    expect(console.proposal).to_have_text("3")
    console.answer_until("facts.can_swallow")
    expect(console.step).to_contain_text("avaler")
    # Only the questions that open every call come before it.
    before = {"glycaemia", "consciousness", "breathing", "age"}
    answers = console.stored("answers/")
    assert (answers["facts"].keys(), answers["rows"]) == (before, {})


def test_cpr_turns_to_the_babys_card_when_the_age_is_typed_and_the_beat_goes_on(console):
    console.press("F4")
    expect(console.proposal).to_have_text("1")
    console.press("Alt+g")
    adult, baby = (console.page.locator(f'[data-guide="{key}"]') for key in ("cpr", "cpr_infant"))
    adult.locator("[data-metronome]").click()
    age = console.asked("facts.age").locator("input")
    age.fill("3 months")
    expect(baby).to_be_visible()
    expect(adult).to_be_hidden()
    expect(baby.locator("[data-metronome]")).to_have_attribute("aria-pressed", "true")
    expect(age).to_be_focused()


def test_a_director_settles_the_points_of_a_protocol_and_signs_it_off(sign_in):
    page = sign_in("medical_director")
    page.goto("/protocols/review/")
    expect(page.locator(".point").first).to_contain_class("risk-life")
    page.locator("#parts").get_by_role("link", name="026").click()
    assert serious_findings(page) == []

    unsettled = page.locator(".point:not(.settled)")
    unsettled.last.get_by_label("Your reason").fill("Typed before the others")
    for _ in range(unsettled.count() - 1):
        unsettled.first.get_by_label("Your reason").fill("Agreed")
        with page.expect_navigation():
            unsettled.first.get_by_role("button", name="Accept as it is").click()
    expect(unsettled.get_by_label("Your reason")).to_have_value("Typed before the others")
    with page.expect_navigation():
        unsettled.get_by_role("button", name="Accept as it is").click()
    page.get_by_role("button", name="Sign off version").click()
    expect(page.locator(".page-head")).to_contain_text("Signed off by")
