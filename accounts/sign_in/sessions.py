"""How a session begins and ends. Between its two factors, a person is not signed in at all."""

import time
from typing import Any, TypedDict

from django.contrib.auth import SESSION_KEY, login, logout, user_logged_in
from django.contrib.messages import get_messages
from django.contrib.sessions.models import Session
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from accounts.models import User

from . import events, origins

SECONDS_BETWEEN_FACTORS = 600
BEGUN_AT = "begun_at"
ACTIVE_AT = "active_at"
ON_WATCH = "on_watch"
SECOND_FACTOR = "second_factor"
NEW_SEED = "new_seed"
_HALFWAY = "halfway"


class Halfway(TypedDict):
    user: int
    password_digest: str
    method: str
    next: str
    at: float


def hold(request: HttpRequest, user: User, method: str, next_url: str) -> None:
    """The first factor is right, and the second is awaited."""
    end(request)
    request.session.flush()
    request.session[_HALFWAY] = Halfway(
        user=user.pk,
        password_digest=user.get_session_auth_hash(),
        method=method,
        next=next_url,
        at=time.time(),
    )


def held(request: HttpRequest) -> tuple[User, Halfway] | None:
    halfway = request.session.get(_HALFWAY)
    if not halfway or time.time() - halfway["at"] > SECONDS_BETWEEN_FACTORS:
        return None
    user = User.objects.get(pk=halfway["user"])
    unchanged = user.is_active and user.get_session_auth_hash() == halfway["password_digest"]
    return (user, halfway) if unchanged else None


def begin(request: HttpRequest, user: User, method: str, second_factor: str = "") -> None:
    if request.user != user:
        end(request)
    address = origins.address(request)
    how = {"method": method, "second_factor": second_factor, "address": address}
    events.record(user, "user.signed_in", user, **how)
    login(request, user)
    request.session[SECOND_FACTOR] = bool(second_factor)
    for key in (_HALFWAY, NEW_SEED):
        request.session.pop(key, None)
    # Why the last session ended is no longer news.
    list(get_messages(request))


@receiver(user_logged_in)
def _start_clocks(request: HttpRequest, **kwargs: Any) -> None:
    request.session[BEGUN_AT] = request.session[ACTIVE_AT] = time.time()


def end(request: HttpRequest, cause: str = "") -> None:
    """With a cause, it is Vigie that ends it."""
    user = request.user
    if isinstance(user, User):
        # Several polls may find out at once. The one that removes the session records it.
        if Session.objects.filter(pk=request.session.session_key).delete()[0]:
            events.record(None if cause else user, "user.signed_out", user, cause=cause)
        logout(request)


def end_all(user: User) -> None:
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()


def owes_second_factor(request: HttpRequest) -> bool:
    """The requirement came after this session began."""
    user = request.user
    needed = isinstance(user, User) and user.needs_second_factor
    return needed and not request.session.get(SECOND_FACTOR)
