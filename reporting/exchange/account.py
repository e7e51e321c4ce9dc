"""Where a case came from, in its account."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.account import Reading

from .models import Message, SharedCase


def origin(reading: Reading) -> Iterator[str]:
    case = reading.case
    if not SharedCase.objects.filter(case=case).exclude(origin="").exists():
        return
    if first := case.hub_messages.filter(state=Message.State.RECEIVED).first():
        text = _("Another service, %(name)s, passed this case to the centre at %(time)s.")
        name = first.partner.name if first.partner else first.sender
        yield text % {"name": name, "time": reading.time(first.at)}
