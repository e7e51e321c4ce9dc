"""The wording of events about units, callbacks, handovers, alerts and repeat calls."""

from typing import Any

from django.utils.translation import gettext, gettext_lazy

from dispatch import names
from dispatch.models import Alert, Attempt, Callback, Consultation, Engagement, Liaison, Regulation
from protocols.engine.rulebook import Rulebook

from .lines import Line, moment

TITLES = {
    "unit.engaged": gettext_lazy("Unit engaged"),
    "unit.status": gettext_lazy("Unit’s status"),
    "unit.status_overtaken": gettext_lazy("Status received after the room had moved on"),
    "unit.destination": gettext_lazy("Destination chosen"),
    "unit.stood_down": gettext_lazy("Unit stood down"),
    "unit.diverted": gettext_lazy("Unit diverted"),
    "report.sent": gettext_lazy("Situation report"),
    "reinforcement.requested": gettext_lazy("Reinforcement requested"),
    "arrangement.made": gettext_lazy("Arrangement for a missing resource"),
    "callback.scheduled": gettext_lazy("Callback scheduled"),
    "callback.due": gettext_lazy("Callback due"),
    "callback.attempted": gettext_lazy("Callback attempted"),
    "callback.reassigned": gettext_lazy("Callback reassigned"),
    "callback.moved": gettext_lazy("Callback moved to a corrected number"),
    "callback.cancelled": gettext_lazy("Callback cancelled"),
    "handover.offered": gettext_lazy("Case handed over"),
    "handover.acknowledged": gettext_lazy("Handover acknowledged"),
    "handover.withdrawn": gettext_lazy("Handover withdrawn"),
    "alert.raised": gettext_lazy("Supervisor alerted"),
    "room.alerted": gettext_lazy("Room alerted"),
    "alert.acknowledged": gettext_lazy("Alert acknowledged"),
    "call.ringing": gettext_lazy("Call ringing"),
    "call.answered": gettext_lazy("Call answered"),
    "regulation.recorded": gettext_lazy("Doctor’s conclusion"),
    "liaison.owed": gettext_lazy("To be passed on to the regulation"),
    "liaison.told": gettext_lazy("Regulation informed"),
    "resource.offered": gettext_lazy("Resource offered to the regulation"),
    "availability.asked": gettext_lazy("The regulation asks about availability"),
    "consultation.settled": gettext_lazy("Question of a resource settled"),
    "case.merged": gettext_lazy("Repeat call merged in"),
    "call.attached": gettext_lazy("Repeat call attached"),
    "triage.asked": gettext_lazy("Fresh triage asked for"),
    "merge.undone": gettext_lazy("Merge undone"),
    "patient.unmerged": gettext_lazy("Patient’s record restored"),
}


_ORDER = (
    *(
        "about",
        "conclusion",
        "case",
        "status",
        "pressed",
        "at",
        "hospital",
        "instead_of",
        "resource",
        "tactic",
    ),
    *("free", "answer", "asked_by", "contact", "confirmed_by", "diagnoses"),
    *("kind", "origin", "outcome", "text", "due_at", "to"),
)


def details(book: Rulebook, data: dict[str, Any]) -> list[Line]:
    return [line for name in _ORDER if name in data and (line := _line(book, name, data))]


def _line(book: Rulebook, name: str, data: dict[str, Any]) -> Line | None:
    value = data[name]
    match name:
        case "to":
            return Line(gettext("For"), value or gettext("Anyone in the room"))
        case "tactic":
            tactic = value and names.tactic(book, data["resource"], value)
            return Line(gettext("Choice"), tactic or gettext("Do without"))
        case "free":
            return Line(gettext("Units free"), str(value))
        case _ if not value:
            return None
        case "about":
            return Line(gettext("Subject"), ", ".join(str(Liaison.About(v).label) for v in value))
        case "conclusion":
            return Line(gettext("Choice"), str(Regulation.Kind(value).label))
        case "answer":
            return Line(gettext("Outcome"), str(Consultation.State(value).label))
        case "asked_by":
            return Line(gettext("Asked for by"), str(Engagement.Asker(value).label))
        case "contact":
            return Line(gettext("Contact"), value)
        case "confirmed_by":
            return Line(gettext("Confirmed by"), value)
        case "diagnoses":
            return Line(gettext("ICD-10"), ", ".join(value))
        case "case":
            return Line(gettext("Other case"), value)
        case "status":
            old, new = (str(Engagement.Status(status).label) for status in value)
            return Line(gettext("Status"), new, old)
        case "pressed":
            return Line(gettext("Status"), str(Engagement.Status(value).label))
        case "at":
            return Line(gettext("Since"), moment(value))
        case "due_at":
            return Line(gettext("Due at"), moment(value))
        case "hospital":
            return Line(gettext("Hospital"), value[1], value[0])
        case "instead_of":
            return Line(gettext("In place of"), names.resource(book, value))
        case "resource":
            return Line(gettext("Resource"), names.resource(book, value))
        case "kind":
            return Line(gettext("Alert"), str(Alert.Kind(value).label))
        case "origin":
            return Line(gettext("Origin"), str(Callback.Origin(value).label))
        case "outcome":
            return Line(gettext("Outcome"), str(Attempt.Outcome(value).label))
    return Line(gettext("Note"), value)
