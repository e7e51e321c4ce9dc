"""An editor, a medical director and a call-taker, each in a browser, on the real worker."""

from playwright.sync_api import expect

from tests.browser.conftest import serious_findings

ANSWERS = {"protocols": ["033"], "facts": {"pain": 7}}


def click(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).or_(page.get_by_role("button", name=name)).first.click()


def test_a_pain_threshold_goes_from_draft_to_the_next_call(sign_in, new_call, demo):
    older = demo.new_case()
    demo.request(f"{older}answers/", ANSWERS)
    assert demo.request(f"{older}decisions/", {"level": "2"})[1]["proposed_level"] == "2"
    reference = older.split("/")[1]

    editor = sign_in("protocol_editor")
    editor.goto("/admin/")
    editor.locator('[name="edit"][value="033"]').click()
    level = editor.locator(".proposal strong")
    editor.locator('[data-field="facts.pain"] input:visible').fill("7")
    expect(level).to_have_text("2")
    click(editor, "Very strong to unbearable")
    editor.locator('.test [data-part="value"]').fill("8")
    expect(level).to_have_text("3")
    assert serious_findings(editor) == []
    click(editor, "Save in the draft")
    expect(editor.get_by_text("The checker finds no problem")).to_be_visible()
    click(editor, "Finish and send for review")
    editor.get_by_label("What changes, and why").fill("A SMUR from pain 8")
    click(editor, "Send for review")

    director = sign_in("medical_director")
    director.goto(editor.url)
    click(director, "Review and decide")
    expect(director.locator(".lowered")).to_contain_text("Pain › Very strong to unbearable")
    expect(director.locator(".difference tbody td")).to_have_text(["Pain ≥ 7 /10", "Pain ≥ 8 /10"])
    director.get_by_label("Your reason").fill("Agreed with the SMUR doctors")
    director.get_by_role("button", name="Replay").click()
    expect(director.locator(".calls tr", has_text=reference)).to_contain_text("2 → 3")
    assert serious_findings(director) == []
    click(director, "Publish")
    try:
        expect(director.get_by_text("Decisions in the replay that was seen")).to_be_visible()
        console = new_call()
        console.show_all_questions()
        console.choose_protocol("033", "033")
        console.input("facts.pain").first.fill("7")
        expect(console.proposal).to_have_text("3")
        console.page.goto(f"/cases/{reference}/console/")
        expect(console.proposal).to_have_text("2")
    finally:
        # The demo is shared with other tests, so go back, which is a publication like any other.
        editor.goto("/admin/rulebook/history/033/")
        click(editor, "Propose to put it back in force")
        click(editor, "Send for review")
        director.goto(f"{editor.url}review/")
        director.get_by_label("Your reason").fill("Back as it was")
        director.get_by_label("I publish without a replay").check()
        click(director, "Publish")
    assert demo.request(f"{demo.new_case()}answers/", ANSWERS)[1]["level"] == "2"
