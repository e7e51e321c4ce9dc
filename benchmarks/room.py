"""A room at full stretch: 50 open boards, and new calls at a steady rate. Nobody closes a case."""

import itertools
import random
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from math import ceil
from typing import Any
from uuid import uuid4

import psutil

from tests.demo import Demo

from . import calls
from .django_site import add_staff
from .screens import Board, Console, poll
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
        self.screens = [Board(self._note, board.another_link()) for board in self.boards]
        # By kind of request: when it ended, its status and its seconds.
        self.log: dict[str, list[tuple[float, int, float]]] = defaultdict(list)
        # By process: its part, and its resident MB at each sample.
        self.memory: dict[tuple[str, int], list[float]] = defaultdict(list)
        self.finished_calls: list[str] = []
        self.closing = threading.Event()

    def run(
        self, seconds: int, after_call: Callable[..., None] = lambda *call: None, rate: float = 1
    ) -> None:
        """Start `rate` calls a second."""
        polls = [_started(self._watch_memory)]
        for place, screen in enumerate(self.screens):
            offset, anyone = place / len(BOARDS), Workstation(screen.station.url, {})
            polls.append(_started(screen.watch, offset, self.closing))
            polls.append(_started(poll, self._note, anyone, "/health/", 4, offset, self.closing))
        start, taken = time.monotonic(), []
        numbers = range(ceil(seconds * rate))
        for number, taker in zip(numbers, itertools.cycle(self.takers), strict=False):
            time.sleep(max(0, start + number / rate - time.monotonic()))
            taken.append(_started(self._take_call, taker, number, after_call))
        for thread in taken:
            thread.join()
        self.closing.set()
        for thread in polls:
            thread.join()

    def write(self, kind: str, station: Workstation, path: str, body: object, **how: str) -> Any:
        return self._send(kind, station, path, body, **how).json

    def _send(self, kind: str, station: Workstation, path: str, body: object, **how: str) -> Answer:
        """Sent again under the same key until the server answers, as the console's outbox does."""
        key = str(uuid4())
        while True:
            answer = self._note(kind, station.write(path, body, key, **how))
            if 0 < answer.status < 500:
                assert answer.status < 300, (path, answer)
                return answer
            time.sleep(1)

    def _note(self, kind: str, answer: Answer) -> Answer:
        self.log[kind].append((time.monotonic(), answer.status, answer.seconds))
        return answer

    def _take_call(self, taker: Workstation, number: int, after: Callable[..., None]) -> None:
        chance, station, over = random.Random(number), taker.another_link(), threading.Event()
        opening = calls.opening(chance) | {"access_notes": f"Call {number}"}
        reference = self.write("new case", station, "cases/", opening)["reference"]
        case = f"cases/{reference}/"
        console = Console(self._note, station, f"/{case}console/")
        self._note("console page", station.get(console.path))
        _started(console.watch, over)
        _started(console.watch_notices, over)
        _started(poll, self._note, taker.another_link(), console.path + "repeats/", 4, 0.1, over)
        try:
            for answer in calls.answers(chance):
                time.sleep(SECONDS_AN_ANSWER)
                sent = self._send("answer", station, case + "answers/", answer, console="1")
                console.hear(sent)
                reply = sent.json
                console.show(reply["console"])
            self.write("decision", station, case + "decisions/", {"level": reply["level"] or "3"})
            console.refresh(station)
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
