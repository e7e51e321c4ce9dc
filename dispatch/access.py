"""Which cases and units a person may see, and the log of the cases that they did see.

A view has nothing to do to be logged: `log_middleware` logs each case that `visible_case` gave it,
and each whose reference stands in its answer. It cannot read a file or a stream, so one that holds
several cases calls `log_export`.
"""

import logging
import re
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import timedelta
from functools import lru_cache

from django.db import DatabaseError
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone

from accounts.models import User
from accounts.roles import Permission
from audit import access, waiting
from audit.models import Access
from audit.verify import batches

from .models import Case, Engagement, Hospital, Post, Referral, ShownNote, StandingNote, Unit
from .models.standing_notes import subject_of

logger = logging.getLogger(__name__)
Kind = Access.Kind
CASES_AN_ENTRY = 1000
LONGEST_WAIT = timedelta(hours=24)
KEPT_BYTES = 2**20


@dataclass
class _Look:
    """What the request in hand has asked for."""

    request: HttpRequest | None = None
    opened: set[str] = field(default_factory=set)
    listed: bool = False
    logged: bool = False

    @property
    def page(self) -> str:
        match = self.request.resolver_match if self.request else None
        return "/" + re.sub(r"<\w+:", "<", match.route) if match else ""


_look: ContextVar[_Look] = ContextVar("look")


def visible_cases(user: User) -> QuerySet[Case]:
    _look.get(_Look()).listed = True
    return _visible_cases(user)


def _visible_cases(user: User) -> QuerySet[Case]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return Case.objects.filter(centre_id=user.centre_id)
    user.require(Permission.SEE_ENGAGED_CASES)
    return Case.objects.filter(pk__in=own_engagements(user).values("case"))


def own_engagements(user: User) -> QuerySet[Engagement]:
    """Work that waited for the network is still taken from someone who has since left the unit."""
    ours = Q(unit__in=own_units(user))
    done_at = waiting.done_at()
    if done_at and timezone.now() - done_at < LONGEST_WAIT:
        then = Unit.history.filter(centre_id=user.centre_id, history_date__lte=done_at)
        latest = then.order_by("id", "-history_id").distinct("id").values("history_id")
        aboard = Unit.history.filter(history_id__in=latest, crew__contains=[user.pk])
        ours |= Q(unit__in=aboard.values("id"), engaged_at__lte=done_at)
    return Engagement.objects.filter(ours)


def visible_units(user: User) -> QuerySet[Unit]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return Unit.objects.filter(centre_id=user.centre_id)
    return own_units(user)


def own_units(user: User) -> QuerySet[Unit]:
    user.require(Permission.SEE_ENGAGED_CASES)
    return Unit.objects.filter(centre_id=user.centre_id, crew__contains=[user.pk])


def own_posts(user: User) -> QuerySet[Post]:
    user.require(Permission.WORK_REFERRALS)
    return Post.objects.filter(centre_id=user.centre_id, doctors__contains=[user.pk])


def own_hospitals(user: User) -> QuerySet[Hospital]:
    user.require(Permission.RECEIVE_PATIENTS)
    return Hospital.objects.filter(centre_id=user.centre_id, staff__contains=[user.pk])


def visible_referrals(user: User) -> QuerySet[Referral]:
    """A duty doctor sees those of their own posts, and nothing else of any case."""
    _look.get(_Look()).listed = True
    if Permission.SEE_ALL_CASES in user.permissions:
        return Referral.objects.filter(post__centre_id=user.centre_id)
    return Referral.objects.filter(post__in=own_posts(user))


def visible_notes(user: User) -> QuerySet[StandingNote]:
    """Pass those that are shown to `looks_at_notes`."""
    user.require(Permission.SEE_ALL_CASES)
    _look.get(_Look()).listed = True
    return StandingNote.objects.filter(centre_id=user.centre_id)


def looks_at(subjects: Iterable[str]) -> None:
    """For what the answer shows in full without `visible_case`, as on a duty GP's list."""
    _look.get(_Look()).opened.update(subjects)


def looks_at_notes(notes: Iterable[StandingNote | ShownNote]) -> None:
    looks_at(subject_of(note.reference) for note in notes)


def visible_case(user: User, reference: str) -> Case:
    """Another centre's case is not found, just like one that does not exist."""
    if Permission.SEE_ALL_CASES in user.permissions:
        case = Case.where(centre_id=user.centre_id, reference=reference.upper())
    else:
        case = _visible_cases(user).filter(reference=reference.upper()).first()
    if case is None:
        raise Http404
    _look.get(_Look()).opened.add(case.audit_subject)
    return case


def log_export(user: User, cases: QuerySet[Case], terms: str, kind: str = Kind.EXPORT) -> None:
    """Call this before the first byte is sent. `terms` says what was asked for.

    With the kind `search`, it serves a search that is not a `?q=` on `visible_cases`.
    """
    look, empty = _look.get(_Look()), True
    references = cases.values_list("reference", flat=True).iterator(CASES_AN_ENTRY)
    for batch in batches(references, CASES_AN_ENTRY):
        access.log(user, kind, look.page, {f"case:{reference}" for reference in batch}, terms)
        empty = False
    if empty:
        access.log(user, kind, look.page, [], terms)
    look.logged = True


def log_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        look = _Look(request)
        token = _look.set(look)
        try:
            response = get_response(request)
        finally:
            _look.reset(token)
        # By now, this is also the user of an API token.
        user = request.user
        refused = response.status_code in (401, 403, 404) or response.status_code >= 500
        if isinstance(user, User) and not (refused or look.logged):
            try:
                _log(user, look, request, response)
            except DatabaseError:
                # Help is never held up, and what the request saved is saved.
                logger.exception("A look by %s at %s was not logged", user.username, request.path)
        return response

    return middleware


def _named(code: str, text: bytes) -> set[str]:
    references = re.findall(code.encode() + rb"-[0-9]{6}-[0-9]{4,19}", text)
    return {f"case:{reference.decode()}" for reference in set(references)}


# Every board is sent the same text.
_named_lately = lru_cache(maxsize=16)(_named)


def _log(user: User, look: _Look, request: HttpRequest, response: HttpResponse) -> None:
    file = response.get("Content-Disposition", "")
    text = file.encode() + (b"" if response.streaming else response.content)
    named = (_named_lately if len(text) < KEPT_BYTES else _named)(user.centre.code, text)
    if not (named or look.opened or look.listed):
        return
    if file or response.streaming:
        kind = Kind.EXPORT if look.listed and not (named or look.opened) else Kind.DOWNLOAD
        access.log(user, kind, look.page, named | look.opened, request.get_full_path())
    elif look.listed and (terms := request.GET.get("q", "").strip()):
        access.log(user, Kind.SEARCH, look.page, named | look.opened, terms)
    elif request.method not in ("GET", "HEAD"):
        # The timeline says what was done, so all the routes that write count as one.
        access.log_once(user, Kind.VIEW, "", named | look.opened)
    else:
        if look.opened:
            access.log_once(user, Kind.VIEW, look.page, look.opened)
        if named - look.opened or not look.opened:
            access.log_once(user, Kind.LIST, look.page, named - look.opened)
