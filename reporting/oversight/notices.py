"""What the pages of the room say of entries that the database has lost."""

from django.db.models import Max, Min
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import losses
from dispatch.models import Case
from dispatch.room.additions import Flag


def room_notices(centre_id: int) -> str:
    """Everyone is told: a unit that was sent may show as free."""
    lost = losses.outstanding().aggregate(key=Min("pk"), since=Min("since"), until=Max("until"))
    return render_to_string("oversight/loss_notice.html", lost) if lost["key"] else ""


def notices(user: User) -> str:
    is_concerned = Permission.OVERSEE_RECORDS in user.permissions and losses.outstanding().exists()
    return render_to_string("oversight/loss_link.html") if is_concerned else ""


def flags(cases: list[Case]) -> dict[int, list[Flag]]:
    if not cases:
        return {}
    found = losses.since(min(case.opened_at for case in cases))
    damaged = {subject for loss in found for subject in loss.subjects}
    flag = Flag(_("Entries lost: check this case"), "warn")
    return {case.pk: [flag] for case in cases if case.audit_subject in damaged}
