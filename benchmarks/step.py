"""From an answer's key to the next step being in the page, in Chromium, on loopback.

Run with the development environment: .venv/bin/python -m benchmarks.step [ROUNDS]
A round is five calls. Only the key that ends a step is timed: rows stay until the last is answered.
"""

import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Page, sync_playwright

from tests.browser.caller import Caller
from tests.demo import Demo, find_chromium

# The caller's words, the protocol that they lead to, and what is wrong.
CALLS = [
    ("Mal dans la poitrine", "011", {"facts.pain": "4", "rows.011.present.typical": "true"}),
    ("Mal à la gorge", "064", {"facts.pain": "5", "rows.064.pain": "true"}),
    ("Mal au ventre", "012", {"facts.pain": "3"}),
    ("Des vertiges", "059", {"rows.059.vertigo.positional": "true"}),
    ("Mal à la tête", "025", {"facts.pain": "6"}),
]
# Milliseconds for a caller to answer, so that one step's work is over before the next.
PAUSE = 150

WATCH = """() => {
  const fetchNow = window.fetch;
  let pressedAt, requests = [];
  window.fetch = (url, ...rest) => {
    requests.push(new URL(url, location).pathname.split("/").at(-2));
    return fetchNow(url, ...rest);
  };
  const onKey = (event) => {
    [pressedAt, requests, window.lastStep] = [event.timeStamp, [], null];
  };
  addEventListener("keydown", onKey, { capture: true });
  new MutationObserver(() => {
    window.lastStep ??= [performance.now() - pressedAt, [...requests]];
  }).observe(document.querySelector("#step"), { childList: true });
}"""
BARE_REQUEST = """async () => {
  const start = performance.now();
  const response = await fetch("/health/", { cache: "no-store" });
  await response.text();
  if (!response.ok) throw new Error(`/health/ answered ${response.status}`);
  return performance.now() - start;
}"""


class Step(NamedTuple):
    milliseconds: float
    requests: list[str]
    """The last part of the path of each one that began between the key and the step."""
    bare_milliseconds: float


def take_call(page: Page, words: str, protocol: str, truth: dict[str, str]) -> Iterator[Step]:
    with page.expect_navigation():
        page.keyboard.press("F2")
    page.locator('[id="case.complaint"]').fill(words)
    page.keyboard.press("Alt+q")
    page.evaluate(WATCH)
    caller = Caller(page, truth, protocol)
    while name := caller.question():
        page.wait_for_timeout(PAUSE)
        caller.answer(name)
        # Watching the page any sooner would take time from the step that is being measured.
        page.wait_for_timeout(PAUSE)
        caller.question()
        if step := page.evaluate("window.lastStep"):
            yield Step(step[0], step[1], page.evaluate(BARE_REQUEST))


def spread(times: list[float]) -> str:
    slow = statistics.quantiles(times, n=20, method="inclusive")[-1]
    return f"median {statistics.median(times):.1f} ms, 95th percentile {slow:.1f} ms"


def report(steps: list[Step], calls: int) -> None:
    requests = Counter(name for step in steps for name in step.requests)
    print(f"{len(steps)} steps in {calls} calls")
    print(f"key to next step: {spread([step.milliseconds for step in steps])}")
    print(f"a bare request (/health/): {spread([step.bare_milliseconds for step in steps])}")
    print(f"requests per step, with the page's timed polls: {requests.total() / len(steps):.2f}")
    for name, count in requests.most_common():
        print(f"  {name}/: {count / len(steps):.2f}")


def main(rounds: str = "4") -> None:
    chromium = find_chromium() or sys.exit("There is no Chromium on PATH.")
    with (
        tempfile.TemporaryDirectory() as folder,
        Demo(Path(folder) / "demo") as demo,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1366, "height": 768}, locale="fr")
        page.goto(demo.url)
        with page.expect_navigation():
            page.locator('[formaction$="be.call_taker/"]').click()
        # The first round fills the server's caches, and is not counted.
        for call in CALLS:
            list(take_call(page, *call))
        calls = CALLS * int(rounds)
        report([step for call in calls for step in take_call(page, *call)], len(calls))


if __name__ == "__main__":
    main(*sys.argv[1:])
