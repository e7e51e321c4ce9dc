"""What the foot of every page tells those who oversee the record."""

from django.template.loader import render_to_string

from accounts.models import User
from accounts.roles import Permission
from audit import losses


def notices(user: User) -> str:
    loss = Permission.OVERSEE_RECORDS in user.permissions and losses.outstanding().last()
    return render_to_string("oversight/loss_notice.html", {"loss": loss}) if loss else ""
