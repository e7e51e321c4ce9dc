import hashlib
import time
from collections.abc import Callable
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


def digest_of(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=8).hexdigest()


def versioned(response: HttpResponse, version: str) -> HttpResponse:
    response["X-Version"] = version
    # Waiting times are counted on this clock, since a workstation's may be wrong.
    response["X-Now"] = timezone.now().isoformat(timespec="milliseconds")
    return response


class Fragment(NamedTuple):
    """A part of a page that polls for it."""

    content: bytes
    version: str

    @classmethod
    def of(cls, html: str) -> "Fragment":
        content = html.encode()
        return cls(content, digest_of(content))

    def answer(self, request: HttpRequest) -> HttpResponse:
        """An empty 204 while the page has this version."""
        same = request.GET.get("version") == self.version
        response = HttpResponse(status=204) if same else HttpResponse(self.content)
        return versioned(response, self.version)


def fragment(request: HttpRequest, html: str) -> HttpResponse:
    return Fragment.of(html).answer(request)


def wants_fresh(request: HttpRequest) -> bool:
    """A page that has just opened or written sends no version."""
    return not request.GET.get("version")


def recent(read: Callable[[int], T], centre_id: int) -> T | None:
    """A reading that `shared` has just made, if there is one. It never waits."""
    read_at, found = _readings.get((read, centre_id, get_language()), (0, None))
    return cast(T, found) if time.monotonic() - read_at < OLDEST_SECONDS else None


def shared(
    is_fresh: bool,
    read: Callable[[int], T],
    centre_id: int,
    is_outdated: Callable[[T, float], bool] = lambda reading, age: age >= SHARED_SECONDS,
    oldest: float = OLDEST_SECONDS,
) -> T:
    """What `read` gives for a centre. However many pages poll, a process shares each reading.

    A fresh one is begun after this call. `is_outdated` is given a reading and its age in seconds.
    """
    key = read, centre_id, get_language()
    turn, asked_at = _turns.setdefault(key, Lock()), time.monotonic()
    if not is_fresh and key in _readings:
        read_at, found = cast(tuple[float, T], _readings[key])
        age = asked_at - read_at
        if turn.locked() and age < oldest:
            return found
        if not is_outdated(found, age):
            return found
        wanted_after = max(read_at, asked_at - SHARED_SECONDS)
    else:
        wanted_after = asked_at
    with turn:
        if key not in _readings or _readings[key][0] <= wanted_after:
            _readings[key] = time.monotonic(), read(centre_id)
        return cast(T, _readings[key][1])
