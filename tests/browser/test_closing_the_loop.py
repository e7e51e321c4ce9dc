"""From a call to the patient's outcome, and back to the protocol. Each role has its own browser."""

from playwright.sync_api import expect

from .conftest import serious_findings
from .test_editing import click
from .test_reviewing import reload_until

# In the manual, pain of under 5 that changes with breathing, with no risk factor, is level 7.
TRUTH = {"facts.age": "52", "facts.pain": "3", "facts.pain_positional": "true"}


def test_an_infarction_at_level_7_leads_to_an_amendment_that_catches_it(new_call, sign_in, demo):
    console = new_call()
    console.input("case.complaint").fill("Chest pain")
    console.input("patient.family_name").fill("Valdorin")
    console.choose_protocol("011", "011")
    console.answer_until(truth=TRUTH)
    expect(console.proposal).to_have_text("7")
    console.press("F9")
    expect(console.recorded).to_contain_text("7")
    console.saved()
    case, reference = console.api, console.reference

    # Hours later, the family insists and an ambulance goes.
    hospital = next(h for h in demo.get("hospitals/")["results"] if "Deux-Rives" in h["name"])
    sent = demo.request(f"{case}engagements/", {"unit": demo.unit("AMB 14")["id"]})[1]
    status = f"{case}engagements/{sent['id']}/status/"
    ward = sign_in("hospital")
    demo.request(status, {"status": "transporting", "hospital": hospital["id"]})
    card = ward.locator(".arrival", has_text=reference)
    expect(card).to_contain_text("Valdorin")
    assert serious_findings(ward) == []
    card.get_by_role("button", name="Acknowledge the pre-alert").click()
    expect(card).to_contain_text("Pre-alert seen")
    for step in ("at_hospital", "available"):
        demo.request(status, {"status": step})
    assert demo.request(f"{case}close/", {"outcome": "transported"})[0] == 200

    ward.locator(".received", has_text=reference).get_by_role("link").click()
    ward.get_by_role("button", name="Acute myocardial infarction").click()
    ward.get_by_label("Intensive care").check()
    ward.locator('[name="needed_level"][value="2"]').check()
    assert serious_findings(ward) == []
    ward.get_by_role("button", name="Record the patient’s outcome").click()
    expect(ward.locator(".received", has_text=reference)).to_contain_text("infarction (I21.9)")

    supervisor = sign_in("supervisor")
    supervisor.goto("/reviews/?reason=outcome")
    reload_until(supervisor.get_by_role("link", name=reference))
    click(supervisor, reference)
    expect(supervisor.locator("main")).to_contain_text("Acute myocardial infarction")
    expect(supervisor.locator(".transcript")).to_contain_text("3 /10")
    for point in supervisor.get_by_role("radiogroup").all():
        point.get_by_label("Met", exact=True).check()
    supervisor.get_by_label("The level that you would have chosen").select_option("2")
    supervisor.get_by_label("Comment for the call-taker").fill("You followed the protocol.")
    click(supervisor, "Finish the review")
    expect(supervisor.get_by_role("heading", name="Checklist · 89 %")).to_be_visible()
    click(supervisor, "Make it an example")
    expect(supervisor.locator(".feedback")).to_contain_text("example of protocol 011")
    assert serious_findings(supervisor) == []
    supervisor.goto("/figures/triage/")
    expect(supervisor.locator("#rows tr", has_text="Related to breathing")).to_contain_text("100.0")
    assert serious_findings(supervisor) == []

    editor = sign_in("protocol_editor")
    editor.goto("/admin/rulebook/")
    editor.locator("li", has_text="Example calls from reviews").get_by_role("link").first.click()
    editor.wait_for_url("**/amendments/*/")
    amendment = editor.url
    try:
        expect(editor.locator("main")).to_contain_text("should get level 2, but gets 7")
        editor.locator("th").get_by_role("link", name="011").click()
        # The second of that name is under "Related to breathing or movement".
        editor.get_by_role("link", name="No known risk factor", exact=True).nth(1).click()
        editor.locator('select[name="level"]').select_option("2")
        click(editor, "Save in the draft")
        expect(editor.get_by_text("The checker finds no problem")).to_be_visible()
        assert "Valdorin" not in editor.content()

        director = sign_in("medical_director")
        director.goto(f"{amendment}review/")
        director.get_by_role("button", name="Replay").click()
        caught = director.locator(".under-triaged tr", has_text=reference)
        expect(caught).to_contain_text("7 → 2")
        expect(caught).to_contain_text("Caught by the drafts")
        expect(director.locator(".cost", has_text="SMUR")).to_contain_text("+")
        assert serious_findings(director) == []
    finally:
        # The demo is shared with other tests, which count under-triages and unread reviews.
        demo.request(f"{case}reviews/", {"level": "7"}, "be.supervisor")
        for review in demo.get(f"{case}reviews/")["results"]:
            demo.request(f"reviews/{review['id']}/replies/", {})
        editor.goto(amendment)
        editor.on("dialog", lambda dialog: dialog.accept())
        click(editor, "Discard the amendment")
