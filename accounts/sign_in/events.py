"""Events about getting in. They go on the user's own chain, and never hold a secret."""

from typing import Any

from django.db import transaction

from accounts.models import User
from accounts.roles import Permission
from audit import trail


def locked(user: User) -> User:
    """The user as stored now. Recording saves the row, and a stale one would undo a change."""
    trail.lock(user.audit_subject)
    return User.objects.get(pk=user.pk)


@transaction.atomic
def record(actor: User | None, code: str, user: User, **data: Any) -> None:
    trail.record(actor, code, locked(user), **data)


def require_self_or_administrator(actor: User | None, user: User) -> None:
    if actor and actor != user:
        actor.require(Permission.MANAGE_CENTRE, user.centre_id)
