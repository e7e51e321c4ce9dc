from django.db import transaction

from accounts.models import Centre, User
from accounts.roles import Permission
from audit import trail
from dispatch.actions.locking import Values
from reporting.paperwork import limits
from reporting.paperwork.models import Policy


@transaction.atomic
def save_policy(actor: User | None, centre: Centre, values: Values) -> Policy:
    """An actor of None is a command."""
    if actor:
        actor.require(Permission.MANAGE_CENTRE, centre.pk)
    trail.lock(centre.audit_subject)
    policy = limits.policy_of(centre)
    changes = trail.assign(policy, values)
    limits.parse(policy.limits)
    if changes or not policy.pk:
        trail.record(actor, "paperwork.settings_saved", policy, changes=changes)
    return policy
