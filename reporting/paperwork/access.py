"""Who may read and write a case's paperwork."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
)
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from dispatch.access import own_engagements, visible_cases
from dispatch.models import Call, Case, Decision, Engagement, Handover, Merge, Unit

from . import merged
from .models import Document, Form

# A form is reached through this many merges, one into another.
MERGES_FOLLOWED = 3


def _engagements(user: User) -> QuerySet[Engagement]:
    """Those of the user's units, on the case of the outer query."""
    if Permission.SEE_ENGAGED_CASES not in user.permissions:
        return Engagement.objects.none()
    return own_engagements(user).filter(case=OuterRef("pk"))


def _served(user: User) -> Exists:
    """Joining a vehicle's crew is not being on the cases that it finished before."""
    before = Unit.history.filter(id=OuterRef("unit"), history_date__lte=OuterRef("ended_at"))
    crew = Subquery(before.order_by("-history_id").values("crew")[:1])
    aboard = Q(crew_then__isnull=True) | Q(crew_then__contains=[user.pk])
    return Exists(_engagements(user).alias(crew_then=crew).filter(aboard))


def oversees(user: User) -> bool:
    return bool(user.permissions & {Permission.REGULATE, Permission.SUPERVISE_ROOM})


def confidential_cases(user: User) -> QuerySet[Case]:
    """Those whose psychiatric records the user may open: reading a case is not being on it."""
    cases = visible_cases(user)
    if oversees(user):
        return cases
    on_it = Q(_served(user))
    if Permission.WORK_CASES in user.permissions:
        for parts in (
            Call.objects.filter(taken_by=user, detached=False),
            Decision.objects.filter(decided_by=user),
            Engagement.objects.filter(engaged_by=user),
            Handover.objects.filter(acknowledged_by=user),
        ):
            on_it |= Q(Exists(parts.filter(case=OuterRef("pk"))))
    return cases.filter(on_it)


def may_read(user: User, case: Case, kind: str) -> bool:
    cases = confidential_cases(user) if kind in Form.RESTRICTED else visible_cases(user)
    return cases.filter(pk=case.pk).exists()


def may_write(user: User, case: Case, kind: str) -> bool:
    """A crew that is or was engaged, and the room, from a radio message."""
    if not may_read(user, case, kind):
        return False
    crewed = Case.objects.filter(Exists(_engagements(user)), pk=case.pk)
    return Permission.WORK_CASES in user.permissions or crewed.exists()


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied(_("Your role does not allow this."))


def visible_forms(user: User) -> QuerySet[Form]:
    """Those of a case that was attached to another are open to the people on both."""
    forms = Form.objects.filter(case__in=_with_attached(user, visible_cases(user)))
    if oversees(user):
        return forms
    holder = "case"
    for depth in range(MERGES_FOLLOWED):
        merges = Merge.objects.filter(source=OuterRef(holder), undone_at=None)
        into = Coalesce(Subquery(merges.values("case")), F(holder))
        holder = f"merged_into_{depth}"
        forms = forms.alias(**{holder: into})
    # Asked form by form: under an OR, an IN would list every case of the centre.
    confidential = confidential_cases(user)
    on_it, on_the_next = (Exists(confidential.filter(pk=OuterRef(n))) for n in ("case", holder))
    return forms.filter(~Q(kind__in=Form.RESTRICTED) | on_it | on_the_next)


def _with_attached(user: User, cases: QuerySet[Case]) -> QuerySet[Case, Any]:
    if Permission.SEE_ALL_CASES in user.permissions:
        return cases
    layers: list[QuerySet[Any, Any]] = [cases.values("pk")]
    for _depth in range(MERGES_FOLLOWED):
        merges = Merge.objects.filter(case__in=layers[-1], undone_at=None)
        layers.append(merges.order_by().values("source"))
    return layers[0].union(*layers[1:])


def visible_documents(user: User) -> QuerySet[Document]:
    """Each says whether it is `replaced`."""
    own = OuterRef("pk")
    superseded = Exists(Document.objects.filter(replaces=own))
    withdrawn = Exists(Form.objects.filter(pk=OuterRef("form"), withdrawn__contains=[own]))
    later = Document.objects.filter(form__continues=OuterRef("form")).exclude(source={})
    continued = ~Q(source={}) & Q(merged.IS_ATTACHED) & Q(Exists(later))
    replaced = ExpressionWrapper(superseded | withdrawn | continued, BooleanField())
    documents: QuerySet[Document] = Document.objects.annotate(replaced=replaced)
    documents = documents.filter(form__in=visible_forms(user))
    return documents.select_related("case", "form__patient").defer("source")
