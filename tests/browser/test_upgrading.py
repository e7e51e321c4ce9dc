"""Open pages through an upgrade: two real web servers with different scripts, behind HAProxy."""

import copy
import os
import re
from contextlib import ExitStack, suppress
from functools import partial

import pytest
from playwright.sync_api import Error, expect

from benchmarks.django_site import settings_of
from tests.cluster import proxy
from tests.demo import eventually
from tests.releases import running
from tests.releases.stored import ROOT

from .conftest import serious_findings
from .phone import Phone, mission

MACHINES = {"old": "vigie1", "new": "vigie2"}
# The new release's files say so when they are used.
CHANGES = {
    "vigie/site.js": 'document.documentElement.dataset.entry = "new";',
    "vigie/storage.js": 'document.documentElement.dataset.imported = "new";',
    "vigie/vigie.css": "html { --styles: new; }",
}
SETTINGS = "from vigie.demo.settings import *\nSTATICFILES_DIRS = [{!r}, *STATICFILES_DIRS]\n"
# Only the clock by which a page measures its waits is put forward.
SKIPPING = """{
  const real = performance.now.bind(performance);
  let skipped = 0;
  performance.now = () => real() + skipped;
  window.skip = (seconds) => (skipped += seconds * 1000);
}"""


@pytest.fixture(scope="module")
def demo(demo, tmp_path_factory):
    """The shared demo, reached through the proxy."""
    if not proxy.find("haproxy"):
        pytest.skip("there is no HAProxy on PATH")
    folder = tmp_path_factory.mktemp("upgrading")
    (folder / "static/vigie").mkdir(parents=True)
    for name, addition in CHANGES.items():
        text = (ROOT / "vigie/static" / name).read_text()
        (folder / "static" / name).write_text(f"{text}{addition}\n")
    (folder / "newer.py").write_text(SETTINGS.format(str(folder / "static")))
    env = settings_of(demo) | {"PATH": os.environ["PATH"], "PYTHONPATH": str(folder)}
    settings = {"old": env, "new": env | {"DJANGO_SETTINGS_MODULE": "newer"}}
    with ExitStack() as stack:
        front = stack.enter_context(proxy.Proxy(folder, proxy.addresses()))
        for name, machine in MACHINES.items():
            address = f"{proxy.MACHINES[machine]}:{front.variables['WEB_PORT']}"
            stack.enter_context(running.Release(name, ROOT, folder, settings[name]).web(address))
        front.wait_until(lambda: front.serving("web") == set(MACHINES.values()))
        behind = copy.copy(demo)
        behind.url, behind.front = front.url, front
        yield behind


@pytest.fixture(autouse=True)
def serve(demo):
    def only(*names):
        # Drained, a server is still checked, so it is back at once.
        for name in sorted(MACHINES, key=lambda name: name not in names):
            state = "ready" if name in names else "drain"
            demo.front.tell(f"set server web/{MACHINES[name]} state {state}")

    only("old")
    return only


class Watched:
    def __init__(self, page):
        self.page, self.loads, self.polls = page, 0, 0
        self.offer = page.get_by_role("button", name="New version: load it now")
        page.add_init_script(SKIPPING)
        page.evaluate(SKIPPING)
        page.on("domcontentloaded", self._count_load)
        page.on("response", self._count_poll)

    def _count_load(self, page):
        self.loads += 1

    def _count_poll(self, response):
        self.polls += response.url.endswith("/health/")

    def wait(self, polls=5, seconds=16, doing=lambda: None):
        """Let so many polls of /health/ go by, so many seconds apart, unless the page reloads."""
        loads = self.loads
        for _ in range(polls):
            before = self.polls
            # A reload may take the page away from under it.
            with suppress(Error):
                self.page.evaluate(f"skip({seconds})")
                doing()
            eventually(partial(self._has_moved_on, before, loads))
            if self.loads > loads:
                return

    def _has_moved_on(self, polls, loads):
        # Playwright reports events only while it is being called.
        self.page.wait_for_timeout(1)
        return self.polls > polls or self.loads > loads

    def stays(self, **how):
        loads = self.loads
        self.wait(**how)
        expect(self.page.locator("#upgrade")).not_to_have_attribute("hidden", "")
        self.page.wait_for_timeout(500)
        assert self.loads == loads

    def reloads(self, **how):
        self.wait(polls=12, **how)
        self.is_new()
        assert self.loads == 1

    def is_new(self):
        root = self.page.locator("html")
        expect(root).to_have_attribute("data-entry", "new")
        expect(root).to_have_attribute("data-imported", "new")
        expect(root).to_have_css("--styles", "new")


def sets_kept(page):
    urls = page.evaluate(
        "caches.open('vigie-offline').then(c => c.keys()).then(all => all.map(r => r.url))"
    )
    return {found[1] for url in urls if (found := re.search(r"/static/(\w+)/", url))}


def test_a_console_waits_for_the_question_the_card_and_the_typing(console, serve):
    page, watched = console.page, Watched(console.page)
    console.type("6 rue des Vanniers")
    console.press("Alt+n")
    console.type("The dog is in the garden")
    console.press("ArrowLeft", "ArrowLeft")
    console.saved()
    serve("new")
    watched.stays()

    console.press("Alt+c")
    page.locator(".all-cards [data-card]").first.click()
    watched.stays(polls=2, seconds=700)
    expect(watched.offer).to_be_hidden()
    console.press("Escape")
    page.locator("#note").focus()
    console.saved()
    watched.reloads(seconds=700)
    expect(console.input("case.address")).to_have_value("6 rue des Vanniers")
    expect(page.locator("#note")).to_be_focused()
    console.type("_")
    expect(page.locator("#note")).to_have_value("The dog is in the gard_en")


def test_a_board_waits_for_typing_and_a_dialog_and_keeps_the_desks_draft(sign_in, demo, serve):
    page, case = sign_in("dispatcher"), demo.new_case(complaint="Chute")
    page.goto(f"/board/?case={case.split('/')[1]}")
    watched, note = Watched(page), page.locator('#desk [data-key="note"] textarea')
    page.get_by_text("Add a note, or a danger to crews").click()
    while page.locator("#alarm").is_visible():
        page.locator("#alarm-seen").click()
    note.click()
    serve("new")
    watched.stays(doing=lambda: page.keyboard.type("ab"))
    assert serious_findings(page) == []

    page.evaluate("document.getElementById('leaving').showModal()")
    watched.stays(polls=2, seconds=60)
    page.keyboard.press("Escape")
    watched.reloads()
    expect(note).to_have_value("ab" * 5)


def test_a_doctors_record_keeps_its_text(sign_in, demo, serve):
    page, case = sign_in("doctor", book="fr"), demo.new_case("fr.call_taker")
    page.goto(f"/{case}record/1/")
    watched, box = Watched(page), page.locator("#record textarea").first
    box.fill("Pain since noon")
    page.locator("#find-diagnosis").fill("angin")
    serve("new")
    watched.stays()
    page.locator("#find-diagnosis").fill("")
    watched.reloads(seconds=61)
    expect(box).to_have_value("Pain since noon")


def test_a_half_filled_form_is_never_lost(sign_in, serve):
    page = sign_in("dispatcher")
    page.goto("/cases/")
    watched, box = Watched(page), page.locator("main input:visible").first
    box.fill("Vanniers")
    serve("new")
    watched.stays(seconds=200)
    watched.offer.click()
    expect(page.get_by_text("First save or clear what you typed.")).to_be_visible()
    expect(box).to_have_value("Vanniers")

    box.fill("")
    serve()
    watched.offer.click()
    expect(page.get_by_text("The page cannot be loaded now.")).to_be_visible()
    assert watched.loads == 0
    serve("new")
    watched.offer.click()
    watched.is_new()


def test_no_reload_while_both_answer_or_none_does_and_no_flapping(sign_in, serve):
    watched = Watched(sign_in("duty_doctor", book="fr"))
    for names in (["new"], ["old"], ["new"], []):
        serve(*names)
        watched.wait(polls=2 if names else 5)
    assert watched.loads == 0
    serve("new")
    watched.reloads()

    serve("old")
    watched.wait(polls=6)
    assert watched.loads == 1
    # But a release that is taken back is followed in the end.
    watched.wait(polls=4, seconds=100)
    expect(watched.page.locator("html")).not_to_have_attribute("data-entry", "new")
    assert watched.loads == 2


def test_a_page_gets_its_own_scripts_from_a_machine_of_the_other_release(sign_in, serve):
    page = sign_in(None)

    def scripts_from_the_old_machine(route):
        serve("new")
        response = route.fetch()
        serve("old")
        route.fulfill(response=response)

    page.route("**/sign-in/", scripts_from_the_old_machine)
    page.goto("/sign-in/")
    Watched(page).is_new()


def test_a_screen_whose_sound_needed_a_touch_does_not_fall_silent_alone(sign_in, serve):
    page = sign_in("hospital", book="fr")
    watched = Watched(page)
    page.locator("#sound").click()
    expect(page.locator("#muted")).to_be_hidden()
    serve("new")
    watched.stays(seconds=61)
    page.keyboard.press("Shift")
    watched.reloads(seconds=16)
    expect(page.locator("#sound")).to_have_attribute("aria-pressed", "true")


def test_a_crews_phone_keeps_its_entries_and_then_works_offline_on_the_new_set(
    sign_in, demo, serve
):
    place, patient = {"address": "6 rue des Vanniers"}, {"family_name": "Perrelet"}
    with mission(demo, "be", "AMB 31", place, patient, "P44Y") as reference:
        phone = Phone(page := sign_in("crew", has_touch=True))
        phone.wait_until_kept()
        old_sets = sets_kept(page)
        report = phone.mission(reference).locator("textarea").first
        report.fill("Two flights of stairs")
        form = Phone(page.context.new_page())
        form.page.goto(f"/cases/{reference}/patients/1/forms/bilan/")
        form.type({"given_name": "Étienne"})
        form.box("vitals.pulse").fill("8")
        crew, bilan = Watched(page), Watched(form.page)
        serve("new")
        crew.reloads()
        expect(report).to_have_value("Two flights of stairs")

        bilan.stays(seconds=130)
        form.type({"vitals.pulse": "88"})
        expect(form.status).to_have_text("All saved")
        bilan.reloads(seconds=130)
        expect(form.box("given_name")).to_have_value("Étienne")
        expect(form.box("vitals.pulse")).to_have_value("88")

        eventually(lambda: len(kept := sets_kept(page)) == 1 and kept != old_sets)
        serve()
        try:
            page.goto(form.page.url)
            crew.is_new()
            expect(phone.box("vitals.pulse")).to_have_value("88")
        finally:
            serve("new")
