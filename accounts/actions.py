"""Changes to centres and their staff. An actor of None is whoever runs Vigie's commands."""

from collections.abc import Mapping

from django.db import transaction

from audit import trail

from .models import Centre, User
from .roles import Permission
from .sign_in import events, sessions, tokens


@transaction.atomic
def create_centre(**values: str) -> Centre:
    centre = Centre()
    changes = trail.assign(centre, values)
    centre.full_clean()
    trail.record(None, "centre.created", centre, changes=changes)
    return centre


@transaction.atomic
def update_centre(actor: User, centre: Centre, values: Mapping[str, object]) -> Centre:
    actor.require(Permission.MANAGE_CENTRE, centre.pk)
    trail.lock(centre.audit_subject)
    centre = Centre.objects.get(pk=centre.pk)
    if changes := trail.assign(centre, values):
        trail.record(actor, "centre.updated", centre, changes=changes)
    return centre


@transaction.atomic
def create_user(
    actor: User | None, centre: Centre, values: Mapping[str, object], password: str | None
) -> User:
    if actor:
        actor.require(Permission.MANAGE_CENTRE, centre.pk)
    user = User(centre=centre)
    user.set_password(password)
    changes = trail.assign(user, values)
    user.full_clean()
    trail.record(actor, "user.created", user, changes=changes)
    return user


@transaction.atomic
def update_user(
    actor: User | None, user: User, values: Mapping[str, object], password: str = ""
) -> User:
    if actor:
        actor.require(Permission.MANAGE_CENTRE, user.centre_id)
    trail.lock(user.audit_subject)
    user = User.objects.get(pk=user.pk)
    changes = trail.assign(user, values)
    # Reactivating someone must not revive what they held. A partner is only ever paused.
    if "is_active" in changes and not (user.is_active or user.is_partner):
        tokens.revoke_all(actor, user)
        sessions.end_all(user)
    if changes:
        trail.record(actor, "user.updated", user, changes=changes)
    if password:
        user.set_password(password)
        trail.record(actor, "user.password_set", user)
    return user


@transaction.atomic
def change_own_password(user: User, password: str) -> User:
    user = events.locked(user)
    user.set_password(password)
    trail.record(user, "user.password_set", user)
    return user
