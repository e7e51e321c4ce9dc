import hashlib
import time
from collections.abc import Callable
from math import inf
from threading import Lock
from typing import NamedTuple, TypeVar, cast

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import get_language

T = TypeVar("T")
SHARED_SECONDS = 0.75
# While the next reading is being made. live.js leaves as long between two polls, so that neither
# is older than the one before.
OLDEST_SECONDS = 0.9
_readings: dict[object, tuple[float, object]] = {}
_turns: dict[object, Lock] = {}


class Fragment(NamedTuple):
    """A part of a page that polls for it."""

    content: bytes
    version: str

    @classmethod
    def of(cls, html: str) -> "Fragment":
        content = html.encode()
        return cls(content, hashlib.blake2b(content, digest_size=12).hexdigest())

    def answer(self, request: HttpRequest) -> HttpResponse:
        """An empty 204 while the page has this version."""
        same = request.GET.get("version") == self.version
        response = HttpResponse(status=204) if same else HttpResponse(self.content)
        response["X-Version"] = self.version
        # Waiting times are counted on this clock, since a workstation's may be wrong.
        response["X-Now"] = timezone.now().isoformat(timespec="milliseconds")
        return response


def fragment(request: HttpRequest, html: str) -> HttpResponse:
    return Fragment.of(html).answer(request)


def shared(request: HttpRequest, read: Callable[[int], T], centre_id: int) -> T:
    """What `read` gives for a centre. However many pages poll, a process shares each reading.

    A page that has just opened or written sends no version, and gets a reading begun since.
    """
    key, polling = (read, centre_id, get_language()), bool(request.GET.get("version"))
    turn = _turns.setdefault(key, Lock())
    asked_at, (read_at, found) = time.monotonic(), _readings.get(key, (-inf, None))
    if polling and turn.locked() and asked_at - read_at < OLDEST_SECONDS:
        return cast(T, found)
    with turn:
        read_at, found = _readings.get(key, (-inf, None))
        if read_at <= asked_at - (SHARED_SECONDS if polling else 0):
            read_at, found = time.monotonic(), read(centre_id)
            _readings[key] = read_at, found
    return cast(T, found)
