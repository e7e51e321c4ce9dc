"""API tokens. One needs no second factor, so only an administrator issues them."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from knox.models import AuthToken

from accounts.models import TokenName, User
from accounts.roles import Permission
from audit.conflicts import Conflict

from . import events


def of(user: User) -> QuerySet[AuthToken]:
    found: QuerySet[AuthToken] = AuthToken.objects.filter(user=user)
    return found.select_related("name").order_by("created")


def number(token: AuthToken) -> str:
    """What names it on pages and in events. Knox's own key is a part of the secret."""
    return str(token.digest[:10])


def name(token: AuthToken) -> str:
    return str(getattr(token, "name", ""))


@transaction.atomic
def issue(actor: User, user: User, purpose: str) -> str:
    """Only its hash is kept."""
    actor.require(Permission.MANAGE_CENTRE, user.centre_id)
    if not events.locked(user).is_active:
        raise Conflict("user_inactive", _("This account is deactivated."))
    token, secret = AuthToken.objects.create(user)
    TokenName.objects.create(token=token, text=purpose)
    events.record(actor, "user.token_issued", user, number=number(token), name=purpose)
    return str(secret)


@transaction.atomic
def revoke(actor: User | None, user: User, wanted: str) -> None:
    events.require_self_or_administrator(actor, user)
    events.locked(user)
    for token in of(user):
        if number(token) == wanted:
            events.record(actor, "user.token_revoked", user, number=wanted, name=name(token))
            token.delete()


def revoke_all(actor: User | None, user: User) -> None:
    for token in of(user):
        revoke(actor, user, number(token))
