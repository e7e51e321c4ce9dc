"""Who may read and write a case's paperwork."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from dispatch.access import own_units, visible_cases
from dispatch.models import Call, Case, Decision, Engagement, Handover

from .models import Document, Form


def _crewed(user: User) -> Q:
    if Permission.SEE_ENGAGED_CASES not in user.permissions:
        return Q(pk__in=[])
    return Q(pk__in=Engagement.objects.filter(unit__in=own_units(user)).values("case"))


def confidential_cases(user: User) -> QuerySet[Case]:
    """Those whose psychiatric records the user may open: reading a case is not being on it."""
    cases = visible_cases(user)
    if user.permissions & {Permission.REGULATE, Permission.SUPERVISE_ROOM}:
        return cases
    on_it = _crewed(user)
    if Permission.WORK_CASES in user.permissions:
        for parts in (
            Call.objects.filter(taken_by=user, detached=False),
            Decision.objects.filter(decided_by=user),
            Engagement.objects.filter(engaged_by=user),
            Handover.objects.filter(acknowledged_by=user),
        ):
            on_it |= Q(pk__in=parts.values("case"))
    return cases.filter(on_it)


def may_read(user: User, case: Case, kind: str) -> bool:
    cases = confidential_cases(user) if kind == Form.Kind.ADMISSION else visible_cases(user)
    return cases.filter(pk=case.pk).exists()


def may_write(user: User, case: Case, kind: str) -> bool:
    """A crew that is or was engaged, and the room, from a radio message."""
    if not may_read(user, case, kind):
        return False
    crewed = Case.objects.filter(_crewed(user), pk=case.pk)
    return Permission.WORK_CASES in user.permissions or crewed.exists()


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied(_("Your role does not allow this."))


def visible_forms(user: User) -> QuerySet[Form]:
    open_to_user = ~Q(kind=Form.Kind.ADMISSION) | Q(case__in=confidential_cases(user))
    return Form.objects.filter(open_to_user, case__in=visible_cases(user))


def visible_documents(user: User) -> QuerySet[Document]:
    documents = Document.objects.filter(form__in=visible_forms(user))
    return documents.select_related("case", "form__patient").defer("source")
