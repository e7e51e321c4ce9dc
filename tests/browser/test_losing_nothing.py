"""Reloads, lost connections, and two people on one case."""

from playwright.sync_api import expect

from tests.demo import eventually

from .network import POLLS, WRITES, cut, intercept


def test_a_reload_in_mid_sentence_loses_nothing(console):
    console.press("Alt+n")
    console.type("Half a no")
    console.press("F4", "Alt+a")
    console.type("Rue Inachev")
    console.page.reload()
    expect(console.input("case.address")).to_have_value("Rue Inachev")
    expect(console.page.locator("#note")).to_have_value("Half a no")
    expect(console.proposal).to_have_text("1")
    console.saved()
    assert console.stored()["address"] == "Rue Inachev"


def test_a_failed_save_is_shown_kept_and_sent_again(console):
    console.page.context.set_offline(True)
    console.type("Rue Coupée 2")
    console.press("F4", "Alt+1")
    expect(console.status).to_contain_text("Not saved yet")
    expect(console.problem).to_contain_text("Level 1 is NOT recorded yet")
    expect(console.input("case.address")).to_have_value("Rue Coupée 2")
    assert console.levels() == []
    console.page.context.set_offline(False)
    expect(console.recorded).to_contain_text("1 ·")
    console.saved()
    assert (console.stored()["address"], console.levels()) == ("Rue Coupée 2", ["1"])


def test_what_a_crashed_tab_left_is_sent_from_any_page(console):
    context = console.page.context
    cut(console.page, WRITES)
    console.type("Rue Perdue 3")
    expect(console.status).to_contain_text("Not saved yet")
    console.page.close()
    page = context.new_page()
    page.goto("/cases/")
    expect(page.locator("#unsaved")).to_contain_text(console.reference)
    context.unroute(WRITES)
    expect(page.locator("#unsaved")).to_be_hidden()
    assert console.stored()["address"] == "Rue Perdue 3"


def test_a_lost_answer_doubles_nothing(console):
    def deliver_then_drop(route):
        route.fetch()
        route.abort()

    intercept(console.page, "**/notes/", deliver_then_drop, times=2)
    console.press("Alt+n")
    console.type("Only once\n")
    expect(console.status).to_contain_text("Not saved yet")
    console.saved()
    assert [note["text"] for note in console.stored("notes/")["results"]] == ["Only once"]


def test_typing_on_through_saves_raises_no_conflict_and_keeps_every_letter(console):
    for part in ("Rue ", "des ", "Pauses "):
        console.type(part)
        console.saved()
    console.type("9")
    console.saved()
    assert console.stored()["address"] == "Rue des Pauses 9"


def test_a_bad_value_is_named_kept_and_holds_nothing_up(console):
    console.show_all_questions()
    console.input("facts.pain").fill("14")
    console.press("Alt+3")
    expect(console.field("facts.pain")).to_contain_text("Enter a number from 0 to 10.")
    expect(console.recorded).to_contain_text("3 ·")
    console.page.reload()
    console.show_all_questions()
    expect(console.input("facts.pain")).to_have_value("14")
    console.input("facts.pain").fill("4")
    console.saved()
    assert console.stored("answers/")["facts"] == {"pain": 4}


def test_a_colleagues_change_appears_without_taking_the_focus(console, colleague):
    console.type("Rue Partagée")
    colleague.press("F4")
    expect(console.proposal).to_have_text("1")
    expect(console.input("case.address")).to_be_focused()
    expect(colleague.input("case.address")).to_have_value("Rue Partagée")


def test_two_people_never_overwrite_each_other_silently(console, colleague):
    cut(console.page, POLLS)
    expect(console.status).to_contain_text("may be out of date")
    colleague.type("Theirs")
    colleague.saved()
    console.type("Mine")
    expect(console.field("case.address")).to_contain_text("Someone else entered: Theirs")
    console.page.context.unroute(POLLS)
    expect(console.input("case.address")).to_have_value("Mine")
    assert console.stored()["address"] == "Theirs"
    console.page.get_by_role("button", name="Save mine").click()
    expect(colleague.input("case.address")).to_have_value("Mine")


def test_a_decision_on_a_proposal_that_has_changed_is_not_saved(console, colleague):
    console.step.get_by_role("button", name="Drowsy").click()
    expect(console.proposal).to_have_text("3")
    cut(console.page, POLLS)
    expect(console.status).to_contain_text("may be out of date")
    colleague.press("F4")
    expect(colleague.proposal).to_have_text("1")
    console.press("F9")
    expect(console.problem).to_contain_text("The proposal has changed")
    assert console.levels() == []
    console.page.context.unroute(POLLS)
    expect(console.proposal).to_have_text("1")
    console.press("F9")
    expect(console.recorded).to_contain_text("1 ·")


def test_none_of_these_does_not_undo_a_colleagues_yes(console, demo):
    console.choose_protocol("011", "011")
    console.answer_until("rows.011.shock")
    cut(console.page, POLLS)
    expect(console.status).to_contain_text("may be out of date")
    demo.request(console.api + "answers/", {"rows": {"011.shock": True}}, role="doctor")
    console.press("F7")
    expect(console.problem).to_contain_text("Someone else has just changed this")
    assert console.stored("answers/")["rows"] == {"011.shock": True}


def test_entries_wait_through_a_sign_out(console):
    context = console.page.context
    context.clear_cookies(name="sessionid")
    console.type("Rue Patiente 4")
    expect(console.status).to_contain_text("You are signed out")
    page = context.new_page()
    page.goto("/sign-in/")
    page.locator('[formaction$="be.call_taker/"]').click()
    console.saved()
    assert eventually(lambda: console.stored()["address"]) == "Rue Patiente 4"
