"""The five procedures of psychiatric care without consent.

A crew needs less to transport (IPOPS 11, VIII) than the law asks for the admission itself.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.nearest import destinations
from reporting.paperwork.layout import Values, layout_of
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, content_of, moment

from .verdict import Finding, Verdict

BY_ORDER = ("state", "mayor")
ON_REQUEST = ("third_party", "urgent")
EMERGENCY = "emergency"
# By the field that says when it was done: the field that starts the clock, and the hours.
DEADLINES = {
    "family_told_at": ("admitted_at", 24),
    "prefect_told_at": ("order_at", 24),
    "prefect_order_at": ("order_at", 48),
    "certificate_24_at": ("admitted_at", 24),
    "certificate_72_at": ("admitted_at", 72),
}

Needs = dict[str, tuple[bool, str]]
"""By key, whether it is met, and what it is."""


@dataclass(frozen=True)
class Deadline:
    key: str
    label: str
    due_at: datetime
    done_at: datetime | None

    @property
    def state(self) -> str:
        if self.done_at:
            return "met" if self.done_at <= self.due_at else "late"
        return "overdue" if timezone.now() > self.due_at else "running"

    @property
    def status(self) -> str:
        words = {"met": _("met"), "late": _("met late"), "overdue": _("overdue")}
        return words.get(self.state) or _("to come")


def deadlines(form: Form) -> list[Deadline]:
    """Stored times have fixed offsets, so hours are counted truly when the clocks change."""
    content, fields = content_of(form), layout_of(form.kind).fields
    found = [
        Deadline(key, fields[key].name, at + timedelta(hours=hours), moment(content[key]))
        for key, (start, hours) in DEADLINES.items()
        if key in content and (at := moment(content.get(start)))
    ]
    if end := moment(content["lifted_at"]):
        found = [deadline for deadline in found if deadline.done_at or deadline.due_at < end]
    return sorted(found, key=lambda deadline: deadline.due_at)


def judge(sheet: Sheet) -> Verdict:
    if not sheet["procedure"]:
        facts: dict[str, object] = {"may_transport": False, "file_complete": False}
        return Verdict(facts, problems={"procedure": _("Choose the procedure.")})
    verdict = Verdict()
    for fact, needs, yes, no in (
        (
            "may_transport",
            _to_transport(sheet),
            _("The crew may transport"),
            _("The crew may not transport yet"),
        ),
        (
            "file_complete",
            _to_admit(sheet),
            _("The file is complete for admission"),
            _("The file is not complete for admission"),
        ),
    ):
        missing = [key for key, (met, _words) in needs.items() if not met]
        lines = [f"{'✓' if met else '✗'} {words}" for met, words in needs.values()]
        verdict.facts |= {fact: not missing, f"{fact}_lacks": missing}
        verdict.findings.append(
            Finding(no, lines, "bad") if missing else Finding(yes, lines, "good")
        )

    if due := deadlines(sheet.form):
        lines = [f"{one.label} · {sheet.when(one.due_at)} · {one.status}" for one in due]
        missed = any(one.state == "overdue" for one in due)
        verdict.findings.append(Finding(_("Deadlines"), lines, "bad" if missed else ""))
    verdict.facts["deadlines"] = {
        one.key: {"due_at": one.due_at.isoformat(), "state": one.state} for one in due
    }
    if _without_doctor(sheet):
        general = [d for d in destinations(sheet.case) if EMERGENCY in d.hospital.capabilities]
        if general:
            nearest = min(general, key=lambda d: (d.km is None, d.km or 0)).hospital
            message = _("The nearest general emergency department seems to be %(name)s.")
            verdict.advice.append(message % {"name": nearest})
    # A restraint that is still on has no end yet. Nothing else in an entry may be left out.
    verdict.blanks = {
        name: label
        for name, label in sheet.layout.blanks(sheet.content)
        if name.startswith("restraints.") and not name.endswith(".ended_at")
    }
    if any(not entry["ended_at"] for entry in sheet["restraints"]):
        verdict.advice.append(_("A restraint is still on. Record when it ends."))
    return verdict


def _certificates(sheet: Sheet) -> list[Values]:
    """Those that name a doctor and a day, oldest first."""
    whole = [entry for entry in sheet["certificates"] if entry["doctor"] and entry["date"]]
    return sorted(whole, key=lambda entry: entry["date"])


def _unrelated_to_family(sheet: Sheet) -> bool:
    return any(entry["related"] in ("nobody", "staff") for entry in _certificates(sheet))


def _without_doctor(sheet: Sheet) -> bool:
    return sheet["no_doctor"] == "yes" and not _unrelated_to_family(sheet)


def _in_force(sheet: Sheet) -> Needs:
    if sheet["procedure"] != "mayor":
        return {}
    lapse = next((one for one in deadlines(sheet.form) if one.key == "prefect_order_at"), None)
    holds = lapse is not None and lapse.state in ("met", "running")
    return {"in_force": (holds, _("A measure under 48 hours old, or confirmed by the prefect"))}


def _to_transport(sheet: Sheet) -> Needs:
    hospital = sheet.hospitals.get(sheet["hospital"])
    if _without_doctor(sheet):
        general = hospital is not None and EMERGENCY in hospital.capabilities
        return {
            "regulator": (bool(sheet["regulator"]), _("The regulating doctor’s decision")),
            "emergency": (general, _("A general emergency department as destination")),
        }
    needs: Needs = {"hospital": (bool(hospital), _("A hospital named by the SAMU"))}
    if sheet["procedure"] in ON_REQUEST:
        needs["request"] = sheet["request"] == "yes", _("The third party’s handwritten request")
    if sheet["procedure"] not in BY_ORDER:
        words = _("A certificate by a doctor unrelated to the patient and the third party")
        return needs | {"certificate": (_unrelated_to_family(sheet), words)}
    needs["certificate"] = bool(_certificates(sheet)), _("A medical certificate")
    needs["order"] = sheet["order"] in ("held", "read"), _("The order, in hand or read")
    named = hospital is not None and sheet["requisition_to"] == hospital.pk
    words = _("The person is calm, or a requisition names this destination")
    needs["requisition"] = sheet["agitated"] == "no" or named, words
    return needs | _in_force(sheet)


def _to_admit(sheet: Sheet) -> Needs:
    procedure, needs = sheet["procedure"], _certified(sheet)
    if procedure in ON_REQUEST:
        whole = sheet["request_has"] == list(sheet.layout.fields["request_has"].choices)
        words = _(
            "A handwritten request, dated and signed, with both people’s names, dates of birth"
            " and addresses, and their relationship"
        )
        needs["request"] = whole, words
    if procedure in BY_ORDER:
        reasoned = sheet["order"] == "held" and sheet["order_reasoned"] == "yes"
        needs["order"] = reasoned, _("The order itself, giving its reasons")
    for key in ("serious_risk", "no_third_party", "danger"):
        if key in sheet.content:
            needs[key] = sheet[key] == "yes", sheet.layout.fields[key].name
    if procedure == "state":
        needs["names_hospital"] = (
            sheet["order_names_hospital"] == "yes",
            _("An order that names the hospital"),
        )
    return needs | _in_force(sheet)


def _certified(sheet: Sheet) -> Needs:
    procedure, certificates = sheet["procedure"], _certificates(sheet)
    if procedure == "mayor":
        return {"certificate": (bool(certificates), _("A medical certificate"))}
    if procedure == "state":
        fit = any(
            c["typed"] == "yes" and c["works"] in ("outside", "in_house") for c in certificates
        )
        words = _("A typed certificate, not by a psychiatrist of the receiving hospital")
        return {"certificate": (fit, words)}

    day, days = sheet.day(moment(sheet["admitted_at"])), sheet.limits.certificate_days
    valid = [
        entry
        for entry in certificates
        if entry["related"] == "nobody"
        and 0 <= (day - date.fromisoformat(entry["date"])).days < days
    ]
    if procedure == "urgent":
        words = _("A certificate under %(days)s days old, by an unrelated doctor")
        return {"certificate": (bool(valid), words % {"days": days})}
    outside = [entry for entry in valid if entry["works"] == "outside"]
    words = _(
        "A certificate under %(days)s days old, by an unrelated doctor from outside the hospital"
    )
    needs = {"certificate": (bool(outside), words % {"days": days})}
    if procedure == "third_party":
        second = any(
            other["doctor"].casefold() != first["doctor"].casefold()
            and other["date"] >= first["date"]
            for first in outside
            for other in valid
        )
        words = _("After it, a second under %(days)s days old, by another unrelated doctor")
        needs["second_certificate"] = second, words % {"days": days}
    return needs
