"""Who may practise, on which drafts, and whose attempts they see."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import PERMISSIONS, Permission
from audit.conflicts import Conflict
from protocols.models import Amendment

from .models import Assignment, Attempt

_PRACTISING = {Permission.WORK_CASES, Permission.EDIT_PROTOCOLS}


def check_trainee(user: User) -> User:
    """Those who take calls practise. Those who edit protocols try their drafts."""
    if Permission.EDIT_PROTOCOLS not in user.permissions:
        user.require(Permission.WORK_CASES)
    return user


def trainees(centre_id: int) -> QuerySet[User]:
    roles = [role for role, held in PERMISSIONS.items() if _PRACTISING.intersection(held)]
    staff = User.objects.filter(centre=centre_id, is_active=True, roles__overlap=roles)
    return staff.order_by("full_name", "pk")


def open_assignments(user: User) -> QuerySet[Assignment]:
    assignments = Assignment.objects.filter(trainee=user, met_by=None)
    return assignments.select_related("amendment", "assigned_by")


def playable_drafts(user: User) -> QuerySet[Amendment]:
    """The room gets a draft once it is submitted for review, or with a call that is assigned."""
    drafts = Amendment.objects.filter(centre=user.centre_id, state__in=Amendment.OPEN)
    if Permission.REVIEW_PROTOCOLS not in user.permissions:
        assigned = Assignment.objects.filter(trainee=user).values("amendment")
        drafts = drafts.filter(~Q(state=Amendment.State.DRAFT) | Q(pk__in=assigned))
    return drafts.order_by("number")


def check_draft(user: User, amendment: Amendment | None) -> None:
    """One that is no longer open is left for the catalogue to refuse."""
    if amendment and amendment.centre_id != user.centre_id:
        raise PermissionDenied
    if amendment and amendment.state in Amendment.OPEN and amendment not in playable_drafts(user):
        message = _("%(draft)s is still being written. A supervisor can assign you a call on it.")
        raise Conflict("draft_not_offered", message % {"draft": amendment})


def own_attempts(user: User) -> QuerySet[Attempt]:
    return Attempt.objects.filter(trainee=check_trainee(user)).select_related("amendment")


def visible_attempts(user: User) -> QuerySet[Attempt]:
    if Permission.OVERSEE_RECORDS in user.permissions:
        attempts = Attempt.objects.filter(trainee__centre=user.centre_id)
        return attempts.select_related("trainee", "amendment")
    return own_attempts(user)
