"""Limits on guessing, kept in PostgreSQL.

One limit for each account would let any stranger lock a dispatcher out, and one for each address
would let a typist lock out the room. So strangers and known workstations are counted apart.
"""

import logging
import math
from collections.abc import Callable
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import ngettext

from accounts.models import Strike, User
from accounts.roles import Permission
from audit import trail

from . import events, origins

logger = logging.getLogger(__name__)
WINDOW = timedelta(minutes=15)
FAMILIAR = timedelta(days=30)
FROM_ONE_PLACE = 5
FOR_ONE_ACCOUNT = 20
FOR_ONE_ADDRESS = 100

Limits = dict[tuple[object, ...], int]
"""How many failures each counter allows. A success clears the first."""
Check = Callable[[], bool]


def try_password(request: HttpRequest, username: str, check: Check) -> bool:
    user = User.objects.filter(username=username).first()
    address = origins.address(request)
    limits: Limits
    if mark := origins.workstation(request):
        limits = {("at", mark, username): FROM_ONE_PLACE, ("known", username): FOR_ONE_ACCOUNT}
    else:
        limits = {("from", address, username): FROM_ONE_PLACE}
        if not (user and _has_signed_in_from(user, address)):
            limits |= {("stranger", username): FOR_ONE_ACCOUNT, ("any", address): FOR_ONE_ADDRESS}
    return _attempt(request, user, "password", limits, check)


def try_code(request: HttpRequest, user: User, check: Check) -> bool:
    """Only someone who has the password gets this far, so the place does not matter."""
    return _attempt(request, user, "code", {("code", user.pk): FROM_ONE_PLACE}, check)


def try_own_password(request: HttpRequest, user: User, password: str) -> bool:
    limits: Limits = {("own", user.pk): FROM_ONE_PLACE}
    return _attempt(request, user, "confirmation", limits, lambda: user.check_password(password))


def is_locked(user: User) -> bool:
    return _recent().filter(user=user, locks=True).exists()


@transaction.atomic
def unlock(actor: User | None, user: User) -> None:
    if actor:
        actor.require(Permission.MANAGE_CENTRE, user.centre_id)
    if Strike.objects.filter(user=user).delete()[0]:
        events.record(actor, "user.unlocked", user)


def _recent() -> QuerySet[Strike]:
    return Strike.objects.filter(at__gt=timezone.now() - WINDOW)


def _has_signed_in_from(user: User, address: str) -> bool:
    signed_in = trail.events(user.audit_subject).filter(code="user.signed_in")
    return signed_in.filter(at__gt=timezone.now() - FAMILIAR, data__address=address).exists()


def _attempt(
    request: HttpRequest, user: User | None, step: str, limits: Limits, check: Check
) -> bool:
    """It counts as failed until it succeeds, so that guesses sent together gain nothing."""
    strikes = _strike(user, limits)
    if check():
        Strike.objects.filter(counter=strikes[0].counter).delete()
        Strike.objects.filter(pk__in=[strike.pk for strike in strikes]).delete()
        return True
    address = origins.address(request)
    if not user:
        # What was typed may be a password in the wrong box.
        logger.warning("Failed sign-in from %s under an unknown username", address)
        return False
    events.record(None, "user.sign_in_failed", user, step=step, address=address)
    if any(strike.locks for strike in strikes):
        events.record(None, "user.locked", user, step=step, address=address)
    return False


@transaction.atomic
def _strike(user: User | None, limits: Limits) -> list[Strike]:
    counters = {
        salted_hmac(__name__, repr(name), algorithm="sha256").hexdigest(): limit
        for name, limit in limits.items()
    }
    for counter in sorted(counters):
        trail.lock(f"strikes:{counter}")
    now, strikes = timezone.now(), []
    for counter, limit in counters.items():
        earlier = _recent().filter(counter=counter)
        if lock := earlier.filter(locks=True).first():
            raise _too_many(lock.at + WINDOW - now)
        strikes.append(
            Strike(counter=counter, user=user, locks=earlier.count() + 1 >= limit, at=now)
        )
    return Strike.objects.bulk_create(strikes)


def _too_many(wait: timedelta) -> ValidationError:
    minutes = math.ceil(wait / timedelta(minutes=1))
    message = ngettext(
        "Too many failed attempts. Wait %(count)s minute, or ask an administrator to unlock you.",
        "Too many failed attempts. Wait %(count)s minutes, or ask an administrator to unlock you.",
        minutes,
    )
    return ValidationError(message % {"count": minutes}, code="locked")
