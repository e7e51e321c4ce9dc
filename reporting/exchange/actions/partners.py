"""Set up a partner service, with the account that its messages are recorded under."""

from django.db import transaction
from knox.models import AuthToken

from accounts.actions import create_user, update_user
from accounts.models import User
from accounts.roles import Permission, Role
from audit import trail
from dispatch.actions.locking import Values
from reporting.exchange.envelopes import digest
from reporting.exchange.models import Partner


@transaction.atomic
def save_partner(actor: User, values: Values, secret: str = "", pk: int | None = None) -> Partner:
    """`secret` is the token that the partner gave us. Blank keeps the one that is stored."""
    centre = actor.centre
    actor.require(Permission.MANAGE_CENTRE)
    trail.lock(centre.audit_subject)
    partner: Partner = Partner.objects.get(pk=pk, centre=centre) if pk else Partner(centre=centre)
    changes = trail.assign(partner, values)
    account = {"full_name": partner.name, "is_active": partner.is_active}
    if pk:
        update_user(actor, partner.account, account)
    else:
        username = f"partner.{digest([centre.code, partner.name, partner.hub_id])[:8]}"
        account |= {"username": username, "roles": [Role.PARTNER.value]}
        partner.account = create_user(actor, centre, account, password=None)
    partner.password = secret or partner.password
    if changes or secret:
        partner.full_clean()
        data = {"name": partner.name, "changes": changes, "secret_set": bool(secret)}
        trail.record(actor, f"partner.{'updated' if pk else 'created'}", partner, reason="", **data)
    return partner


@transaction.atomic
def issue_token(actor: User, partner: Partner) -> str:
    """It replaces the earlier one. Only its hash is kept."""
    actor.require(Permission.MANAGE_CENTRE, partner.centre_id)
    trail.lock(partner.audit_subject)
    partner = Partner.objects.get(pk=partner.pk)
    AuthToken.objects.filter(user=partner.account).delete()
    trail.record(actor, "partner.token_issued", partner, name=partner.name)
    token: str = AuthToken.objects.create(partner.account)[1]
    return token
