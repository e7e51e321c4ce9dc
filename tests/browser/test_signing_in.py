from playwright.sync_api import expect

from tests.accounts.signing_in import app_code

from .conftest import serious_findings


def test_a_form_outlives_its_session_and_a_second_factor_gets_back_in(sign_in, demo):
    account = demo.account("qc.protocol_editor")
    page = sign_in("protocol_editor", book="qc")
    page.goto("/account/second-factor/")
    assert page.get_by_alt_text("QR code").evaluate("picture => picture.naturalWidth") > 100
    assert serious_findings(page) == []
    key = page.locator("#key").inner_text()
    page.get_by_label("Your current password").fill(account["password"])
    page.get_by_label("Code from").fill(app_code(key))
    page.keyboard.press("Enter")
    recovery = page.locator(".codes li").first.inner_text()
    page.get_by_role("link", name="Continue").click()
    page.get_by_label("Code from").fill(recovery)

    page.context.clear_cookies(name="sessionid")
    page.evaluate("dispatchEvent(new Event('focus'))")
    banner, remove = page.locator("#signed-out"), page.locator("[name=remove]")
    expect(banner).to_be_visible()
    remove.press("Enter")
    expect(banner.get_by_role("link")).to_be_focused()
    with page.context.expect_page() as opened:
        page.keyboard.press("Enter")
    tab = opened.value
    tab.get_by_label("Username").fill(account["username"])
    tab.get_by_label("Password").fill(account["password"])
    tab.keyboard.press("Enter")
    tab.get_by_label("Code from").fill(app_code(key, 30))
    tab.keyboard.press("Enter")
    expect(tab.locator(".who summary")).to_be_visible()

    remove.press("Enter")
    expect(page.get_by_role("status")).to_have_text("The second factor is removed.")


def test_the_admin_the_api_docs_and_level_colours_work_under_the_policy(sign_in):
    page = sign_in("administrator")
    page.goto("/admin/accounts/user/")
    page.get_by_role("link", name="be.crew").click()
    expect(page.get_by_label("Full name")).to_be_visible()
    page.goto("/protocols/033/")
    expect(page.locator(".level").first).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
    page.goto("/api/v1/docs/#/rulebook/rulebook_retrieve")
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table .response .response-col_status")).to_have_text("200")
