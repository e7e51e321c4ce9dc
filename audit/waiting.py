"""Work that waited on a device for the network keeps the time at which it was done.

The device says how long it waited, not what time it was, so a wrong clock there does no harm.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.translation import gettext as _

HEADER = "X-Vigie-Waited"
# A shorter wait is the ordinary time of sending.
SHORTEST = timedelta(seconds=5)
_done_at: ContextVar[datetime | None] = ContextVar("done_at", default=None)


def done_at() -> datetime | None:
    """None unless the work in hand waited."""
    return _done_at.get()


@contextmanager
def waited(wait: timedelta) -> Iterator[None]:
    token = _done_at.set(timezone.now() - wait if wait >= SHORTEST else None)
    try:
        yield
    finally:
        _done_at.reset(token)


def waiting_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        seconds = request.META.get("HTTP_X_VIGIE_WAITED")
        if seconds is None or request.method in ("GET", "HEAD"):
            return get_response(request)
        if not re.fullmatch("[0-9]{1,7}", seconds):
            message = _("Give a whole number of seconds, of at most 7 digits.")
            return JsonResponse({HEADER: [message]}, status=400)
        with waited(timedelta(seconds=int(seconds))):
            return get_response(request)

    return middleware
