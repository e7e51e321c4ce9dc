"""A room at full stretch: 50 open boards, and a new call every second. Nobody closes a case."""

import itertools
import random
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from uuid import uuid4

import psutil

from tests.demo import Demo

from . import calls
from .django_site import add_staff
from .workstation import Answer, Workstation

BOARDS = ["dispatcher"] * 42 + ["doctor"] * 5 + ["supervisor"] * 3
TAKERS = ["call_taker"] * 15
SECONDS_AN_ANSWER = 1


class Room:
    def __init__(self, demo: Demo) -> None:
        self.demo = demo
        self.boards, self.takers = (
            [Workstation.signed_in(demo, *account) for account in add_staff(demo, roles)]
            for roles in (BOARDS, TAKERS)
        )
        # By kind of request: when it ended, its status and its seconds.
        self.log: dict[str, list[tuple[float, int, float]]] = defaultdict(list)
        # By process: its part, and its resident MB at each sample.
        self.memory: dict[tuple[str, int], list[float]] = defaultdict(list)
        self.finished_calls: list[str] = []
        self.closing = threading.Event()

    def run(self, seconds: int, after_call: Callable[..., None] = lambda *call: None) -> None:
        polls = []
        for place, board in enumerate(self.boards):
            for station, path, period in (
                (board.another_link(), "/board/state/", 1),
                (Workstation(board.url, {}), "/health/", 4),
            ):
                polls.append(_started(self._poll, station, path, period, place / len(BOARDS)))
        polls.append(_started(self._watch_memory))
        start, taken = time.monotonic(), []
        for number, taker in zip(range(seconds), itertools.cycle(self.takers), strict=False):
            time.sleep(max(0, start + number - time.monotonic()))
            taken.append(_started(self._take_call, taker, number, after_call))
        for thread in taken:
            thread.join()
        self.closing.set()
        for thread in polls:
            thread.join()

    def write(self, kind: str, station: Workstation, path: str, body: object, **how: str) -> Any:
        """Sent again under the same key until the server answers, as the console's outbox does."""
        key = str(uuid4())
        while True:
            answer = self._note(kind, station.write(path, body, key, **how))
            if 0 < answer.status < 500:
                assert answer.status < 300, (path, answer)
                return answer.json
            time.sleep(1)

    def _note(self, kind: str, answer: Answer) -> Answer:
        self.log[kind].append((time.monotonic(), answer.status, answer.seconds))
        return answer

    def _poll(
        self,
        station: Workstation,
        path: str,
        period: float,
        offset: float,
        until: threading.Event | None = None,
    ) -> None:
        """The periods that it is given are those of the pages' scripts."""
        kind = path.rstrip("/").removesuffix("/state").rpartition("/")[2]
        version = notices = ""
        due = time.monotonic() + offset * period
        while not (until or self.closing).wait(max(0, due - time.monotonic())):
            answer = self._note(kind, station.get(f"{path}?version={version}"))
            version = answer.version
            if answer.notices not in ("", notices):
                notices = self._note("notices", station.get(f"/notices/?version={notices}")).version
            due = max(due + period, time.monotonic())

    def _take_call(self, taker: Workstation, number: int, after: Callable[..., None]) -> None:
        chance, station, over = random.Random(number), taker.another_link(), threading.Event()
        opening = calls.opening(chance) | {"access_notes": f"Call {number}"}
        reference = self.write("new case", station, "cases/", opening)["reference"]
        case, console = f"cases/{reference}/", f"/cases/{reference}/console/"
        self._note("console page", station.get(console))
        for path, period in ((console + "repeats/", 4), ("/notices/", 1)):
            _started(self._poll, taker.another_link(), path, period, 0.1, over)
        try:
            for place, answer in enumerate(calls.answers(chance)):
                time.sleep(SECONDS_AN_ANSWER)
                level = self.write("answer", station, case + "answers/", answer)["level"]
                state = self._note("console", station.get(console + "state/"))
                # Its own timer asks too, two seconds in three, and finds nothing new.
                if place % 3 and state.status == 200:
                    query = f"?revision={state.json['revision']}"
                    self._note("console", station.get(console + "state/" + query))
            self.write("decision", station, case + "decisions/", {"level": level or "3"})
            self._note("console", station.get(console + "state/"))
            after(station, case, number)
            self.finished_calls.append(reference)
        finally:
            over.set()

    def _watch_memory(self) -> None:
        while not self.closing.wait(5):
            for part, word in (("web", "gunicorn"), ("worker", "worker")):
                for process in self.demo.processes(word):
                    with suppress(psutil.Error):
                        self.memory[part, process.pid].append(process.memory_info().rss / 1e6)


def _started(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread
