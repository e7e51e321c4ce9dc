"""What the foot of every page in the room says of entries that the database has lost."""

from django.db.models import Max, Min
from django.template.loader import render_to_string

from accounts.models import User
from accounts.roles import Permission
from audit import losses


def room_notices(centre_id: int) -> str:
    """Everyone is told: a unit that was sent may show as free."""
    lost = losses.outstanding().aggregate(key=Min("pk"), since=Min("since"), until=Max("until"))
    return render_to_string("oversight/loss_notice.html", lost) if lost["key"] else ""


def notices(user: User) -> str:
    is_concerned = Permission.OVERSEE_RECORDS in user.permissions and losses.outstanding().exists()
    return render_to_string("oversight/loss_link.html") if is_concerned else ""
