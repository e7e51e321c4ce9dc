import hashlib
import time
from collections.abc import Callable
from threading import Lock
from typing import TypeVar, cast

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import get_language

T = TypeVar("T")
# live.js leaves as long between two polls, so that neither is older than the one before.
SHARED_SECONDS = 0.5
_readings: dict[object, tuple[float, object]] = {}
_turns: dict[object, Lock] = {}


def fragment(request: HttpRequest, html: str) -> HttpResponse:
    """A part of a page that polls for it: an empty 204 while the page has this version."""
    version = hashlib.blake2b(html.encode(), digest_size=12).hexdigest()
    same = request.GET.get("version") == version
    response = HttpResponse(status=204) if same else HttpResponse(html)
    response["X-Version"] = version
    # Waiting times are counted on this clock, since a workstation's may be wrong.
    response["X-Now"] = timezone.now().isoformat(timespec="milliseconds")
    return response


def shared(request: HttpRequest, read: Callable[[int], T], centre_id: int) -> T:
    """What `read` gives for a centre. However many pages poll, a process reads it twice a second.

    A page that has just opened or written sends no version, and gets a new reading.
    """
    key = read, centre_id, get_language()
    with _turns.setdefault(key, Lock()):
        read_at, found = _readings.get(key, (-SHARED_SECONDS, None))
        now = time.monotonic()
        if now - read_at >= SHARED_SECONDS or not request.GET.get("version"):
            found = read(centre_id)
            _readings[key] = now, found
    return cast(T, found)
