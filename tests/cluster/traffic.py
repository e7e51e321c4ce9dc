"""Call-takers who never stop, and who remember what was acknowledged."""

import http.client
import threading
import time
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from uuid import uuid4

import psycopg

from tests.demo import eventually

TAKERS = 4
SECONDS_BETWEEN_WRITES = 0.5
EVENTS = {
    "case.opened": 1,
    "answers.recorded": 1,
    "note.added": 2,
    "decision.recorded": 1,
    "case.closed": 1,
}


class Traffic:
    """About eight writes a second, which make a call and a third."""

    def __init__(self, site):
        self.site = site
        # The reference that was acknowledged for each caller's words.
        self.calls = {}
        # When each write was acknowledged, and how long after it was first sent.
        self.waits = []
        self.failed_at = []
        self.errors = []
        self._closing = threading.Event()
        self._takers = [threading.Thread(target=self._work, daemon=True) for _ in range(TAKERS)]

    def __enter__(self):
        for taker in self._takers:
            taker.start()
        return self

    def __exit__(self, *exception):
        self._closing.set()
        for taker in self._takers:
            taker.join(60)

    def _work(self):
        while not self._closing.is_set():
            words = f"Caller {uuid4()}"
            reference = self._write("cases/", {"access_notes": words})["reference"]
            case = f"cases/{reference}/"
            self._write(case + "notes/", {"text": words})
            self._write(case + "answers/", {"facts": {"pain": 2}})
            self._write(case + "decisions/", {"level": "8", "reason": "Advice was enough"})
            self._write(case + "notes/", {"text": words})
            self._write(case + "close/", {"outcome": "advice"})
            self.calls[words] = reference

    def _write(self, path, body):
        """Sent again under the same key until the server answers, as the console's outbox does."""
        time.sleep(SECONDS_BETWEEN_WRITES)
        headers, start = {"Idempotency-Key": str(uuid4())}, time.monotonic()
        while True:
            with suppress(OSError, ValueError, http.client.HTTPException):
                status, answer = self.site.request(path, body, headers=headers)
                if status < 500:
                    break
            self.failed_at.append(time.monotonic())
            assert time.monotonic() - start < 120, "The site never came back."
            time.sleep(1)
        self.waits.append((time.monotonic(), time.monotonic() - start))
        if status >= 300:
            self.errors.append(f"{path} answered {status}: {answer}")
        return answer

    def wait_for_calls(self):
        """Until there has been time for each taker to take a whole call."""
        wanted = len(self.calls) + 2 * TAKERS
        eventually(lambda: len(self.calls) >= wanted or self.errors, 120)
        assert not self.errors, self.errors

    def longest_wait(self, since):
        return max(seconds for at, seconds in self.waits if at > since)

    def failures(self, since):
        return sum(at > since for at in self.failed_at)

    def _query(self, query, *values):
        with psycopg.connect(self.site.details["database_url"]) as link:
            return link.execute(query, values).fetchall()

    def sealed_up_to_now(self):
        """A check to wait on."""
        now, waiting = (
            datetime.now(UTC),
            "SELECT id FROM audit_leaf WHERE seal_id IS NULL AND at < %s",
        )
        return lambda: not self._query(waiting, now)

    def losses(self):
        found = list(self.errors)
        stored = self._query(
            "SELECT access_notes, reference, id FROM dispatch_case WHERE access_notes ~ '^Caller '"
        )
        if sorted(row[:2] for row in stored) != sorted(self.calls.items()):
            found.append("the stored cases are not those that were acknowledged")
        codes = Counter(self._query("SELECT subject, code FROM audit_event"))
        notes = Counter(self._query("SELECT case_id, text FROM dispatch_note"))
        for words, reference, pk in stored:
            events = {code: codes[f"case:{reference}", code] for code in EVENTS}
            if events != EVENTS or notes[pk, words] != EVENTS["note.added"]:
                found.append(f"{reference} has the events {events}, and {notes[pk, words]} notes")
        return found
