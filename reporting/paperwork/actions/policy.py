from django.db import transaction

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import trail
from dispatch.actions.locking import Values
from reporting.paperwork import limits
from reporting.paperwork.models import Logo, Policy


@transaction.atomic
def save_policy(
    actor: User | None, centre: Centre, values: Values, logo: Logo | None = None
) -> Policy:
    """An actor of None is a command."""
    if actor:
        actor.require(Permission.MANAGE_CENTRE, centre.pk)
    trail.lock(centre.audit_subject)
    policy = limits.policy_of(centre)
    if logo:
        Logo.objects.get_or_create(sha256=logo.sha256, defaults={"content": logo.content})
        values = {**values, "logo": logo.sha256}
    changes = trail.assign(policy, values)
    limits.parse(policy.limits)
    if changes or not policy.pk:
        trail.record(actor, "paperwork.settings_saved", policy, changes=changes)
    return policy
