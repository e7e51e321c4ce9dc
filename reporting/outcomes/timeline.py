"""The events of outcomes, in words."""

from django.utils.translation import gettext, gettext_lazy

from audit.models import Event
from dispatch.models import Case
from dispatch.timeline import Line
from protocols import wording

from .models import Outcome

TITLES = {
    "outcome.recorded": gettext_lazy("Patient’s outcome recorded"),
    "prealert.acknowledged": gettext_lazy("Pre-alert acknowledged by the hospital"),
}


def details(case: Case, event: Event) -> list[Line]:
    data = event.data
    if event.code == "prealert.acknowledged":
        return [Line(gettext("Hospital"), data["hospital"])]
    outcome = Outcome(**{name: data[name] for name in ("fate", "arrest", "source", "origin")})
    lines = [
        Line(gettext("Level needed"), wording.level(case.book, data["needed_level"])),
        Line(gettext("Diagnosis"), data["diagnosis"]),
        Line(gettext("What became of the patient"), outcome.get_fate_display()),
        Line(gettext("Cardiac arrest"), outcome.get_arrest_display()),
        Line(gettext("Source"), outcome.source_name),
    ]
    if "file" in data:
        lines.append(Line(gettext("File"), gettext("%(file)s, line %(line)s") % data))
    return [line for line in lines if line.new]
