"""What the scripts of a board and of a console ask for, and when. Each follows its own script."""

import re
import time
from collections.abc import Callable
from math import ceil, inf
from threading import Event
from typing import Any

from .workstation import Answer, Workstation

Note = Callable[[str, Answer], Answer]
# As in live.js and ticker.js.
TICK, REST = 0.25, 3
CONSOLE_SECONDS = VOUCHED_SECONDS = 1.5
_ROW = re.compile(rb'data-(digest|same)="(\w+)')


def poll(
    note: Note, station: Workstation, path: str, period: float, offset: float, until: Event
) -> None:
    kind, version = path.rstrip("/").rpartition("/")[2], ""
    due = time.monotonic() + offset * period
    while not until.wait(max(0, due - time.monotonic())):
        version = note(kind, station.get(f"{path}?version={version}")).version
        due = max(due + period, time.monotonic())


class Board:
    """board.js: it asks at every tick while the server invites it, or else each second."""

    def __init__(self, note: Note, station: Workstation) -> None:
        self.note, self.station = note, station
        self.version = self.since = self.notices = ""
        self.digests: set[bytes] = set()
        # At each change: how long ago the board that it replaces, and then the new one, were read.
        self.ages: list[tuple[float, float]] = []

    def watch(self, offset: float, until: Event) -> None:
        tick = time.monotonic() + offset
        while not until.wait(max(0, tick - time.monotonic())):
            asked_at, answer = time.monotonic(), self._ask()
            early = asked_at + (time.monotonic() - asked_at) * REST
            due = min(asked_at + 0.9, early if answer.ask_soon else inf)
            if answer.notices not in ("", self.notices):
                notices = self.station.get(f"/notices/?version={self.notices}")
                self.notices = self.note("notices", notices).version
            tick += TICK * ceil((max(due, time.monotonic()) - tick) / TICK)

    def _ask(self) -> Answer:
        query = f"?version={self.version}" + (f"&since={self.since}" if self.since else "")
        kind = "board" if self.version else "whole board"
        answer = self.note(kind, self.station.get("/board/state/" + query))
        if answer.status != 200:
            return answer
        rows = _ROW.findall(answer.body)
        if not self.digests.issuperset(digest for sent, digest in rows if sent == b"same"):
            self.version = self.since = ""
            return self._ask()
        if self.since:
            before, after = (time.time() - int(at) / 1000 for at in (self.since, answer.since))
            self.ages.append((before, after))
        self.version, self.since = answer.version, answer.since
        self.digests = {digest for _sent, digest in rows}
        return answer


class Console:
    """console.js: it asks for its state 1.5 s after it last asked, or got it with an answer."""

    def __init__(self, note: Note, station: Workstation, path: str) -> None:
        self.note, self.station, self.path = note, station, path
        self.revision, self.due = 0, 0.0
        self.notices, self.notices_due = "", 0.0

    def watch_notices(self, until: Event) -> None:
        """notices.js: it asks each second, unless a reply has just vouched for what it shows."""
        station = self.station.another_link()
        while not until.wait(TICK):
            if time.monotonic() >= self.notices_due:
                self.notices_due = time.monotonic() + 0.9
                asked = station.get(f"/notices/?version={self.notices}")
                self.notices = self.note("notices", asked).version

    def watch(self, until: Event) -> None:
        station = self.station.another_link()
        while not until.wait(max(0, self.due - time.monotonic())):
            if time.monotonic() >= self.due:
                self.refresh(station)

    def refresh(self, station: Workstation) -> None:
        self.due = time.monotonic() + CONSOLE_SECONDS
        asked = f"{self.path}state/?patient=1&call=1&revision={self.revision}&failover=0"
        answer = self.note("console", station.get(asked))
        self.hear(answer)
        if answer.status == 200:
            self.show(answer.json)

    def hear(self, answer: Answer) -> None:
        if answer.notices:
            is_shown = answer.notices == self.notices
            self.notices_due = time.monotonic() + VOUCHED_SECONDS if is_shown else 0

    def show(self, state: dict[str, Any]) -> None:
        self.revision = max(self.revision, state["revision"])
        self.due = time.monotonic() + CONSOLE_SECONDS
