import re

import pytest
from playwright.sync_api import expect

from .caller import Caller
from .conftest import serious_findings


def test_chest_pain_by_keyboard_then_the_supervisor_reads_the_timeline(new_call, sign_in):
    console = new_call(language="fr")
    console.type("Rue des Essais 5\nValmeuse\nMal à la poitrine\n2e étage\n0470.00.00.99")
    console.press("Alt+v", "Enter", "ArrowDown", "Enter", "ArrowDown", "Enter", "ArrowDown")
    console.type("58 ans\n5")
    console.choose_protocol("il a mal à la poitrine", "011")
    expect(console.proposal).to_have_text("3")
    assert serious_findings(console.page) == []

    console.press("Alt+q")
    rows = console.step.locator(".asked-row")
    # The two rows that could raise the level come first, then three that only add an action.
    expect(rows).to_contain_text(["vers le bras", "déchirure", "coopère", "autre endroit", "viol"])
    expect(rows).to_have_count(5)
    console.press("o")
    expect(console.proposal).to_have_text("2")
    console.press("F9")
    expect(console.recorded).to_contain_text("2 · SMUR et ambulance")
    for always in ("#timer", ".proposal", ".why p", "#step", '[data-panel="advice"] li'):
        expect(console.page.locator(always).first).to_be_in_viewport()
    expect(console.page.locator("#timer")).to_have_text(re.compile(r"00:(?!00)\d\d"))

    page = sign_in("supervisor", language="fr")
    page.keyboard.press("F3")
    with page.expect_navigation():
        page.keyboard.type("0470 00 00 99\n")
    page.get_by_role("link", name=console.reference).press("Enter")
    timeline = page.locator(".timeline")
    for words in ("Rue des Essais 5", "58 ans", "Douleur typique", "011 Douleur thoracique v1"):
        expect(timeline).to_contain_text(words)
    expect(timeline.locator("> li").last).to_contain_text("Décision enregistrée 2 Inès Verlaine")
    assert serious_findings(page) == []


def test_a_cardiac_arrest_takes_three_keys_besides_the_address(console):
    console.type("Place du Test 1")
    console.press("F4", "F9")
    expect(console.recorded).to_contain_text("1 · SMUR and ambulance")
    (decision,) = console.stored("decisions/")["results"]
    assert (decision["level"], decision["proposed_level"]) == ("1", "1")
    assert decision["actions"] == ["phone_cpr"]
    assert console.stored()["address"] == "Place du Test 1"

    console.press("F4", "Alt+g")
    guide = console.page.locator('[data-guide="cpr"]')
    expect(guide).to_contain_text("Started at")
    console.press(*["Enter"] * 5)
    expect(guide.get_by_role("button", name="Metronome 110/min")).to_have_attribute(
        "aria-pressed", "true"
    )
    assert [start["card"] for start in console.stored("cards/")["results"]] == ["cpr"]
    expect(console.proposal).to_have_text("1")
    assert serious_findings(console.page) == []


def test_raising_takes_one_key_and_lowering_a_reason(console):
    console.step.get_by_role("button", name="Drowsy").click()
    expect(console.proposal).to_have_text("3")
    console.press("F8")
    expect(console.recorded).to_contain_text("2 ·")
    console.press("Alt+5")
    expect(console.problem).to_contain_text("Level 5 is lower")
    assert console.levels() == ["2"]
    console.type("The doctor is with him\n")
    expect(console.recorded).to_contain_text("5 ·")
    assert console.stored("decisions/")["results"][-1]["reason"] == "The doctor is with him"
    expect(console.page.locator("#reason")).to_have_value("")


def test_none_of_these_ends_at_planned_care(console):
    console.choose_protocol("012", "012")
    console.press("F9")
    expect(console.problem).to_contain_text("Nothing is proposed yet")
    console.press("Alt+q")
    caller = Caller(console.page)
    for _ in range(20):
        if name := caller.question():
            console.press(*(["F7"] if name.startswith("rows.") else caller.keys_to_press()))
    expect(console.proposal).to_have_text("8")
    expect(console.step).to_contain_text("No more questions")


def test_a_referral_is_one_key_and_keeps_the_answers(console, be):
    (referral,) = (node.key for node in be.trees["018"] if node.row.refer == "033")
    console.show_all_questions()
    console.input("facts.pain").fill("7")
    console.choose_protocol("018", "018")
    console.field(f"rows.{referral}").get_by_role("button", name="Yes").click()
    expect(console.page.locator('.primary[data-add="033"]')).to_contain_text("F10")
    console.press("F10")
    expect(console.field("rows.033.pain.very_strong")).to_have_attribute("data-holds", "true")
    answers = console.stored("answers/")
    assert (answers["protocols"], answers["facts"]) == (["018", "033"], {"pain": 7})


def test_what_is_typed_is_echoed_and_a_child_is_weighed(console):
    console.show_all_questions()
    expect(console.field("facts.weight")).to_be_hidden()
    console.input("facts.age").fill("3 mois")
    console.input("facts.temperature").fill("38,5")
    expect(console.field("facts.age")).to_contain_text("3 months")
    expect(console.field("facts.weight")).to_be_visible()
    console.input("facts.pain").focus()
    expect(console.field("facts.pain").get_by_text("Prevents speech")).to_be_visible()
    console.saved()
    assert console.stored("answers/")["facts"] == {"age": "P3M", "temperature": 38.5}


def test_a_score_adds_up_as_it_is_answered(console, be):
    console.show_all_questions()
    console.choose_protocol("bouche de travers", "004")
    total = console.field("facts.fast").locator("output")
    expect(total).to_have_text("0 to 3")
    console.field(f"facts.{be.facts['fast'].sum_of[0]}").get_by_role("button").first.focus()
    console.press("y", "n", "n")
    expect(total).to_have_text("1")


def test_a_gp_level_is_warned_against_where_the_manual_keeps_gps_away(console):
    console.choose_protocol("024", "024")
    console.press("Alt+6")
    expect(console.page.locator(".outcome")).to_contain_text("is not meant to end at level 6")


def test_a_warning_to_the_operator_is_kept_in_view(console):
    console.show_all_questions()
    console.field("facts.call_taker_uneasy").get_by_role("button", name="Yes").click()
    warning = console.page.get_by_text("Your unease is reason enough")
    expect(warning).to_be_in_viewport()
    console.press("Alt+q")
    expect(warning).to_be_in_viewport()


def test_a_second_patient_has_answers_of_their_own(console):
    console.press("F4")
    with console.page.expect_navigation():
        console.press("Alt+p")
    expect(console.page.locator('[aria-current="page"]').first).to_contain_text("Patient 2")
    expect(console.proposal).to_have_text("–")
    console.press("Alt+5")
    expect(console.recorded).to_contain_text("5 ·")
    patients = console.stored()["patients"]
    assert [(p["facts"], p["level"]) for p in patients] == [
        ({"circulation": "arrest"}, None),
        ({}, "5"),
    ]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_page_is_marked_as_a_demo_and_has_no_serious_axe_finding(sign_in, demo, scheme):
    case = f"/cases/{demo.get('cases/?q=aubrac')['results'][0]['reference']}/"
    pages = {
        None: ["/sign-in/"],
        "supervisor": [
            *("/cases/", case, case + "console/", "/cases/UNKNOWN/"),
            *("/protocols/", "/protocols/016/", "/protocols/cards/cpr/", "/protocols/review/"),
        ],
        "administrator": ["/admin/", "/admin/accounts/user/", "/admin/accounts/user/add/"],
    }
    for role, paths in pages.items():
        page = sign_in(role, color_scheme=scheme)
        for path in paths:
            page.goto(path)
            expect(page.get_by_text("Demo: not for real calls")).to_be_visible()
            assert serious_findings(page) == [], path


def test_the_api_docs_need_no_internet(sign_in):
    page = sign_in("call_taker")
    # Of so long a list, the page draws only the part that is in view.
    page.goto("/api/v1/docs/#/cases/cases_decisions_list")
    expect(page.locator('[data-path="/api/v1/cases/{reference}/decisions/"]').first).to_be_visible()
    expect(page.get_by_text("Demo: not for real calls")).to_be_visible()


@pytest.mark.parametrize("book", ["be", "fr"])
def test_the_breathing_question_stays_in_front_and_leads_to_cpr(new_call, book):
    console = new_call(book=book)
    front, advice = console.asked("facts.breathing"), console.page.locator('[data-panel="advice"]')
    console.step.get_by_role("button", name="Unconscious").click()
    expect(front).to_contain_text("Are they breathing normally?")
    console.press("F9")
    expect(console.recorded).to_be_visible()
    expect(front).to_be_in_viewport(ratio=1)
    expect(advice).not_to_contain_text("side")
    assert serious_findings(console.page) == []
    console.press("Alt+q", "2")
    expect(advice).to_contain_text("CPR and AED")
    expect(front).to_have_count(0)


def test_a_patient_added_by_mistake_is_withdrawn_from_the_console(console):
    with console.page.expect_navigation():
        console.press("Alt+p")
    console.page.get_by_text("Added by mistake?").click()
    with console.page.expect_navigation():
        console.page.locator('[data-post$="withdraw/"] input').fill("Wrong key")
        console.press("Enter")
    expect(console.page.locator('[data-panel="tabs"]')).to_contain_text("Patient 2 (withdrawn)")
    expect(console.page.locator(".patient-title")).to_have_text("Patient 1")


def test_an_open_recovery_card_gives_way_to_cpr(console):
    console.step.get_by_role("button", name="Unconscious").click()
    console.asked("facts.breathing").locator('[value="normal"]').click()
    console.page.locator('[data-panel="advice"]').get_by_role("button", name="Recovery").click()
    expect(console.page.locator('[data-guide="recovery_position"]')).to_be_visible()
    console.show_all_questions()
    console.field("facts.breathing").get_by_role("button", name="Laboured").click()
    expect(console.page.locator('[data-guide="cpr"]')).to_be_visible()
    expect(console.page.locator('[data-guide="recovery_position"]')).to_be_hidden()
