from playwright.sync_api import expect

from tests.demo import eventually

from .conftest import serious_findings

REASON = "Walks and talks normally"


def reload_until(link):
    """The worker derives the queue and the figures."""
    eventually(lambda: link.count() or not link.page.reload())


def test_from_a_lowered_decision_to_a_finished_review(demo, sign_in):
    case = demo.new_case(complaint="Fell off a ladder")
    reference = case.split("/")[1]
    demo.request(case + "answers/", {"protocols": ["033"], "facts": {"age": "P40Y", "pain": 6}})
    demo.request(case + "decisions/", {"level": "7", "reason": REASON})
    demo.request(case + "answers/", {"facts": {"age": "P44Y"}})

    page = sign_in("supervisor")
    page.get_by_role("link", name="Quality").click()
    page.locator(".reasons").get_by_text("Lowered below the proposal").click()
    page.wait_for_url("**/?reason=lowered")
    link = page.get_by_role("link", name=reference)
    reload_until(link)
    link.click()

    page.get_by_role("link", name="The case as it stood at this decision").click()
    page.wait_for_url("**/reconstruction/?event=*")
    age = page.locator("dt:text-is('Age') + dd").first
    expect(age).to_have_text("40 years")
    expect(page.locator("main")).to_contain_text(REASON)
    page.go_back()

    for point in page.get_by_role("radiogroup").all():
        point.get_by_label("Met", exact=True).check()
    page.get_by_role("radiogroup", name="Any departure").get_by_label("Not met").check()
    page.get_by_label("The level that you would have chosen").select_option("3")
    page.get_by_role("button", name="Finish the review").click()
    expect(page.locator(".errorlist")).to_contain_text("why the level differs")
    assert serious_findings(page) == []
    page.get_by_label("Comment for the call-taker").fill("A pain of 6 calls for the PIT.")
    page.get_by_role("button", name="Finish the review").click()
    expect(page.get_by_role("heading", name="Checklist · 88 %")).to_be_visible()

    taker = sign_in("call_taker")
    taker.get_by_role("link", name="Quality (1)").click()
    taker.get_by_role("link", name=reference).click()
    expect(taker.locator("main")).to_contain_text("A pain of 6 calls for the PIT.")
    taker.get_by_label("Your reply").fill("Understood.")
    taker.get_by_role("button", name="I have read it").click()
    expect(taker.get_by_role("link", name="Quality", exact=True)).to_be_visible()

    page.get_by_role("link", name="Figures").click()
    page.wait_for_url("**/figures/")
    under = page.get_by_role("link", name="Under-triage 1")
    reload_until(under)
    assert serious_findings(page) == []
    under.click()
    expect(page.locator("tbody tr")).to_contain_text([reference])
    with page.expect_download() as download:
        page.get_by_role("button", name="Export CSV").click()
    assert download.value.path().read_text().splitlines()[1].startswith(reference)
    assert demo.request(case + "close/", {"outcome": "advice"})[0] == 200
