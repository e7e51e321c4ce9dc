"""The paperwork's events, in words."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from audit.models import Event
from dispatch.models import Case, Engagement
from dispatch.timeline import Line
from dispatch.timeline.lines import HASH

from .local import Local
from .models import Document, Form
from .rules.refusal import OBSTACLES

TITLES = {
    "form.filled": gettext_lazy("Form filled in"),
    "form.signed": gettext_lazy("Form signed"),
    "form.reopened": gettext_lazy("New version of a form started"),
    "refusal.accepted": gettext_lazy("Refusal of transport recorded"),
    "refusal.not_accepted": gettext_lazy("Refusal not accepted"),
    "refusal.followed_up": gettext_lazy("Regulating doctor told of the refusal"),
    "refusal.carried_over": gettext_lazy("The corrected refusal keeps its follow-up"),
    "document.ordered": gettext_lazy("Document ordered"),
    "document.withdrawn": gettext_lazy("Earlier papers marked as replaced"),
    "document.sealed": gettext_lazy("Document sealed"),
    "document.failed": gettext_lazy("Document could not be made"),
    "document.attached": gettext_lazy("Scan attached"),
    "document.downloaded": gettext_lazy("Document downloaded"),
    "case.entered_late": gettext_lazy("Late entry from paper"),
    "unit.entered_late": gettext_lazy("Late entry from paper"),
}


def details(case: Case, event: Event) -> list[Line]:
    data = event.data
    if event.code == "case.entered_late":
        return [Line(gettext("Taken on paper"), f"{_when(case.opened_at)} · {data['taken_by']}")]
    if event.code == "unit.entered_late":
        return [
            Line(str(status.label), _when(datetime.fromisoformat(data["times"][status])))
            for status in Engagement.Status
            if status in data["times"]
        ]
    if data.get("confidential"):
        name = gettext("Confidential")
    elif "kind" in data:
        name = f"{Document(kind=data['kind'], copy=data['copy'])} · v{data['version']}"
    else:
        name = f"{Form(kind=data['form'])} · v{data['version']}"
    lines = [Line(gettext("Document"), name)]
    if data.get("fields"):
        fields = _local(case).layout(data["form"]).fields
        keys = dict.fromkeys(name.split(".")[0] for name in data["fields"])
        lines.append(Line(gettext("Fields"), ", ".join(fields[key].name for key in keys)))
    lines += [Line(gettext("Because"), str(OBSTACLES[key])) for key in data.get("obstacles", [])]
    if data.get("sha256"):
        lines.append(Line(HASH, data["sha256"]))
    return lines


def _local(case: Case) -> Local:
    """Read once for a whole timeline."""
    if "paperwork" not in vars(case):
        vars(case)["paperwork"] = Local(case.centre)
    local: Local = vars(case)["paperwork"]
    return local


def _when(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%d/%m/%Y %H:%M}"
