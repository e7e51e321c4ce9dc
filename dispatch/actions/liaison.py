"""Keep the partner service informed, in the centres that have one."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.models import Case, Liaison

from .locking import lock_case

About = Liaison.About
MAX_CONTACT = 200


def checked_contact(contact: str, field: str = "contact") -> str:
    if not 0 < len(contact.strip()) <= MAX_CONTACT:
        raise ValidationError({field: _("Give the name of the person whom you spoke to.")})
    return contact.strip()


def owe(actor: User | None, case: Case, about: str) -> None:
    """For actions that hold the case's lock. Only a case that was an alert has a sequel."""
    if not (actor.centre if actor else case.centre).partner:
        return
    alerted = case.liaisons.filter(about=About.ALERT).exists()
    if alerted == (about == About.ALERT) or case.liaisons.filter(about=about, told_at=None):
        return
    liaison = Liaison(case=case, about=about, owed_at=timezone.now())
    trail.record(actor, "liaison.owed", liaison, about=[about])
    if actor:
        seen_by(actor, case)


def seen_by(actor: User, case: Case) -> None:
    """What the centre's own regulating doctor does or takes, the regulation knows of."""
    if Permission.REGULATE in actor.permissions:
        settle(actor, case, actor.full_name)


@transaction.atomic
def tell(actor: User, case: Case, contact: str, up_to: int | None = None) -> list[Liaison]:
    """`up_to` is the last one that the actor was shown: what came after it is still owed."""
    return settle(actor, lock_case(actor, case, state=None), checked_contact(contact), up_to)


def settle(actor: User | None, case: Case, contact: str, up_to: int | None = None) -> list[Liaison]:
    """For actions that hold the case's lock."""
    owed = [one for one in case.liaisons.filter(told_at=None) if up_to is None or one.pk <= up_to]
    for liaison in owed:
        liaison.told_at, liaison.told_by, liaison.contact = timezone.now(), actor, contact
    if owed:
        trail.record(actor, "liaison.told", *owed, about=[o.about for o in owed], contact=contact)
    return owed
