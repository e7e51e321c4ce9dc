"""Who may take which step with an amendment, and from which state."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from protocols.models import MAX_REASON, Amendment

State = Amendment.State

STEPS = {
    "edit": (Permission.EDIT_PROTOCOLS, {State.DRAFT}),
    "submit": (Permission.EDIT_PROTOCOLS, {State.DRAFT}),
    "discard": (Permission.EDIT_PROTOCOLS, {State.DRAFT}),
    "withdraw": (Permission.EDIT_PROTOCOLS, {State.IN_REVIEW}),
    "send_back": (Permission.PUBLISH_PROTOCOLS, {State.IN_REVIEW, State.SCHEDULED}),
    "publish": (Permission.PUBLISH_PROTOCOLS, {State.IN_REVIEW}),
}


def steps_for(user: User, amendment: Amendment) -> dict[str, bool]:
    return {
        step: permission in user.permissions and amendment.state in states
        for step, (permission, states) in STEPS.items()
    }


def begin(actor: User, amendment: Amendment, step: str) -> Amendment:
    """The amendment as it stands now, locked, if the actor may take this step with it."""
    permission, states = STEPS[step]
    actor.require(permission, amendment.centre_id)
    amendment = locked(amendment)
    if amendment.state not in states:
        message = _("This is not possible while the amendment’s state is “%(state)s”.")
        state = {"state": amendment.state}
        raise Conflict(
            "wrong_state", message % {"state": amendment.get_state_display()}, current=state
        )
    return amendment


def locked(amendment: Amendment) -> Amendment:
    trail.lock(amendment.audit_subject)
    fresh: Amendment = Amendment.objects.select_related("centre").get(pk=amendment.pk)
    return fresh


def checked_reason(reason: str, if_missing: str = "") -> str:
    reason = reason.strip()
    if if_missing and not reason:
        raise ValidationError({"reason": if_missing})
    if len(reason) > MAX_REASON:
        message = _("Use at most %(limit)s characters.") % {"limit": MAX_REASON}
        raise ValidationError({"reason": message})
    if "\x00" in reason:
        raise ValidationError({"reason": _("This holds a character that cannot be stored.")})
    return reason
