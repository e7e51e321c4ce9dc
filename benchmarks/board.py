"""How long a change takes to show on a board, and a callback to show and be recorded as due.

Run with the development environment: .venv/bin/python -m benchmarks.board
"""

import random
import statistics
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.demo import Demo, eventually, find_chromium

ROUNDS = 20
OPEN_CASES = (0, 200)


def shows(page: Page, selector: str, text: str) -> None:
    found = "([where, text]) => [...document.querySelectorAll(where)]"
    found += ".some((item) => item.textContent.includes(text))"
    page.wait_for_function(found, arg=[selector, text], polling=20)


def change(demo: Demo, page: Page, case: str, name: str) -> float:
    start = time.time()
    demo.request(case, {"complaint": name}, method="PATCH")
    shows(page, ".case", name)
    return time.time() - start


def callback(demo: Demo, page: Page, name: str) -> tuple[float, float]:
    case, due = demo.new_case(), datetime.now(UTC) + timedelta(seconds=1)
    demo.request(case + "callbacks/", {"due_at": due.isoformat(), "reason": name})
    shows(page, ".callback.overdue", name)
    shown = time.time() - due.timestamp()
    eventually(lambda: "callback.due" in demo.codes(case))
    event = demo.get(case + "timeline/")["results"][-1]
    return shown, (datetime.fromisoformat(event["at"]) - due).total_seconds()


def main() -> None:
    pause = random.Random(1)
    with (
        tempfile.TemporaryDirectory() as folder,
        Demo(Path(folder) / "demo") as demo,
        sync_playwright() as playwright,
    ):
        chromium = find_chromium()
        page = playwright.chromium.launch(executable_path=chromium).new_page(bypass_csp=True)
        page.goto(demo.url)
        page.locator('[formaction$="be.dispatcher/"]').click()
        for added in OPEN_CASES:
            for _ in range(added):
                demo.request(demo.new_case() + "decisions/", {"level": "7"})
            case, rounds = demo.new_case(), []
            for number in range(ROUNDS):
                time.sleep(pause.random())
                name = f"Round {added}/{number}."
                rounds.append((change(demo, page, case, name), *callback(demo, page, name)))
            print(f"{page.locator('.case').count()} open cases at the end")
            titles = ("change shown", "callback shown due", "callback recorded due")
            for title, times in zip(titles, zip(*rounds, strict=True), strict=True):
                print(
                    f"  {title}: median {statistics.median(times):.2f} s, most {max(times):.2f} s"
                )


if __name__ == "__main__":
    main()
