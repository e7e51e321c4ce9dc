"""Who a callback or a handover is for."""

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import ROOM_ROLES
from dispatch.models import Queue
from dispatch.models.room import Assigned


def colleagues(centre_id: int) -> QuerySet[User]:
    staff = User.objects.filter(centre_id=centre_id, is_active=True, roles__overlap=ROOM_ROLES)
    return staff.order_by("full_name")


def queues(centre_id: int) -> QuerySet[Queue]:
    return Queue.objects.filter(centre_id=centre_id, is_active=True)


def assign(work: Assigned, owner: str = "", queue: str = "") -> None:
    """By username or by the key of a queue."""
    if owner and queue:
        raise ValidationError({"queue": _("Choose a colleague or a queue, not both.")})
    centre_id = work.case.centre_id
    work.owner = colleagues(centre_id).filter(username=owner).first() if owner else None
    work.queue = queues(centre_id).filter(key=queue).first() if queue else None
    if owner and not work.owner:
        raise ValidationError({"owner": _("Nobody of that name works in this room.")})
    if queue and not work.queue:
        raise ValidationError({"queue": _("This centre has no such queue.")})
