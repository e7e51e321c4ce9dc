import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from .caller import Caller

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (e) =>
  violated(`${e.violatedDirective} ${e.blockedURI} ${e.sourceFile}:${e.lineNumber}`), true);
"""
expect.set_options(timeout=15_000)


@pytest.fixture(scope="module")
def browser(chromium_path):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path, args=QUIET)


@pytest.fixture
def sign_in(browser, demo):
    """A page in a browser of its own, signed in by keyboard.

    Any script error, or breach of the content security policy, fails the test.
    """
    contexts, faults = [], []

    def watch(page):
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith((demo.url, "data:")) or faults.append(r.url))

    def open_as(role, language="en", book="be", **options):
        context = browser.new_context(
            base_url=demo.url,
            viewport={"width": 1366, "height": 768},
            reduced_motion="reduce",
            **options,
        )
        contexts.append(context)
        context.add_cookies([{"name": "django_language", "value": language, "url": demo.url}])
        context.expose_function("violated", faults.append)
        context.add_init_script(REPORT_VIOLATIONS)
        context.on("page", watch)
        page = context.new_page()
        page.goto("/")
        if role:
            with page.expect_navigation():
                page.locator(f'[formaction$="{book}.{role}/"]').press("Enter")
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []


class Console:
    def __init__(self, page, demo):
        self.page, self.demo = page, demo
        self.reference = page.url.split("/")[4]
        self.api = f"cases/{self.reference}/"
        self.proposal = page.locator(".proposal strong")
        self.recorded = page.locator(".recorded .level")
        self.status = page.locator("#saving")
        self.problem = page.locator("#decision-problem")
        self.step = page.locator("#step")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        self.page.keyboard.type(text)

    def field(self, name):
        """In the left column, or under "All questions"."""
        return self.page.locator(f'[data-field="{name}"]:not(#step *, .at-once)').first

    def asked(self, name):
        return self.step.locator(f'[data-field="{name}"]')

    def show_all_questions(self):
        self.press("Alt+v")

    def answer_until(self, wanted=None, truth=None):
        """Go to the step, and answer for a patient who is well but for `truth`."""
        self.press("Alt+q")
        Caller(self.page, truth).answer_until(wanted)

    def input(self, name):
        return self.field(name).locator("input, textarea")

    def choose_protocol(self, words, number):
        self.press("F3")
        self.type(words + "\n")
        expect(self.page.locator(f'[data-chosen="{number}"]')).to_be_visible()

    def saved(self):
        expect(self.status).to_have_text("All saved")

    def stored(self, route=""):
        return self.demo.get(self.api + route)

    def levels(self):
        return [decision["level"] for decision in self.stored("decisions/")["results"]]


@pytest.fixture
def new_call(sign_in, demo):
    def start(**options):
        page = sign_in("call_taker", **options)
        with page.expect_navigation():
            page.keyboard.press("F2")
        first = "case.complaint" if options.get("book") == "fr" else "case.address"
        expect(page.locator(f'[id="{first}"]')).to_be_focused()
        return Console(page, demo)

    return start


@pytest.fixture
def console(new_call):
    return new_call()


@pytest.fixture
def colleague(console, sign_in, demo):
    page = sign_in("dispatcher")
    page.goto(console.page.url)
    return Console(page, demo)


def serious_findings(page):
    # To preload, axe would add styles of its own, which the page's policy refuses.
    options = {"resultTypes": ["violations"], "preload": False}
    violations = Axe().run(page, options=options).response["violations"]
    return [
        (violation["id"], [node["target"] for node in violation["nodes"]][:3])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
