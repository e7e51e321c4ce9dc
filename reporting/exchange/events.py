"""Messages on a case's timeline."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from audit.models import Event
from dispatch.models import Case
from dispatch.timeline import Line

TITLES = {
    "hub.identified": _("Known to other services"),
    "hub.received": _("Message received"),
    "hub.applied": _("Message entered in the case"),
    "hub.seen": _("Messages seen"),
    "hub.priority_accepted": _("Lower priority accepted"),
    "hub.priority_declined": _("Lower priority declined"),
    "hub.shared": _("Case shared"),
    "hub.stopped": _("Sharing stopped"),
    "hub.queued": _("Message queued"),
    "hub.unwritten": _("Message could not be written"),
    "hub.acknowledged": _("Message acknowledged"),
    "hub.refused": _("Message refused"),
    "hub.expired": _("Message expired undelivered"),
}
_LABELS = {
    "hub_id": _("Shared identifier"),
    "sender": _("Sender"),
    "to": _("Recipient"),
    "priority": _("Priority"),
    "kind": _("Message"),
}


def details(case: Case, event: Event) -> list[Line]:
    data = event.data
    lines = [Line(str(label), data[name]) for name, label in _LABELS.items() if name in data]
    if event.code in ("hub.received", "hub.queued"):
        found = case.hub_messages.filter(distribution_id=data["distribution_id"])
        texts = found.filter(kind=data["kind"]).values_list("text", flat=True)
        lines[-1] = Line(gettext("Message"), data["kind"], items=tuple(texts))
    return lines
